import { Envelope, type EventLog, type TopicWriter, WRITERS } from '@tickbridge/events';
import { bookOf, type Draft } from './drafts';
import type { PublicBooks } from './public-books';
import type { SeenMessages } from './seen-messages';

export const PLACE_WAIT_MILLIS = 1000;
/** Messages that may wait behind one whose place is not yet known. With more, that place is given up. */
export const MAX_WAITING = 100_000;
const EVENTS_PER_BATCH = 1000;
const EVENTS_PER_NUMBER = 1000;

/** The events of one message or finding, which go into one batch. */
export interface Entry {
  drafts: Draft[];
  day: number;
  channel: number;
  epoch: number;
  origin: 'FEED' | 'HANDLER';
  /** `msgSeqNum`. Where `numbered` is false, the session's highest. */
  number: number;
  numbered: boolean;
  rebroadcast: boolean;
  sendTime: bigint | null;
  receiveTime: bigint;
  /** Notes in `SeenMessages` that it is published. */
  onWritten(): void;
}

export interface Decimals {
  priceDecimals: number | null;
  quantityDecimals: number | null;
}

export interface OutboxOptions {
  log: EventLog;
  /** Where places in the queue come from. */
  publicBooks?: readonly PublicBooks[];
  placeWaitMillis?: number;
  decimalsOf?(instrumentId: string): Decimals | undefined;
  /** Each event as it is written, with its place among those of its message and topic. */
  onEvent?(draft: Draft, place: number): void;
}

/** One queue for all sessions, so that waiting for the public feed delays events but never reorders them. */
export class Outbox {
  private entries: (Entry & { deadline: number })[] = [];
  private head = 0;
  /** The waiting entries that want a place, by book and public id. */
  private readonly asking = new Map<string, { deadline: number }>();
  private readonly envelope = new Envelope();
  private now = 0;
  private unflushed = 0;

  constructor(
    private readonly seen: SeenMessages,
    private readonly options: OutboxOptions,
  ) {}

  get waiting(): number {
    return this.entries.length - this.head;
  }

  add(given: Entry): void {
    const { publicBooks = [], placeWaitMillis = PLACE_WAIT_MILLIS } = this.options;
    const worthWaiting = publicBooks.some(({ heard }) => heard) && !given.rebroadcast;
    const entry = {
      ...given,
      deadline: worthWaiting ? Number(given.receiveTime / 1_000_000n) + placeWaitMillis : -Infinity,
    };
    const draft = entry.drafts.at(0);
    if (draft?.topic === 'executions') {
      const key = `${bookOf(draft.key, draft.emm)}/${draft.body.publicOrderId}`;
      const asker = draft.neverRested ? this.asking.get(key) : undefined;
      if (asker !== undefined) asker.deadline = -Infinity;
      if (draft.query !== undefined) this.asking.set(key, entry);
    }
    this.entries.push(entry);
    this.release();
  }

  /** Writes what need wait no longer. Call it when time moves on, and when a public book has changed. */
  release(now = this.now): void {
    this.now = now;
    while (this.waiting > 0 && this.isReady(this.entries[this.head])) this.write(this.entries[this.head++]);
    if (this.head > 0 && this.head >= this.waiting) {
      this.entries = this.entries.slice(this.head);
      this.head = 0;
    }
  }

  /** Closes the batch, with the marks of exactly the events written. */
  flush(): void {
    this.unflushed = 0;
    this.seen.save(this.options.log);
    this.options.log.flush();
  }

  private isReady(entry: Entry & { deadline: number }): boolean {
    const draft = entry.drafts.at(0);
    if (draft?.topic !== 'executions' || draft.query === undefined) return true;
    const { query } = draft;
    const place = this.options.publicBooks?.map((books) => books.placeOf(query)).find((found) => found !== null);
    if (place === undefined && this.now < entry.deadline && this.waiting <= MAX_WAITING) return false;
    Object.assign(draft.body, place);
    const key = `${query.book}/${query.orderId}`;
    if (this.asking.get(key) === entry) this.asking.delete(key);
    return true;
  }

  private write(entry: Entry): void {
    const { envelope, options } = this;
    const places = { executions: 0, sessions: 0, declarations: 0 };
    envelope.tradingDay = entry.day;
    envelope.channel = entry.channel;
    envelope.epoch = entry.epoch;
    envelope.origin = entry.origin;
    envelope.rebroadcast = entry.rebroadcast;
    envelope.marketSequence.setBigInt(entry.numbered ? BigInt(entry.number) : null);
    envelope.sendTime.setBigInt(entry.sendTime);
    envelope.receiveTime.setBigInt(entry.receiveTime);
    for (const draft of entry.drafts) {
      const place = places[draft.topic]++;
      const decimals = options.decimalsOf?.(draft.key);
      envelope.instrumentId = draft.key;
      envelope.emm = draft.emm ?? 1;
      envelope.sequence.setBigInt(BigInt(entry.number * EVENTS_PER_NUMBER + place));
      envelope.index = Math.floor(place / EVENTS_PER_NUMBER);
      envelope.eventTime.setBigInt(draft.eventTime ?? entry.receiveTime);
      envelope.priceDecimals = decimals?.priceDecimals ?? null;
      envelope.quantityDecimals = decimals?.quantityDecimals ?? null;
      options.log.append(WRITERS[draft.topic] as TopicWriter<Draft['body']>, envelope, draft.body);
      options.onEvent?.(draft, place);
    }
    entry.onWritten();
    this.unflushed += entry.drafts.length;
    if (this.unflushed >= EVENTS_PER_BATCH) this.flush();
  }
}
