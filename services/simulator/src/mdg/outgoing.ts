import { encodeMessage, type MdgMessages } from '@tickbridge/optiq-mdg';
import type { Announcement, Statement } from '../truth/truth';
import type { Entry } from './market-update';

export type Fields<Name extends keyof MdgMessages> = Parameters<typeof encodeMessage<Name>>[1];

export const EMM = { book: 1, wholesale: 4, cross: 7, none: 99 } as const;

/** A message that lacks only its sequence number, which real time and a snapshot give differently. */
export interface Outgoing {
  encode(mdsn: bigint | null, rebroadcast: boolean): Buffer;
  /** The information types in it. In a snapshot it takes the number of the first one's last real-time message. */
  types: readonly string[];
  statements: readonly Statement[];
  /** Whether it holds an execution summary. */
  summary?: boolean;
  announcements?: readonly Announcement[];
  /** What a Market Update was made of, so that it can be conflated. */
  update?: { entries: readonly Entry[]; eventTime: bigint };
}

/** A message as it is sent, with what it means. */
export interface Encoded extends Partial<Pick<Outgoing, 'statements' | 'summary' | 'announcements'>> {
  bytes: Buffer;
  /** Its own number. */
  mdsn?: bigint;
  /** The number that a heartbeat repeats. */
  latest?: bigint;
}

export function encoded(message: Outgoing, mdsn: bigint | null, rebroadcast: boolean): Encoded {
  const { statements, summary, announcements } = message;
  return { bytes: message.encode(mdsn, rebroadcast), mdsn: mdsn ?? undefined, statements, summary, announcements };
}

/** `fields` becomes the message's own. */
export function outgoing<Name extends keyof MdgMessages>(
  name: Name,
  fields: Fields<Name>,
  statements: readonly Statement[] = [],
  types: readonly string[] = [name],
): Outgoing {
  const encode = (mDSeqNum: bigint | null, rebroadcast: boolean): Buffer =>
    encodeMessage(name, Object.assign(fields, { mDSeqNum, rebroadcastIndicator: rebroadcast ? 1 : 0 }));
  return { encode, types, statements };
}

/** Every message that a snapshot repeats has its sequence number first, after the frame length and the SBE header. */
const MDSN_AT = 10;

/** A rebroadcast that is encoded once, for the many snapshots that repeat it unchanged. */
export function repeatable({ encode, types }: Outgoing): Outgoing {
  const bytes = encode(0n, true);
  const renumber = (mdsn: bigint | null): Buffer => {
    const copy = Buffer.from(bytes);
    copy.writeBigUInt64LE(mdsn ?? 0n, MDSN_AT);
    return copy;
  };
  return { encode: renumber, types, statements: [] };
}

export function chunks<T>(items: readonly T[], size: number): T[][] {
  const all: T[][] = [];
  for (let from = 0; from < items.length; from += size) all.push(items.slice(from, from + size));
  return all;
}
