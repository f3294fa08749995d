import { type KafkaRecord, readCommitted, type RecordTaker } from './batch-decoder';
import { Cluster } from './cluster';
import { decodeFetchAnswer, FETCH_VERSION, type FetchAnswer } from './fetch-answer';
import { CODE, KafkaError } from './kafka-error';
import { refusal } from './kafkajs-internals';
import { listOffsets, READ_COMMITTED } from './list-offsets';
import type { KafkaSettings } from './settings';

/** A fetch's limits. A broker still sends one batch that is larger, so a reader is never stuck. */
export const FETCH_BYTES = 8 * 1024 * 1024;
export const FETCH_PARTITION_BYTES = 1024 * 1024;
/** How long a call looks for a partition's new leader before it throws. */
export const READ_RETRY_MILLIS = 3000;
/** With several leaders, how long a quiet one may hold up the others' records. */
const SHARED_WAIT_MILLIS = 25;

export interface FetchPosition {
  partition: number;
  offset: bigint;
}

export interface FetchResult {
  partition: number;
  records: KafkaRecord[];
  /** Where to fetch next. It passes markers and aborted records, so it may move on with no record. */
  nextOffset: bigint;
  lastStableOffset: bigint;
  highWatermark: bigint;
  /** The offset is not in the log. Nothing else in the result is then of use. */
  outOfRange: boolean;
}

export interface PartitionOffsets {
  partition: number;
  earliest: bigint;
  /** The last stable offset: the end of what a `read_committed` consumer may see. */
  latest: bigint;
}

/** Reads committed records from given offsets, with no consumer group. Calls may overlap. */
export class KafkaReader {
  private turn = 0;

  private constructor(private readonly cluster: Cluster) {}

  static async connect(settings: KafkaSettings): Promise<KafkaReader> {
    return new KafkaReader(await Cluster.connect(settings));
  }

  partitionCount(topic: string): Promise<number> {
    this.cluster.forgetLeaders(topic);
    return this.followingLeaders(topic, async () => (await this.cluster.leaders(topic)).length);
  }

  offsets(topic: string): Promise<PartitionOffsets[]> {
    return this.followingLeaders(topic, async () => {
      const earliest = await listOffsets(this.cluster, topic, 'earliest');
      const latest = await listOffsets(this.cluster, topic, 'latest');
      return latest.map((offset, partition) => ({ partition, earliest: earliest[partition], latest: offset }));
    });
  }

  /**
   * One result for each position, in their order, as soon as any has moved on or the wait is over. After a failure,
   * `takes` may see a record again.
   */
  async fetch(
    topic: string,
    from: readonly FetchPosition[],
    maxWaitMillis: number,
    takes?: RecordTaker,
  ): Promise<FetchResult[]> {
    if (from.length === 0) return [];
    const deadline = performance.now() + maxWaitMillis;
    for (;;) {
      const results = await this.followingLeaders(topic, () => this.fetchOnce(topic, from, deadline, takes));
      const moved = results.some((result, at) => result.outOfRange || result.nextOffset > from[at].offset);
      if (moved || performance.now() >= deadline - 1) return results;
    }
  }

  /** Calls in flight reject. */
  async close(): Promise<void> {
    this.cluster.close();
  }

  private async fetchOnce(
    topic: string,
    from: readonly FetchPosition[],
    deadline: number,
    takes?: RecordTaker,
  ): Promise<FetchResult[]> {
    // A broker fills its answer in the order asked, so each partition takes its turn at the front.
    const first = this.turn++ % from.length;
    const groups = await this.cluster.byLeader(topic, [...from.slice(first), ...from.slice(0, first)]);
    const left = Math.max(0, Math.ceil(deadline - performance.now()));
    const waitMillis = groups.size > 1 ? Math.min(left, SHARED_WAIT_MILLIS) : left;
    const answers = await Promise.all(
      [...groups].map(([leader, positions]) => this.fetchFrom(leader, topic, positions, waitMillis)),
    );
    const fetched = new Map(answers.flatMap(({ partitions }) => partitions).map((each) => [each.partition, each]));
    return from.map(({ partition, offset }) => {
      const place = `${topic}, partition ${partition}`;
      const answer = fetched.get(partition);
      if (answer === undefined) throw new KafkaError(`Kafka's answer leaves out ${place}`);
      const { code, bytes, aborted, lastStableOffset, highWatermark } = answer;
      const outOfRange = code === CODE.offsetOutOfRange;
      if (code !== 0 && !outOfRange) throw refusal(code, `read ${place}`);
      return {
        partition,
        ...readCommitted(bytes, offset, aborted, place, takes),
        lastStableOffset,
        highWatermark,
        outOfRange,
      };
    });
  }

  private async fetchFrom(
    leader: number,
    topic: string,
    positions: FetchPosition[],
    waitMillis: number,
  ): Promise<FetchAnswer> {
    const partitions = positions.map(({ partition, offset }) => ({
      partition,
      fetchOffset: offset.toString(),
      maxBytes: FETCH_PARTITION_BYTES,
    }));
    const answer = await this.cluster.sendToNode<FetchAnswer>(leader, {
      api: 'Fetch',
      parameters: {
        isolationLevel: READ_COMMITTED,
        maxWaitTime: waitMillis,
        minBytes: 1,
        maxBytes: FETCH_BYTES,
        topics: [{ topic, partitions }],
      },
      decode: decodeFetchAnswer,
      minVersion: FETCH_VERSION,
      waitMillis,
    });
    if (answer.code !== 0) throw refusal(answer.code, `read ${topic}`);
    return answer;
  }

  private async followingLeaders<T>(topic: string, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch {
      // The time for retries starts here, since the first try may have been a long poll.
      return this.cluster.persist(READ_RETRY_MILLIS, () => {
        this.cluster.forgetLeaders(topic);
        return work();
      });
    }
  }
}
