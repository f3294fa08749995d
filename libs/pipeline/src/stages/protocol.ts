/** What the stages tell each other. All of it is plain data. */
import type { IngestConfig } from '@tickbridge/config';
import { BOOK_PARTS, type BookPart, type EventBatch } from '@tickbridge/events';
import type { ChannelStatus, Handover, Problem, PublishedBook } from '@tickbridge/feed';
import type { ChannelRanges } from '@tickbridge/outbox';
import type { KafkaSinkStats } from '@tickbridge/publisher';
import type { RedisWriter } from '@tickbridge/redis';
import type { LatencyCells } from '../latencies';

/** How often the decoder shows that it runs, and asks how the other stages are. */
export const PULSE_MILLIS = 200;
/** A later stage that answers none of so many, a minute's, has hung. A pause of the whole process counts for one. */
export const HUNG_STAGE_PULSES = 300;
/** Of each later stage. */
export const YOUNG_HEAP_MEGABYTES = 24;
/** A stage waits while the next has yet to take so much of what it was sent. */
export const TRANSIT_BYTES = 32 * 1024 * 1024;
/** What a batch costs in transit beside its bytes. */
const BATCH_OVERHEAD_BYTES = 512;

export type Servers = Pick<IngestConfig, 'kafka' | 'registry' | 'redis' | 'prefix'>;
export type LogLevel = 'debug' | 'info' | 'warn' | 'error';

export interface Setup extends Servers, Pick<IngestConfig, 'queue' | 'spool'> {
  group: string;
  live: boolean;
  /** Publishes the private topics in place of the market's. Give no `redis` then. */
  isPrivate?: boolean;
  /** Keeps a file source's marks in the group's own ledger. */
  durable?: boolean;
  /** A live sink's. */
  channels?: IngestConfig['channels'];
  /** How long a start, or a file source, may go on failing. */
  giveUpMillis?: number;
  /** How long `close` lets a live sink deliver. */
  closeMillis?: number;
  latencies?: LatencyCells;
}

export interface DecoderState {
  /** False while it is starting. */
  canLead: boolean;
  /** It is at work on something that packets wait for. */
  isBusy: boolean;
  channels: Pick<ChannelStatus, 'id' | 'state'>[];
}

export interface PublisherStatus extends KafkaSinkStats {
  /** The cost of all that it has been sent and has taken. */
  taken: number;
  room: number;
  ready: boolean;
  hasTakenOver: boolean;
  isInStep: boolean;
  isPlaced: boolean;
  writer: string | null;
  problems: (Omit<Problem, 'kind' | 'since'> & { kind: string; since?: number })[];
  committed: ChannelRanges[];
  spooled: ChannelRanges[];
}

export type CacheStatus = ReturnType<RedisWriter['stats']> & {
  ready: boolean;
  problems: ReturnType<RedisWriter['problems']>;
};

/** What any stage may tell the one before it. */
export interface Upstream {
  log(level: LogLevel, text: string): void;
  /** Every book should be published afresh. */
  stateLost(): void;
}

/** What the publisher tells the decoder. */
export interface ToDecoder extends Upstream {
  status(status: PublisherStatus): void;
  failed(message: string): void;
  /** Until the next `restate`, no book's events are wanted. */
  standBy(): void;
  /** Resolves once the publisher has been told of every trade report that is in Kafka now. */
  catchUp(): Promise<void>;
  /** The answer is `restating`, the batches, and `restated`. */
  restate(handover: Omit<Handover, 'books'>, books: PackedBooks): void;
}

/** A market's 400,000 objects would take seconds to copy, during which the publisher is silent. */
export interface PackedBooks {
  ids: string;
  /** For each: its channel, its EMM, and its place in `BOOK_PARTS`. */
  numbers: Int32Array;
}

export function packed(books: Iterable<PublishedBook>): PackedBooks {
  const [ids, numbers] = [[] as string[], [] as number[]];
  for (const { instrumentId, channel, emm, part } of books) {
    ids.push(instrumentId);
    numbers.push(channel, emm, BOOK_PARTS.indexOf(part));
  }
  return { ids: JSON.stringify(ids), numbers: Int32Array.from(numbers) };
}

export function unpacked({ ids, numbers }: PackedBooks): PublishedBook[] {
  return (JSON.parse(ids) as string[]).map((instrumentId, at) => ({
    instrumentId,
    channel: numbers[3 * at],
    emm: numbers[3 * at + 1],
    part: BOOK_PARTS[numbers[3 * at + 2]] as BookPart,
  }));
}

export function costOf({ bytes }: Pick<EventBatch, 'bytes'>): number {
  return bytes.length + BATCH_OVERHEAD_BYTES;
}

/** Bytes that have their memory to themselves, so that it can be transferred. Those of an `EventLog` need no copy. */
export function movable(bytes: Buffer): Buffer<ArrayBuffer> {
  const isAlone = bytes.length > 0 && bytes.length === bytes.buffer.byteLength;
  return isAlone ? (bytes as Buffer<ArrayBuffer>) : Buffer.from(new Uint8Array(bytes).buffer);
}

/** A `Buffer` arrives as a plain array. */
export function arrived<Holder extends { readonly bytes: Buffer }>(holder: Holder): Holder {
  return Object.assign(holder, { bytes: Buffer.from(holder.bytes.buffer) });
}

/** Writes renewed secrets into the very objects that connections take them from. */
export function renew(held: object, fresh: object): void {
  const fields = held as Record<string, unknown>;
  for (const [key, value] of Object.entries(fresh)) {
    if (Object(value) === value && Object(fields[key]) === fields[key]) renew(fields[key] as object, value as object);
    else fields[key] = value;
  }
}
