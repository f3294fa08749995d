import { KafkaError } from '@tickbridge/kafka';
import { PublishedRanges } from '@tickbridge/outbox';
import { z } from 'zod';

/** A field may be added under the same number, since readers ignore what they do not know. */
export const LEDGER_FORMAT = 1;
/** Of a checkpoint with a channel that has moved away, or with a fill. A release that would publish it again refuses this. */
const GUARDED_FORMAT = 2;

/** What the leader last published of a channel's health. */
export interface ChannelSummary {
  readonly channel: number;
  readonly state: string;
  /** The channel's day has ended, and its books in Kafka are the day's last. */
  readonly closed: boolean;
  /** A time, in milliseconds since 1970, at which the exchange had sent no more than is published or reported lost. */
  readonly heard: number | null;
}

/** A group's right to publish a channel. */
export interface ChannelClaim {
  readonly channel: number;
  /** The topics that it feeds, if not all. */
  readonly publish?: readonly string[];
  /** The group that the config says to take it from. */
  readonly movedFrom?: string;
  /** The group that has taken it, which ends the right. */
  readonly movedTo?: string;
}

/** One channel's trades that the group has left to another channel. Times are event times, in nanoseconds. */
export interface Left {
  readonly channel: number;
  readonly to: number;
  /** Of the latest. */
  readonly until: number;
  /** How far the log of sources had been read. A revocation of `to` from there on has yet to be settled. */
  readonly seen: number;
  /** Up to this time they were left by the group that had the channel before, which may have settled them. */
  readonly moved?: number;
}

/** What a transaction says of itself. It commits or aborts with the events, so it is the truth about them. */
export interface Checkpoint {
  readonly run: string;
  readonly term: number;
  /** How many of this run's batches are committed, this transaction's included. */
  readonly batch: number;
  /** The leader had nothing more to send. */
  readonly queueEmpty: boolean;
  /** The leader is about to stop, and a standby that is in step should claim. */
  readonly resigning: boolean;
  /** The leader is stopping, and this is its last. */
  readonly closing: boolean;
  /** By the leader's clock, in milliseconds since 1970. */
  readonly time: number;
  readonly ranges: PublishedRanges;
  /** Packets that Kafka has lost since it committed them, and that the feed topic says are in doubt. */
  readonly doubted?: PublishedRanges;
  /** Packets whose trades, reports and notices are published, if not by a replica then by a fill. */
  readonly filled?: PublishedRanges;
  /** A fill wrote it, as a copy of the leader's last but for `filled`. */
  readonly byFill?: boolean;
  /** Every entry of the ledger has a record at or after this offset. */
  readonly entriesFrom?: number;
  readonly channels: readonly ChannelSummary[];
  /** By channel, the latest event time of a trade that the group has published or left to another, in nanoseconds. */
  readonly tradedUntil?: Readonly<Record<number, number>>;
  readonly left?: readonly Left[];
  /** Absent for a file source, and from the release that had no claims. */
  readonly claims?: readonly ChannelClaim[];
}

const RANGES = z
  .array(
    z.object({
      channel: z.int(),
      floor: z.tuple([z.int(), z.int()]).nullable(),
      epochs: z.array(
        z.object({
          tradingDay: z.int(),
          epoch: z.int(),
          packets: z.array(z.int()).refine(isRanges, 'must be rising pairs'),
          sent: z.object({ from: z.number(), until: z.number(), last: z.int() }).optional(),
          earliest: z.number().optional(),
          breaks: z.array(z.tuple([z.int(), z.number()])).optional(),
        }),
      ),
    }),
  )
  .transform((channels) => new PublishedRanges(channels));

const STORED = z.object({
  run: z.string(),
  term: z.int(),
  batch: z.int(),
  queueEmpty: z.boolean(),
  resigning: z.boolean().default(false),
  closing: z.boolean(),
  time: z.number(),
  ranges: RANGES,
  doubted: RANGES.optional(),
  filled: RANGES.optional(),
  byFill: z.boolean().optional(),
  entriesFrom: z.int().optional(),
  channels: z
    .array(z.object({ channel: z.int(), state: z.string(), closed: z.boolean(), heard: z.number().nullable() }))
    .default([]),
  tradedUntil: z.record(z.string(), z.number()).optional(),
  left: z
    .array(z.object({ channel: z.int(), to: z.int(), until: z.number(), seen: z.int(), moved: z.number().optional() }))
    .optional(),
  claims: z
    .array(
      z.object({
        channel: z.int(),
        publish: z.array(z.string()).optional(),
        movedFrom: z.string().optional(),
        movedTo: z.string().optional(),
      }),
    )
    .optional(),
});

function isRanges(packets: number[]): boolean {
  return packets.length % 2 === 0 && packets.every((packet, at) => at === 0 || packet >= packets[at - 1]);
}

export function encodeCheckpoint(checkpoint: Checkpoint): Buffer {
  const isGuarded = checkpoint.filled !== undefined || checkpoint.claims?.some(({ movedTo }) => movedTo !== undefined);
  const format = isGuarded ? GUARDED_FORMAT : LEDGER_FORMAT;
  return Buffer.from(JSON.stringify({ format, ...checkpoint }));
}

/** `place` names the record in errors. */
export function decodeCheckpoint(bytes: Buffer, place: string): Checkpoint {
  const refuse = (why: string): KafkaError => new KafkaError(`The checkpoint at ${place} ${why}`, { permanent: true });
  const remedy = 'Only tickbridge may write there. Delete the topic to start afresh; recent trades may then repeat.';
  let json: { format?: unknown } | null;
  try {
    json = JSON.parse(bytes.toString()) as typeof json;
  } catch {
    throw refuse(`is not JSON. ${remedy}`);
  }
  if (typeof json?.format === 'number' && json.format > GUARDED_FORMAT) {
    throw refuse(`has format ${json.format}, and this release reads ${GUARDED_FORMAT}. Run the newer release.`);
  }
  const { data, error } = STORED.safeParse(json);
  if (error) throw refuse(`is damaged (${error.issues[0].path.join('.')}: ${error.issues[0].message}). ${remedy}`);
  return data;
}
