import { setTimeout as sleep } from 'node:timers/promises';
import { type Book, followBook, getLatest, type Positioned, type Servers, type StatusEvent } from '@tickbridge/client';
import { statusOf } from '../api/from-events';
import type { Status, Trade } from '../api/shapes';
import type { Report } from '../fault-log';
import { Frame } from './frame';
import { persist } from './persist';

/** How long a client waits for the first book before it is told STALE. */
const JOIN_MILLIS = 2000;
/** Redis trails Kafka, so a status from just before the join may reach it only afterwards. */
const STATUS_RECHECK_MILLIS = 2000;

export interface Watcher {
  /** The frame or the status is new. */
  changed(): void;
  traded(trade: Trade): void;
  replaceTrades(recent: Trade[]): void;
}

export interface BookName {
  instrumentId: string;
  emm: number;
}

export const keyOf = ({ instrumentId, emm }: BookName): string => `${emm} ${instrumentId}`;

/** One follower, for everyone who watches a book. */
export class SharedBook {
  readonly watchers = new Set<Watcher>();
  frame: Frame | null = null;
  status: Status | null = null;
  private statusOffset = -1n;
  private readonly stopping = new AbortController();
  private readonly joining = setTimeout(() => this.frame ?? this.markStale(), JOIN_MILLIS);

  constructor(
    private readonly servers: Servers,
    readonly name: BookName,
    private readonly report: Report,
  ) {
    const { signal } = this.stopping;
    const onRetry = (error: Error): void => report('book', error);
    const follow = async (): Promise<void> => {
      for await (const book of followBook(servers, name.instrumentId, { emm: name.emm, signal, onRetry })) {
        this.show(book);
      }
    };
    void persist(signal, follow, (error) => {
      onRetry(error);
      this.markStale();
    });
    this.fetchStatus();
  }

  hearStatus(event: Positioned<StatusEvent>): void {
    if (event.position.offset <= this.statusOffset) return;
    this.statusOffset = event.position.offset;
    this.status = statusOf(event);
    for (const watcher of this.watchers) watcher.changed();
  }

  /** Offsets start again in a topic that was made anew. */
  forgetStatusOffset(): void {
    this.statusOffset = -1n;
  }

  /** Takes the status from Redis, whenever the topic may not have given it. */
  fetchStatus(): void {
    const done = new AbortController();
    const signal = AbortSignal.any([this.stopping.signal, done.signal]);
    const read = async (): Promise<void> => {
      const event = await getLatest(this.servers, 'status', this.name.instrumentId, this.name);
      if (event !== null) this.hearStatus(event);
    };
    const readTwice = async (): Promise<void> => {
      await read();
      await sleep(STATUS_RECHECK_MILLIS, undefined, { signal });
      await read();
      done.abort();
    };
    void persist(signal, readTwice, (error) => this.report('redis', error));
  }

  stop(): void {
    clearTimeout(this.joining);
    this.stopping.abort();
  }

  private markStale(): void {
    this.show({ ...(this.frame?.book ?? unknownBook(this.name)), state: 'STALE' });
  }

  private show(book: Book): void {
    this.frame = new Frame(book);
    for (const watcher of this.watchers) watcher.changed();
  }
}

function unknownBook({ instrumentId, emm }: BookName): Book {
  return {
    ...{ instrumentId, emm, state: 'STALE', closed: false, priceDecimals: null, quantityDecimals: null },
    ...{ tradingDay: null, channel: null, epoch: null, marketSequence: null, eventTime: null },
    ...{ bids: [], asks: [], position: null },
  };
}
