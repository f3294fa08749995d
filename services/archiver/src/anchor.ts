import type { KafkaReader, KafkaRecord } from '@tickbridge/kafka';

/** Kafka gives -1 to a record that has no timestamp. */
const BEFORE_ALL = -2;

/**
 * Ties the archive to one partition's log, by the newest record that it has taken. Offsets start again in a topic that is
 * made anew, so a place counts only while Kafka still has that record. It is committed as JSON.
 */
export class Anchor {
  timestamp = BEFORE_ALL;
  /** Null until this log has given a record. */
  offset: number | null = null;
  /** Is added to Kafka's offsets, so that the archive's go on rising when those start again. */
  shift = 0;

  constructor(mark = '{}') {
    Object.assign(this, JSON.parse(mark));
  }

  take(offset: number, timestamp: number): void {
    if (timestamp < this.timestamp) return;
    this.timestamp = timestamp;
    this.offset = offset;
  }

  /** Leaves a log at `next`, to read another from its start. One offset stays free, for what was lost. */
  leave(next: bigint): void {
    this.offset = null;
    this.shift += Number(next) + 1;
  }

  /** A log that has only lost its end still begins with records that the archive has. */
  untaken(records: KafkaRecord[]): KafkaRecord[] {
    if (this.offset !== null) return records;
    const first = records.findIndex(({ timestamp }) => timestamp > this.timestamp);
    return first < 0 ? [] : records.slice(first);
  }

  /** Whether Kafka has the record, or has let it expire. Null if that cannot be told. */
  async holds(reader: KafkaReader, topic: string, partition: number, isCompacted: boolean): Promise<boolean | null> {
    if (this.offset === null) return null;
    const offset = BigInt(this.offset);
    const [{ outOfRange, committed, nextOffset }] = await reader.fetchPacked(topic, [{ partition, offset }], 0);
    if (outOfRange) return offset < (await reader.offsets(topic))[partition].earliest;
    const [[record] = []] = committed.slices(1);
    if (record?.offset === offset) return record.timestamp === this.timestamp;
    return isCompacted || nextOffset === offset ? null : false;
  }
}
