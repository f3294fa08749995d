import type { AbortedTransaction } from './batch-decoder';
import type { Cluster } from './cluster';
import { loadCodecs } from './codecs';
import { CODE, KafkaError } from './kafka-error';
import { refusal } from './kafkajs-internals';

/**
 * A fetch's limits. A larger answer outlives the young heap, and waits for a full collection. A broker still sends one
 * batch that is larger, so a reader is never stuck.
 */
const FETCH_BYTES = 2 * 1024 * 1024;
const FETCH_PARTITION_BYTES = 1024 * 1024;
/** With several leaders, how long a quiet one may hold up the others' records. */
const SHARED_WAIT_MILLIS = 25;
const FETCH_VERSION = 11;

export interface FetchPosition {
  partition: number;
  offset: bigint;
}

export interface FetchedBytes {
  partition: number;
  code: number;
  highWatermark: bigint;
  lastStableOffset: bigint;
  aborted: AbortedTransaction[];
  bytes: Buffer;
}

interface FetchAnswer {
  /** The connection's next request must wait this many milliseconds. */
  clientSideThrottleTime: number;
  code: number;
  partitions: FetchedBytes[];
}

/** One request to each leader. By partition, its answer, whose code is 0 or says that the offset is out of range. */
export async function fetchBytes(
  cluster: Cluster,
  topic: string,
  from: readonly FetchPosition[],
  isolationLevel: number,
  maxWaitMillis: number,
): Promise<(partition: number) => FetchedBytes> {
  const groups = await cluster.byLeader(topic, from);
  const waitMillis = groups.size > 1 ? Math.min(maxWaitMillis, SHARED_WAIT_MILLIS) : maxWaitMillis;
  const fetchFrom = async (leader: number, positions: FetchPosition[]): Promise<FetchedBytes[]> => {
    const partitions = positions.map(({ partition, offset }) => ({
      partition,
      fetchOffset: offset.toString(),
      maxBytes: FETCH_PARTITION_BYTES,
    }));
    const topics = [{ topic, partitions }];
    const answer = await cluster.sendToNode<FetchAnswer>(leader, {
      api: 'Fetch',
      parameters: { isolationLevel, maxWaitTime: waitMillis, minBytes: 1, maxBytes: FETCH_BYTES, topics },
      decode: decodeFetchAnswer,
      minVersion: FETCH_VERSION,
      waitMillis,
    });
    if (answer.code !== 0) throw refusal(answer.code, `read ${topic}`);
    for (const { bytes } of answer.partitions) if (bytes.length > 0) await loadCodecs(bytes);
    return answer.partitions;
  };
  const answers = await Promise.all([...groups].map(([leader, positions]) => fetchFrom(leader, positions)));
  const fetched = new Map(answers.flat().map((each) => [each.partition, each]));
  return (partition) => {
    const answer = fetched.get(partition);
    if (answer === undefined) throw new KafkaError(`Kafka's answer leaves out ${topic}, partition ${partition}`);
    if (answer.code === 0 || answer.code === CODE.offsetOutOfRange) return answer;
    throw refusal(answer.code, `read ${topic}, partition ${partition}`);
  };
}

/** Decodes the answer to a fetch of one topic, and leaves the record batches as bytes. */
export function decodeFetchAnswer(payload: Buffer): FetchAnswer {
  let position = 0;
  const skip = (length: number): number => (position += length) - length;
  const int16 = (): number => payload.readInt16BE(skip(2));
  const int32 = (): number => payload.readInt32BE(skip(4));
  const int64 = (): bigint => payload.readBigInt64BE(skip(8));

  const clientSideThrottleTime = int32();
  const code = int16();
  int32(); // session id
  const partitions: FetchedBytes[] = [];
  for (let topics = int32(); topics > 0; topics--) {
    skip(int16()); // name
    for (let count = int32(); count > 0; count--) {
      const head = { partition: int32(), code: int16(), highWatermark: int64(), lastStableOffset: int64() };
      int64(); // log start offset
      const aborted: AbortedTransaction[] = [];
      for (let left = int32(); left > 0; left--) aborted.push({ producerId: int64(), firstOffset: int64() });
      int32(); // preferred read replica
      const start = skip(Math.max(0, int32()));
      partitions.push({ ...head, aborted, bytes: payload.subarray(start, position) });
    }
  }
  return { clientSideThrottleTime, code, partitions };
}
