import { setTimeout as sleep } from 'node:timers/promises';
import type { Topic } from '@tickbridge/events';
import type { FetchPosition, FetchResult, KafkaReader, KafkaRecord } from '@tickbridge/kafka';
import type { EventDecoder } from '../event-decoder';
import { RETRY_MILLIS } from '../stream-pages';

/** A partition that joins the live fetch waits at most this long for its turn. */
const WAIT_MILLIS = 200;
/** Every fetch is a little work for every tap, so a great many rest between fetches: 20 ms for 2,000. */
const TAPS_PER_RESTED_MILLI = 100;

const NO_RECORDS: readonly KafkaRecord[] = [];

/** One reader of one key's records. */
export interface Tap {
  readonly key: string;
  asked(): void;
  /** Takes its records in order, each once. Returns whether it has reached the present. */
  take(records: readonly KafkaRecord[], result: FetchResult): boolean;
  /** Its offset is not in the log, and it has been removed. */
  lost(): void;
  /** The fetch will be tried again. */
  failed(error: unknown): void;
}

interface Lane {
  readonly cursors: Map<Tap, FetchPosition>;
  /** Where the last fetch of each partition ended. */
  readonly reached: Map<number, bigint>;
  running: boolean;
}

/** Serves any number of taps on one topic with two fetch loops, so that those who catch up hold up no one. */
export class TopicFetch<T extends Topic> {
  private readonly behind: Lane = { cursors: new Map(), reached: new Map(), running: false };
  private readonly live: Lane = { cursors: new Map(), reached: new Map(), running: false };

  constructor(
    private readonly reader: KafkaReader,
    readonly decoder: EventDecoder<T>,
  ) {}

  /** Adds a tap, or moves it. */
  place(tap: Tap, { partition, offset }: FetchPosition): void {
    this.enter(this.behind, tap, { partition, offset });
  }

  remove(tap: Tap): void {
    this.behind.cursors.delete(tap);
    this.live.cursors.delete(tap);
  }

  private enter(lane: Lane, tap: Tap, cursor: FetchPosition): void {
    this.remove(tap);
    lane.cursors.set(tap, cursor);
    if (!lane.running) void this.run(lane);
  }

  private async run(lane: Lane): Promise<void> {
    lane.running = true;
    while (lane.cursors.size > 0) {
      try {
        await this.step(lane);
        const restMillis = Math.floor(lane.cursors.size / TAPS_PER_RESTED_MILLI);
        if (lane === this.live && restMillis > 0) await sleep(restMillis);
      } catch (error) {
        for (const tap of lane.cursors.keys()) tap.failed(error);
        if (lane.cursors.size > 0) await sleep(RETRY_MILLIS);
      }
    }
    lane.reached.clear();
    lane.running = false;
  }

  private async step(lane: Lane): Promise<void> {
    const byPartition = new Map<number, [Tap, FetchPosition][]>();
    for (const entry of lane.cursors) {
      entry[0].asked();
      append(byPartition, entry[1].partition, entry);
    }
    const groups = [...byPartition.values()];
    const starts = groups.map((group) => this.startOf(lane, group));
    const results = await this.reader.fetch(this.decoder.topic, starts, lane === this.live ? WAIT_MILLIS : 0);
    for (const [at, result] of results.entries()) {
      const byKey = new Map<string, KafkaRecord[]>();
      for (const record of result.records) if (record.value !== null) append(byKey, `${record.key}`, record);
      if (byKey.size > 0) await this.decoder.prepare(groups[at].flatMap(([{ key }]) => byKey.get(key) ?? NO_RECORDS));
      lane.reached.set(result.partition, result.nextOffset);
      for (const [tap, cursor] of groups[at]) {
        // It may have been moved or removed while the fetch was under way.
        if (lane.cursors.get(tap) !== cursor || cursor.offset < starts[at].offset) continue;
        this.serve(lane, tap, cursor, byKey.get(tap.key) ?? NO_RECORDS, result, starts[at].offset);
      }
    }
  }

  /** Those who catch up finish their pass before it starts again for later ones, who would otherwise starve them. */
  private startOf(lane: Lane, group: readonly [Tap, FetchPosition][]): FetchPosition {
    const cursors = group.map(([, cursor]) => cursor);
    const reached = lane === this.behind ? (lane.reached.get(cursors[0].partition) ?? 0n) : 0n;
    const ahead = cursors.filter(({ offset }) => offset >= reached);
    return (ahead.length > 0 ? ahead : cursors).reduce((first, each) => (each.offset < first.offset ? each : first));
  }

  private serve(
    lane: Lane,
    tap: Tap,
    { partition, offset }: FetchPosition,
    own: readonly KafkaRecord[],
    result: FetchResult,
    start: bigint,
  ): void {
    if (result.outOfRange ? offset === start : offset > result.highWatermark) {
      this.remove(tap);
      return tap.lost();
    }
    if (result.outOfRange || offset > result.nextOffset) return;
    const moved = { partition, offset: result.nextOffset };
    lane.cursors.set(tap, moved);
    const records = offset === start ? own : own.filter((record) => record.offset >= offset);
    const current = tap.take(records, result);
    if (current && lane === this.behind && lane.cursors.get(tap) === moved) this.enter(this.live, tap, moved);
  }
}

function append<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group === undefined) groups.set(key, [value]);
  else group.push(value);
}
