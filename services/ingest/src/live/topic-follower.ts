import { setTimeout as sleep } from 'node:timers/promises';
import type { FetchPosition, KafkaReader, KafkaRecord, PartitionOffsets } from '@tickbridge/kafka';

/** A fetch answers as soon as there is a record, so a long wait costs no latency. */
const FETCH_WAIT_MILLIS = 5000;
const RETRY_MILLIS = 1000;
const REACH_POLL_MILLIS = 5;
/** How long `reachEnd` may stay at one offset before it says so. */
const HOLD_UP_MILLIS = 3000;
/** After a few records that were all taken quickly. A leader would otherwise fetch once for each of its own commits. */
const REST = { millis: 250, belowRecords: 2000 };

export interface FollowerOptions {
  reader: Pick<KafkaReader, 'offsets' | 'fetch'>;
  topic: string;
  /** Records older than this, in milliseconds since 1970, may be passed over. From the start, if left out. */
  since?: number;
  /** If it throws, it is given the same record again later. */
  onValue(value: Buffer, position: FetchPosition): void | Promise<void>;
  /** Sees each record first, and returns true if `onValue` need not. */
  takesQuickly?(record: KafkaRecord): boolean;
  onWarning(text: string): void;
  signal: AbortSignal;
}

interface Wait {
  place: string;
  since: number;
  holdUp: string | null;
}

/** Reads back one of our own topics, and carries on through any outage until its signal aborts. */
export class TopicFollower {
  /** Why the last try failed, until one succeeds. */
  fault: string | null = null;
  private positions: FetchPosition[] = [];
  /** One for each call of `reachEnd` that waits. */
  private readonly waits = new Set<Wait>();
  private endRest: (() => void) | null = null;

  constructor(private readonly options: FollowerOptions) {}

  /** Why `reachEnd` has not moved for a while, until it does. */
  get holdUp(): string | null {
    return [...this.waits].find(({ holdUp }) => holdUp !== null)?.holdUp ?? null;
  }

  /** Reads all that is committed now. */
  async catchUp(): Promise<void> {
    const { reader, topic } = this.options;
    let ends: PartitionOffsets[] | undefined;
    await this.repeat(async () => {
      if (ends === undefined) {
        const offsets = await reader.offsets(topic);
        const starts: FetchPosition[] = [];
        for (const range of offsets) starts.push(await this.startOf(range));
        this.positions = starts;
        ends = offsets;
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
  async reachEnd(): Promise<void> {
    const wait: Wait = { place: '', since: 0, holdUp: null };
    this.waits.add(wait);
    this.endRest?.();
    await this.awaitEnd(wait).finally(() => this.waits.delete(wait));
  }

  private async awaitEnd(wait: Wait): Promise<void> {
    const { reader, topic, signal } = this.options;
    while (!signal.aborted) {
      const { positions } = this;
      // The last stable offset would not do: another group's open transaction may hide what ours has committed.
      const ends = await reader.fetch(topic, structuredClone(positions), 0).catch(() => []);
      const isKnown = ends.length > 0 && ends.length === positions.length && !ends.some(({ outOfRange }) => outOfRange);
      while (isKnown && positions === this.positions && !signal.aborted) {
        const behind = positions.find(({ offset }, at) => offset < ends[at].highWatermark);
        if (behind === undefined) return;
        this.waitFor(wait, `${topic}, partition ${behind.partition}, at offset ${behind.offset}`);
        await sleep(REACH_POLL_MILLIS);
      }
      this.waitFor(wait, `the end of ${topic}`);
      await sleep(RETRY_MILLIS / 10);
    }
  }

  private waitFor(wait: Wait, place: string): void {
    if (place !== wait.place) Object.assign(wait, { place, since: performance.now(), holdUp: null });
    if (wait.holdUp !== null || performance.now() - wait.since < HOLD_UP_MILLIS) return;
    wait.holdUp = `the takeover waits for ${place}: ${this.fault ?? 'a transaction is still open there'}`;
    this.options.onWarning(wait.holdUp);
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
    if (this.waits.size > 0) return;
    await Promise.race([this.pause(REST.millis), new Promise<void>((resolve) => (this.endRest = resolve))]);
  }

  private pause(millis: number): Promise<void> {
    return sleep(millis, undefined, { signal: this.options.signal }).catch(() => undefined);
  }

  /** Says 'reset' if a position is no longer in the log, as when the topic was made again. */
  private async read(positions: FetchPosition[]): Promise<'read' | 'can wait' | 'reset'> {
    const { reader, topic, onValue, takesQuickly, signal } = this.options;
    const results = await reader.fetch(topic, positions, FETCH_WAIT_MILLIS);
    if (results.some(({ outOfRange }) => outOfRange)) return 'reset';
    let [quick, slow] = [0, 0];
    for (const [at, { records, nextOffset }] of results.entries()) {
      for (const record of records) {
        if (takesQuickly?.(record)) {
          quick++;
          continue;
        }
        slow++;
        const { offset, value } = record;
        if (value !== null && !signal.aborted) await onValue(value, { partition: positions[at].partition, offset });
        positions[at].offset = offset + 1n;
      }
      positions[at].offset = nextOffset;
    }
    return slow === 0 && quick > 0 && quick < REST.belowRecords ? 'can wait' : 'read';
  }

  /** Bisects by timestamp, so that a start costs a day's reading and not the whole retention's. */
  private async startOf({ partition, earliest, latest }: PartitionOffsets): Promise<FetchPosition> {
    const { reader, topic, since } = this.options;
    let [low, high] = [earliest, latest];
    while (since !== undefined && low < high) {
      const middle = (low + high) / 2n;
      const [{ records, nextOffset }] = await reader.fetch(topic, [{ partition, offset: middle }], 0);
      // A stretch with no record says nothing of its age. Starting too early only costs time.
      const old = records.length > 0 && records.every(({ timestamp }) => timestamp < since);
      if (old) low = nextOffset;
      else high = middle;
    }
    return { partition, offset: low };
  }
}
