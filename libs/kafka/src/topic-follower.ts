import { setTimeout as sleep } from 'node:timers/promises';
import type { KafkaRecord } from './batch-decoder';
import type { FetchPosition } from './fetch';
import { HoldUp } from './hold-up';
import { messageOf } from './kafka-error';
import { type CursorReader, type CursorStart, OffsetLost, TopicCursor } from './topic-cursor';

/** A fetch answers as soon as there is a record, so a long wait costs no latency. */
const FETCH_WAIT_MILLIS = 5000;
const RETRY_MILLIS = 1000;
const REACH_POLL_MILLIS = 5;
/** After a few records that were all taken quickly. A leader would otherwise fetch once for each of its own commits. */
const REST = { millis: 250, belowRecords: 2000 };

export interface FollowerOptions {
  reader: CursorReader;
  topic: string;
  /** Records older than this, in milliseconds since 1970, may be passed over. From the start, if left out. */
  since?: number;
  /** Overrules `since`. It is asked again for a topic that was made anew. */
  start?(): Promise<CursorStart>;
  /** If it throws, it is given the same record again later. */
  onValue(value: Buffer, position: FetchPosition): void | Promise<void>;
  /** Sees each record first, and returns true if `onValue` need not. */
  takesQuickly?(record: KafkaRecord): boolean;
  onWarning(text: string): void;
  signal: AbortSignal;
}

/** Keeps a cursor going through any outage until its signal aborts, and starts again on a topic that was made anew. */
export class TopicFollower {
  /** Why the last try failed, until one succeeds. */
  fault: string | null = null;
  private cursor: TopicCursor | null = null;
  /** The cursor's offsets when all that it had read had been handed on. */
  private reached: bigint[] = [];
  /** Calls of `reachEnd` that overlap share one wait, for the end as the latest of them finds it. */
  private reaching: { done: Promise<void>; holdUp: HoldUp } | null = null;
  private reachCalls = 0;
  private endRest: (() => void) | null = null;

  constructor(private readonly options: FollowerOptions) {}

  /** Why `reachEnd` has not moved for a while, until it does. */
  get holdUp(): string | null {
    return this.reaching?.holdUp.reason ?? null;
  }

  /** Reads all that is committed now. */
  async catchUp(): Promise<void> {
    while (this.cursor?.isAtEnd !== true && !this.options.signal.aborted) await this.persist(() => this.step());
  }

  /** Reads on from where `catchUp` ended. */
  async follow(): Promise<void> {
    while (!this.options.signal.aborted) {
      this.cursor?.endNowhere();
      await this.persist(() => this.step());
    }
  }

  /** While following: resolves once all that has been written by now is read, or known to be aborted. */
  reachEnd(): Promise<void> {
    this.reachCalls++;
    if (this.reaching === null) {
      const holdUp = new HoldUp(this.options.topic, this.options.onWarning);
      this.reaching = { done: this.awaitEnd(holdUp), holdUp };
    }
    this.endRest?.();
    return this.reaching.done;
  }

  private async awaitEnd(holdUp: HoldUp): Promise<void> {
    const { reader, topic, signal } = this.options;
    while (!signal.aborted) {
      const { cursor, reachCalls, reached } = this;
      // The last stable offset would not do: another group's open transaction may hide what ours has committed.
      let ends = await Promise.all([reader.highWatermarks(topic), reader.offsets(topic)]).catch(messageOf);
      if (typeof ends !== 'string' && (cursor === null || ends[0].some((end, at) => end < reached[at]))) {
        ends = 'it is being read from its start';
      }
      if (typeof ends === 'string') holdUp.note(topic, ends);
      while (typeof ends !== 'string' && cursor === this.cursor && reachCalls === this.reachCalls && !signal.aborted) {
        const [written, readable] = ends;
        const partition = this.reached.findIndex((offset, at) => offset < written[at]);
        if (partition < 0) return void (this.reaching = null);
        const offset = this.reached[partition];
        const cause = offset >= readable[partition].latest ? 'a transaction is still open there' : 'it is not yet read';
        holdUp.note(`${topic}, partition ${partition}, at offset ${offset}`, this.fault ?? cause);
        await sleep(REACH_POLL_MILLIS);
      }
      await sleep(RETRY_MILLIS / 10);
    }
  }

  private async step(): Promise<void> {
    const { reader, topic, since, onValue } = this.options;
    if (this.cursor === null) {
      this.cursor = await TopicCursor.open(reader, topic, (await this.options.start?.()) ?? { since });
      this.reached = this.cursor.offsets;
      return;
    }
    let [quick, slow] = [0, 0];
    for (const { partition, records } of await this.cursor.read(FETCH_WAIT_MILLIS)) {
      this.fault = null;
      for (const record of records) {
        const { offset, value } = record;
        if (this.isTakenQuickly(record)) quick++;
        else if (++slow > 0 && value !== null) await this.persist(() => onValue(value, { partition, offset }));
      }
    }
    this.reached = this.cursor.offsets;
    if (this.cursor.isEndless && slow === 0 && quick > 0 && quick < REST.belowRecords) await this.rest();
  }

  /** One that it fails on is left to `onValue`, since the cursor has passed it. */
  private isTakenQuickly(record: KafkaRecord): boolean {
    try {
      return this.options.takesQuickly?.(record) === true;
    } catch {
      return false;
    }
  }

  private async persist(work: () => void | Promise<void>): Promise<void> {
    const { signal, topic, onWarning } = this.options;
    while (!signal.aborted) {
      try {
        await work();
        return void (this.fault = null);
      } catch (error) {
        if (error instanceof OffsetLost) return void (this.cursor = null);
        if (signal.aborted) return;
        const first = this.fault === null;
        this.fault = `cannot read ${topic}: ${messageOf(error)}`;
        if (first) onWarning(`${this.fault}; trying again`);
        await this.pause(RETRY_MILLIS);
      }
    }
  }

  private async rest(): Promise<void> {
    if (this.reaching !== null) return;
    await Promise.race([this.pause(REST.millis), new Promise<void>((resolve) => (this.endRest = resolve))]);
  }

  private pause(millis: number): Promise<void> {
    return sleep(millis, undefined, { signal: this.options.signal }).catch(() => undefined);
  }
}
