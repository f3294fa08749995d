import { batchesIn, type KafkaRecord, recordsOf, type StoredBatch } from './batch-decoder';
import type { Cluster } from './cluster';
import { fetchBytes, type FetchPosition } from './fetch';
import { CODE, KafkaError } from './kafka-error';
import { ISOLATION, listOffsets } from './list-offsets';

// These read the log as it is, so that no other producer's open transaction can keep them waiting.

/** One partition's part of a transaction. `gone`: retention or compaction has removed it. */
export type EndedTransaction =
  { verdict: 'commit' | 'gone' } | { verdict: 'abort'; records(): Pick<KafkaRecord, 'key' | 'value' | 'timestamp'>[] };

/** Follows one transaction through a partition, from its first batch to its marker. */
class Trail {
  end: EndedTransaction | null = null;
  private readonly batches: StoredBatch[] = [];

  constructor(
    readonly partition: number,
    public offset: bigint,
    readonly place: string,
  ) {}

  follow(bytes: Buffer): void {
    const { batches, place } = this;
    for (const batch of batchesIn(bytes, place)) {
      const { kind } = batch;
      const isMissing = batches.length === 0 && (batch.baseOffset !== this.offset || kind !== 'transactional');
      this.offset = batch.lastOffset + 1n;
      if (isMissing) this.end = { verdict: 'gone' };
      else if (batch.producerId !== (batches[0] ?? batch).producerId) continue;
      else if (kind === 'transactional') batches.push(batch);
      else if (kind === 'abort') this.end = { verdict: kind, records: () => recordsOf(batches, place) };
      else this.end = { verdict: kind === 'commit' ? kind : 'gone' };
      if (this.end !== null) return;
    }
  }
}

export async function transactionsAt(
  cluster: Cluster,
  topic: string,
  starts: readonly FetchPosition[],
): Promise<EndedTransaction[]> {
  const trails = starts.map(
    ({ partition, offset }) => new Trail(partition, offset, `${topic}, partition ${partition}`),
  );
  for (let left = trails; left.length > 0; left = left.filter(({ end }) => end === null)) {
    const answerOf = await fetchBytes(cluster, topic, left, ISOLATION.uncommitted, 0);
    for (const trail of left) {
      const { code, bytes, highWatermark } = answerOf(trail.partition);
      if (code === CODE.offsetOutOfRange) trail.end = { verdict: 'gone' };
      else if (trail.offset < highWatermark) trail.follow(bytes);
      else throw new KafkaError(`A transaction has no end yet in ${trail.place}`);
    }
  }
  return trails.flatMap(({ end }) => end ?? []);
}

export async function lastRecord(cluster: Cluster, topic: string, partition: number): Promise<KafkaRecord | null> {
  const place = `${topic}, partition ${partition}`;
  const earliest = (await listOffsets(cluster, topic, 'earliest'))[partition];
  let end = (await listOffsets(cluster, topic, 'latest', ISOLATION.uncommitted))[partition];
  // Any number of markers may follow it, so each look goes twice as far back.
  for (let step = 2n; end > earliest; end -= step, step *= 2n) {
    let last: KafkaRecord | undefined;
    for (let offset = end - step > earliest ? end - step : earliest; offset < end;) {
      const { bytes } = (await fetchBytes(cluster, topic, [{ partition, offset }], ISOLATION.uncommitted, 0))(
        partition,
      );
      const batches = [...batchesIn(bytes, place)];
      if (batches.length === 0) throw new KafkaError(`${place} has nothing at offset ${offset}, before its end`);
      const written = batches.filter(({ kind }) => kind === 'transactional' || kind === 'plain');
      last = recordsOf(written, place).at(-1) ?? last;
      offset = batches[batches.length - 1].lastOffset + 1n;
    }
    if (last !== undefined) return last;
  }
  return null;
}
