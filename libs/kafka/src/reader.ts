import { type CommittedRecords, type KafkaRecord, readCommitted } from './batch-decoder';
import { Cluster } from './cluster';
import { fetchBytes, type FetchPosition } from './fetch';
import { CODE } from './kafka-error';
import { ISOLATION, listOffsets } from './list-offsets';
import type { KafkaSettings } from './settings';
import { type EndedTransaction, lastRecord, transactionsAt } from './uncommitted';

/** How long a call looks for a partition's new leader before it throws. */
export const READ_RETRY_MILLIS = 3000;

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

export type PackedResult = Omit<FetchResult, 'records'> & { committed: CommittedRecords };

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

  /** With `since`, in milliseconds since 1970, every record before `earliest` is older than that. */
  offsets(topic: string, since?: number): Promise<PartitionOffsets[]> {
    return this.followingLeaders(topic, async () => {
      // The end first, so that a record written between the two answers is not passed over.
      const latest = await listOffsets(this.cluster, topic, 'latest');
      const earliest = await listOffsets(this.cluster, topic, since === undefined ? 'earliest' : Math.max(since, 0));
      return latest.map((end, partition) => {
        const start = earliest[partition];
        return { partition, earliest: start < 0n || start > end ? end : start, latest: end };
      });
    });
  }

  /** By partition, the end of all that has been written, committed or not. */
  highWatermarks(topic: string): Promise<bigint[]> {
    return this.followingLeaders(topic, () => listOffsets(this.cluster, topic, 'latest', ISOLATION.uncommitted));
  }

  /** One result for each position, in their order, as soon as any has moved on or the wait is over. */
  async fetch(topic: string, from: readonly FetchPosition[], maxWaitMillis: number): Promise<FetchResult[]> {
    const results = await this.fetchPacked(topic, from, maxWaitMillis);
    return results.map(({ committed, ...result }) => ({ ...result, records: committed.all() }));
  }

  async fetchPacked(topic: string, from: readonly FetchPosition[], maxWaitMillis: number): Promise<PackedResult[]> {
    if (from.length === 0) return [];
    const deadline = performance.now() + maxWaitMillis;
    for (;;) {
      const results = await this.followingLeaders(topic, () => this.fetchOnce(topic, from, deadline));
      const moved = results.some((result, at) => result.outOfRange || result.nextOffset > from[at].offset);
      if (moved || performance.now() >= deadline - 1) return results;
    }
  }

  /** What became of the transactions that begin at these positions, in their order. Each must have ended. */
  transactionsAt(topic: string, starts: readonly FetchPosition[]): Promise<EndedTransaction[]> {
    return this.followingLeaders(topic, () => transactionsAt(this.cluster, topic, starts));
  }

  /** Committed or not. */
  lastRecord(topic: string, partition: number): Promise<KafkaRecord | null> {
    return this.followingLeaders(topic, () => lastRecord(this.cluster, topic, partition));
  }

  /** Calls in flight reject. */
  async close(): Promise<void> {
    this.cluster.close();
  }

  private async fetchOnce(topic: string, from: readonly FetchPosition[], deadline: number): Promise<PackedResult[]> {
    // A broker fills its answer in the order asked, so each partition takes its turn at the front.
    const first = this.turn++ % from.length;
    const inTurn = [...from.slice(first), ...from.slice(0, first)];
    const left = Math.max(0, Math.ceil(deadline - performance.now()));
    const answerOf = await fetchBytes(this.cluster, topic, inTurn, ISOLATION.committed, left);
    return from.map(({ partition, offset }) => {
      const { code, bytes, aborted, lastStableOffset, highWatermark } = answerOf(partition);
      return {
        partition,
        ...readCommitted(bytes, offset, aborted, `${topic}, partition ${partition}`),
        lastStableOffset,
        highWatermark,
        outOfRange: code === CODE.offsetOutOfRange,
      };
    });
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
