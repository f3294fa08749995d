import { AvroReader } from './avro-reader';
import type { BatchMemory } from './batch-memory';

/** Consecutive real-time packets of one channel, day and epoch. Both ends are included. */
export interface PacketRange {
  readonly channel: number;
  readonly tradingDay: number;
  readonly epoch: number;
  readonly first: number;
  last: number;
  /** When the first and the last were sent, in milliseconds. Given where a packet does not name its epoch; a spool's files lack it. */
  sent?: { from: number; until: number };
}

/**
 * Encoded events in publishing order. Each is a frame: the value's length (u32), the topic's number (u8), the receive
 * time in milliseconds (f64), all little-endian, then the Avro value, whose first field is the record's key.
 */
export interface EventBatch {
  readonly bytes: Buffer;
  readonly count: number;
  /** A bit for each topic's number that it may hold. Any, if left out. */
  readonly topics?: number;
  /** The packets whose facts are all in this batch, including those that gave no event. */
  readonly packets: readonly PacketRange[];
  /** How far the source has come, by key; null deletes a key. Kafka commits them with the events, or not at all. */
  readonly marks?: ReadonlyMap<string, string | null>;
}

export const FRAME = { length: 0, topic: 4, receiveMillis: 5, value: 13 } as const;

export function mayHold({ topics = -1 }: EventBatch, topic: number): boolean {
  return (topics & (1 << topic)) !== 0;
}

/** Walks a batch's frames without making objects. */
export class BatchCursor {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** The event's place in the batch, from 0. */
  index = -1;
  /** Its topic's number in `TOPICS`. */
  topic = 0;
  frameStart = 0;
  valueStart = 0;
  valueEnd = 0;
  keyStart = 0;
  keyEnd = 0;
  private readonly reader = new AvroReader();

  constructor({ bytes }: Pick<EventBatch, 'bytes'>) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** 0 for an event that has no receive time. */
  get receiveMillis(): number {
    return this.view.getFloat64(this.frameStart + FRAME.receiveMillis, true);
  }

  next(): boolean {
    const start = this.valueEnd;
    if (start >= this.bytes.length) return false;
    this.index++;
    this.frameStart = start;
    this.topic = this.bytes[start + FRAME.topic];
    this.valueStart = start + FRAME.value;
    this.valueEnd = this.valueStart + this.view.getInt32(start + FRAME.length, true);
    const head = this.bytes[this.valueStart];
    const isShort = head < 0x80;
    const keyLength = isShort ? head >> 1 : this.reader.reset(this.bytes, this.valueStart).int();
    this.keyStart = isShort ? this.valueStart + 1 : this.reader.position;
    this.keyEnd = this.keyStart + keyLength;
    return true;
  }

  key(): string {
    return this.bytes.toString('utf8', this.keyStart, this.keyEnd);
  }

  value(): Buffer {
    return this.bytes.subarray(this.valueStart, this.valueEnd);
  }
}

/** Where batches go. */
export interface Sink {
  /** A writer that keeps no batch may take their bytes from here. The sink gives them back once they are delivered. */
  readonly memory?: BatchMemory;
  /** Takes the batch at once and never blocks: a live source cannot wait. */
  write(batch: EventBatch): void;
  /** True while a source that can wait, such as a file, should await `drained`. */
  readonly congested: boolean;
  /** Resolves once the sink is no longer congested; rejects if it has failed for good. */
  drained(): Promise<void>;
  /** Delivers all that it holds, then lets go of its resources. Rejects if anything could not be delivered. */
  close(): Promise<void>;
}
