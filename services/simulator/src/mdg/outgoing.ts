import { encodeMessage, type MdgMessages, offsets } from '@tickbridge/optiq-mdg';
import { FRAME, writeLong } from '@tickbridge/sbe';
import type { Announcement, Statement } from '../truth/truth';
import type { Entry } from './market-update';

export type Fields<Name extends keyof MdgMessages> = Parameters<typeof encodeMessage<Name>>[1];

export const EMM = { book: 1, wholesale: 4, cross: 7, none: 99 } as const;

const NO_NUMBER = 2n ** 64n - 1n;
const NOTHING: readonly never[] = [];

/** A message that lacks only its sequence number, which real time and a snapshot give differently. */
export class Outgoing<Name extends keyof MdgMessages = keyof MdgMessages> {
  announcements: readonly Announcement[] = NOTHING;
  /** What a Market Update was made of, so that it can be conflated. */
  update: { entries: readonly Entry[]; eventTime: bigint } | null = null;
  private readonly bytes: Buffer;
  private readonly rebroadcastAt: number;
  private isSent = false;

  /**
   * `meaning` is worked out only if the truth is wanted. `types` are the information types in it: in a snapshot it takes
   * the number of the first one's last real-time message.
   */
  constructor(
    name: Name,
    fields: Fields<Name>,
    private meaning: readonly Statement[] | (() => Statement[]) = NOTHING,
    readonly types: readonly string[] = [name],
  ) {
    this.bytes = encodeMessage(name, fields);
    const layout = name === 'TechnicalNotification' ? offsets.TechnicalNotification : offsets.MarketUpdate;
    this.rebroadcastAt = FRAME.block + layout.rebroadcastIndicator;
  }

  get statements(): readonly Statement[] {
    return typeof this.meaning === 'function' ? (this.meaning = this.meaning()) : this.meaning;
  }

  announcing(...announcements: Announcement[]): this {
    this.announcements = announcements;
    return this;
  }

  /** Keeps only the bytes, for the many snapshots that repeat them. */
  forSnapshots(): this {
    this.meaning = NOTHING;
    this.update = null;
    return this;
  }

  encode(mdsn: bigint | null, rebroadcast: boolean): Buffer {
    const bytes = this.isSent ? Buffer.from(this.bytes) : this.bytes;
    this.isSent = true;
    writeLong(bytes, mdsn ?? NO_NUMBER, FRAME.block);
    bytes[this.rebroadcastAt] = rebroadcast ? 1 : 0;
    return bytes;
  }
}

/** A message as it is sent. */
export interface Encoded {
  bytes: Buffer;
  message?: Outgoing;
  /** Its own number. */
  mdsn?: bigint;
  /** The number that a heartbeat repeats. */
  latest?: bigint;
}

export function encoded(message: Outgoing, mdsn: bigint | null, rebroadcast: boolean): Encoded {
  return { bytes: message.encode(mdsn, rebroadcast), message, mdsn: mdsn ?? undefined };
}

export function chunks<T>(items: readonly T[], size: number): (readonly T[])[] {
  if (items.length <= size) return items.length === 0 ? [] : [items];
  const all: T[][] = [];
  for (let from = 0; from < items.length; from += size) all.push(items.slice(from, from + size));
  return all;
}
