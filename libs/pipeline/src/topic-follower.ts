import { setTimeout as sleep } from 'node:timers/promises';
import type { FetchPosition, FetchResult, KafkaReader, KafkaRecord, PartitionOffsets } from '@tickbridge/kafka';
import { HoldUp } from './hold-up';

/** A fetch answers as soon as there is a record, so a long wait costs no latency. */
const FETCH_WAIT_MILLIS = 5000;
const RETRY_MILLIS = 1000;
const REACH_POLL_MILLIS = 5;
/** After a few records that were all taken quickly. A leader would otherwise fetch once for each of its own commits. */
const REST = { millis: 250, belowRecords: 2000 };

export interface FollowerOptions {
  reader: Pick<KafkaReader, 'offsets' | 'fetch'>;
  topic: string;
  /** Records older than this, in milliseconds since 1970, may be passed over. From the start, if left out. */
  since?: number;
  /** If it throws, it is given the same record again later. */
  onValue(value: Buffer, position: FetchPosition): void | Promise<void>;
  /** Sees each record first, maybe more than once, and returns true if `onValue` need not. */
  takesQuickly?(record: KafkaRecord): boolean;
  onWarning(text: string): void;
  signal: AbortSignal;
}

/** Reads back one of our own topics, and carries on through any outage until its signal aborts. */
export class TopicFollower {
  /** Why the last try failed, until one succeeds. */
  fault: string | null = null;
  private positions: FetchPosition[] = [];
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
    const { reader, topic, since } = this.options;
    let ends: PartitionOffsets[] | undefined;
    await this.repeat(async () => {
      if (ends === undefined) {
        ends = await reader.offsets(topic, since);
        this.positions = ends.map(({ partition, earliest }) => ({ partition, offset: earliest }));
      }
      const targets = ends;
      const behind = this.positions.filter(({ offset }, at) => offset < targets[at].latest);
      if (behind.length > 0 && (await this.read(behind)) === 'reset') ends = undefined;
      return behind.length > 0;
    });
  }

  /** Reads on from where `catchUp` ended. */
  follow(): Promise<void> {
    return this.repeat(async () => {
      const outcome = await this.read(this.positions);
      if (outcome === 'reset') await this.catchUp();
      else if (outcome === 'can wait') await this.rest();
      return true;
    });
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
    const { topic, signal } = this.options;
    while (!signal.aborted) {
      const { positions, reachCalls } = this;
      const ends = await this.endsOf(positions);
      if (typeof ends === 'string') holdUp.note(topic, ends);
      while (Array.isArray(ends) && positions === this.positions && reachCalls === this.reachCalls && !signal.aborted) {
        // The last stable offset would not do: another group's open transaction may hide what ours has committed.
        const at = positions.findIndex(({ offset }, each) => offset < ends[each].highWatermark);
        if (at < 0) return void (this.reaching = null);
        const { partition, offset } = positions[at];
        const cause = offset >= ends[at].lastStableOffset ? 'a transaction is still open there' : 'it is not yet read';
        holdUp.note(`${topic}, partition ${partition}, at offset ${offset}`, this.fault ?? cause);
        await sleep(REACH_POLL_MILLIS);
      }
      await sleep(RETRY_MILLIS / 10);
    }
  }

  /** Or why they are not known. */
  private async endsOf(positions: FetchPosition[]): Promise<FetchResult[] | string> {
    try {
      const ends = await this.options.reader.fetch(this.options.topic, structuredClone(positions), 0);
      return ends.length > 0 && !ends.some(({ outOfRange }) => outOfRange) ? ends : 'it is being read from its start';
    } catch (error) {
      return (error as Error).message;
    }
  }

  private async repeat(step: () => Promise<boolean>): Promise<void> {
    const { signal, topic, onWarning } = this.options;
    for (let more = true; more && !signal.aborted;) {
      try {
        more = await step();
        this.fault = null;
      } catch (error) {
        if (signal.aborted) return;
        const first = this.fault === null;
        this.fault = `cannot read ${topic}: ${(error as Error).message}`;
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

  /** Says 'reset' if a position is no longer in the log, as when the topic was made again. */
  private async read(positions: FetchPosition[]): Promise<'read' | 'can wait' | 'reset'> {
    const { reader, topic, onValue, takesQuickly, signal } = this.options;
    let [quick, slow] = [0, 0];
    const takes = (record: KafkaRecord): boolean => takesQuickly?.(record) === true && ++quick > 0;
    const results = await reader.fetch(topic, positions, FETCH_WAIT_MILLIS, takes);
    if (results.some(({ outOfRange }) => outOfRange)) return 'reset';
    for (const [at, { records, nextOffset }] of results.entries()) {
      for (const { offset, value } of records) {
        slow++;
        if (value !== null && !signal.aborted) await onValue(value, { partition: positions[at].partition, offset });
        positions[at].offset = offset + 1n;
      }
      positions[at].offset = nextOffset;
    }
    return slow === 0 && quick > 0 && quick < REST.belowRecords ? 'can wait' : 'read';
  }
}
