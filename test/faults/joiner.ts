import { setTimeout as sleep } from 'node:timers/promises';
import { type Book, followBook, type Servers } from '@tickbridge/client';
import { until } from '../support/wait';
import { changesUpTo, textOf, type TrueBook, trueText } from './live-exchange';
import { PATIENCE_MILLIS } from './scene';

/** One `followBook`, whose every LIVE book is compared with the exchange's at the same sequence number. */
export class Joiner {
  latest: Book | null = null;
  liveBooks = 0;
  /** Joins that failed because a server was down at that moment, each of which was tried again. */
  refusals = 0;
  /** The longest that it was seen to say LIVE while lacking a change. */
  lagMillis = 0;
  readonly faults: string[] = [];
  private readonly leaving = new AbortController();
  private readonly following: Promise<void>;
  private readonly sampler = setInterval(() => this.sampleLag(), 250);

  constructor(
    servers: Servers,
    private readonly truth: TrueBook,
  ) {
    this.following = this.follow(servers);
  }

  /** Waits until it is LIVE with every change that has been made by now. */
  async catchUp() {
    const { truth } = this;
    const changes = truth.history.length;
    const level = () => this.latest?.state === 'LIVE' && changesUpTo(truth, this.latest.marketSequence) >= changes;
    await until(() => this.faults.length > 0 || level(), `${truth.instrumentId} to be LIVE`, PATIENCE_MILLIS);
  }

  stop() {
    clearInterval(this.sampler);
    this.leaving.abort();
    return this.following;
  }

  private async follow(servers: Servers) {
    const { signal } = this.leaving;
    const { instrumentId, emm } = this.truth;
    while (!signal.aborted) {
      try {
        for await (const book of followBook(servers, instrumentId, { emm, signal })) this.check(book);
      } catch (error) {
        if (this.latest !== null) return void this.faults.push(`${instrumentId} ended with ${error}`);
        this.refusals++;
        await sleep(500);
      }
    }
  }

  private check(book: Book) {
    this.latest = book;
    if (book.state !== 'LIVE') return;
    this.liveBooks++;
    const [got, want] = [textOf(book), trueText(this.truth, book.marketSequence)];
    if (got !== want) this.faults.push(`${book.instrumentId} at ${book.marketSequence} is ${got}, not ${want}`);
  }

  private sampleLag() {
    const { latest, truth } = this;
    const missed = latest?.state === 'LIVE' && truth.history[changesUpTo(truth, latest.marketSequence)];
    if (missed) this.lagMillis = Math.max(this.lagMillis, Date.now() - missed.sentMillis);
  }
}
