import { crc32 } from 'node:zlib';
import { type EventBatch, type PacketRange, storedFrames, storedValues } from '@tickbridge/events';
import { z } from 'zod';

export const SPOOL_FORMAT = 1;
const MAGIC = Buffer.from('TBSPOOL\n');
/** A record's head: its payload's length and checksum, and a checksum of those two. */
const RECORD = { length: 0, checksum: 4, headChecksum: 8, payload: 12 } as const;
const BATCH = { count: 0, rangeCount: 4, ranges: 8 } as const;
const RANGE = { channel: 0, tradingDay: 4, epoch: 8, first: 12, last: 20, size: 28 } as const;

const HEADER = z.object({
  prefix: z.string(),
  group: z.string(),
  schemas: z.string(),
  batches: z.int().min(0),
  /** By batch and range. It is here, where an earlier release passes over it. */
  sent: z
    .array(z.array(z.object({ from: z.number(), until: z.number(), earliest: z.number().optional() }).nullable()))
    .optional(),
});

/** Whose a file is, and how its events are encoded. */
export type SegmentLabel = Omit<z.infer<typeof HEADER>, 'batches' | 'sent'>;

/** Its values are in the schemas of the file's label, and its topics' numbers are that label's too. */
export interface StoredBatch {
  readonly values: readonly [topic: number, value: Buffer][];
  readonly packets: readonly PacketRange[];
}

export interface DecodedSegment {
  /** Null if the header is unreadable. */
  label: SegmentLabel | null;
  /** Those that are intact. They share the file's bytes. */
  batches: StoredBatch[];
  /** The first thing that is wrong with the file, to follow its name in a sentence. */
  fault: string | null;
}

export function encodeSegment(label: SegmentLabel, batches: readonly EventBatch[]): Buffer {
  const times = batches.map(({ packets }) => packets.map((range) => range.sent ?? null));
  const sent = times.some((ofBatch) => ofBatch.some(Boolean)) ? times : undefined;
  const header = Buffer.from(JSON.stringify({ format: SPOOL_FORMAT, ...label, batches: batches.length, sent }));
  const parts = [MAGIC, ...record(header)];
  for (const batch of batches) {
    const { count, packets } = batch;
    const head = Buffer.allocUnsafe(BATCH.ranges + packets.length * RANGE.size);
    head.writeUInt32LE(count, BATCH.count);
    head.writeUInt32LE(packets.length, BATCH.rangeCount);
    packets.forEach((range, at) => writeRange(head, BATCH.ranges + at * RANGE.size, range));
    parts.push(...record(head, storedFrames(batch)));
  }
  return Buffer.concat(parts);
}

/** Takes any bytes. It throws only for an intact file of a newer format, which must not be mistaken for damage. */
export function decodeSegment(file: Buffer): DecodedSegment {
  const decoded: DecodedSegment = { label: null, batches: [], fault: null };
  if (!file.subarray(0, MAGIC.length).equals(MAGIC)) return { ...decoded, fault: 'does not start as a segment does' };
  let expected = -1;
  let times: z.infer<typeof HEADER>['sent'];
  for (let at = MAGIC.length, end; at < file.length; at = end) {
    const start = at + RECORD.payload;
    const hasHead = start <= file.length && isIntact(file, at, at + RECORD.headChecksum, at + RECORD.headChecksum);
    end = hasHead ? start + file.readUInt32LE(at + RECORD.length) : Infinity;
    if (end > file.length) return { ...decoded, fault: decoded.fault ?? `is torn at byte ${at} of ${file.length}` };
    const payload = isIntact(file, start, end, at + RECORD.checksum) ? file.subarray(start, end) : null;
    if (decoded.label === null) {
      const header = payload && readHeader(payload);
      if (header === null) return { ...decoded, fault: 'has a damaged header' };
      const { batches, sent, ...label } = header;
      [expected, times, decoded.label] = [batches, sent?.reverse(), label];
      continue;
    }
    const batch = payload && readBatch(payload);
    for (const [place, sent] of times?.pop()?.entries() ?? [])
      if (sent && batch?.packets[place]) batch.packets[place].sent = sent;
    if (batch !== null) decoded.batches.push(batch);
    else decoded.fault ??= `has a damaged record at byte ${at}`;
  }
  if (decoded.batches.length !== expected) decoded.fault ??= `is torn at its end, byte ${file.length}`;
  return decoded;
}

function record(...payload: Buffer[]): Buffer[] {
  const head = Buffer.allocUnsafe(RECORD.payload);
  let [length, checksum] = [0, 0];
  // zlib answers 0 for an empty buffer that has no memory, whatever came before.
  for (const part of payload) if (part.length > 0) [length, checksum] = [length + part.length, crc32(part, checksum)];
  head.writeUInt32LE(length, RECORD.length);
  head.writeUInt32LE(checksum, RECORD.checksum);
  head.writeUInt32LE(crc32(head.subarray(0, RECORD.headChecksum)), RECORD.headChecksum);
  return [head, ...payload];
}

function isIntact(file: Buffer, start: number, end: number, checksumAt: number): boolean {
  return crc32(file.subarray(start, end)) === file.readUInt32LE(checksumAt);
}

function readHeader(payload: Buffer): z.infer<typeof HEADER> | null {
  let json: { format?: unknown } | null;
  try {
    json = JSON.parse(payload.toString()) as typeof json;
  } catch {
    return null;
  }
  if (typeof json?.format === 'number' && json.format > SPOOL_FORMAT) {
    throw new Error(`it has format ${json.format}, and this release reads ${SPOOL_FORMAT}`);
  }
  return HEADER.safeParse(json).data ?? null;
}

function readBatch(payload: Buffer): StoredBatch | null {
  if (payload.length < BATCH.ranges) return null;
  const framesAt = BATCH.ranges + payload.readUInt32LE(BATCH.rangeCount) * RANGE.size;
  if (framesAt > payload.length) return null;
  const packets: PacketRange[] = [];
  for (let at = BATCH.ranges; at < framesAt; at += RANGE.size) packets.push(readRange(payload, at));
  const values = storedValues(payload.subarray(framesAt));
  return values?.length === payload.readUInt32LE(BATCH.count) && packets.every(isRange) ? { values, packets } : null;
}

function isRange({ first, last }: PacketRange): boolean {
  return Number.isSafeInteger(first) && Number.isSafeInteger(last) && first <= last;
}

function writeRange(bytes: Buffer, at: number, range: PacketRange): void {
  bytes.writeInt32LE(range.channel, at + RANGE.channel);
  bytes.writeInt32LE(range.tradingDay, at + RANGE.tradingDay);
  bytes.writeInt32LE(range.epoch, at + RANGE.epoch);
  bytes.writeDoubleLE(range.first, at + RANGE.first);
  bytes.writeDoubleLE(range.last, at + RANGE.last);
}

function readRange(bytes: Buffer, at: number): PacketRange {
  return {
    channel: bytes.readInt32LE(at + RANGE.channel),
    tradingDay: bytes.readInt32LE(at + RANGE.tradingDay),
    epoch: bytes.readInt32LE(at + RANGE.epoch),
    first: bytes.readDoubleLE(at + RANGE.first),
    last: bytes.readDoubleLE(at + RANGE.last),
  };
}
