import type { AbortedTransaction } from './batch-decoder';

export const FETCH_VERSION = 11;

export interface FetchedBytes {
  partition: number;
  code: number;
  highWatermark: bigint;
  lastStableOffset: bigint;
  aborted: AbortedTransaction[];
  bytes: Buffer;
}

export interface FetchAnswer {
  /** The connection's next request must wait this many milliseconds. */
  clientSideThrottleTime: number;
  code: number;
  partitions: FetchedBytes[];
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
