import { bookOf } from './drafts';
import type { Session } from './link';

/** Something that the gateway said of a book, and that a failover may void. */
export interface Said {
  session: Session;
  number: number;
  instrumentId: string;
  emm: number | null;
  time: bigint | null;
  /** It was read back from the topic, where the failovers that earlier runs saw have had their effect. */
  restored?: boolean;
}

export type Verdict = 'VOID' | 'IN_DOUBT' | null;
export type Judge = (said: Said) => Verdict;

export const SYNCHRONIZATION_TIME = 51;

export interface Failover {
  session: Session;
  number: number;
  repeat: boolean;
  resynchronizationId: number | null;
  validUntil: bigint | null;
}

/** A connection whose Logon was missed may be any session. */
export const mayBeOne = (a: Session, b: Session): boolean => a === b || a.anonymous || b.anonymous;

export const isSame = (a: Said, b: Said): boolean =>
  a.number === b.number && a.time === b.time && mayBeOne(a.session, b.session);

/** §5.4.26.1: what the session was told of the listed books after `validUntil` is void. */
export function judgeOf({ session, number, repeat, resynchronizationId, validUntil }: Failover): Judge {
  const listed = session.synchronized.get(resynchronizationId ?? -1);
  const lists = [...session.synchronized.values()];
  const hasAllLists = listed !== undefined && session.gaps === 0;
  const isLate = number < (session.highest ?? 0);
  return (said) => {
    if (said.time === null || (validUntil !== null && said.time <= validUntil)) return null;
    const isLater = said.number > number && (repeat || isLate);
    if (!mayBeOne(said.session, session) || isLater || (repeat && said.restored)) return null;
    const book = bookOf(said.instrumentId, said.emm);
    if (!listed?.has(book)) return hasAllLists || lists.some((list) => list.has(book)) ? null : 'IN_DOUBT';
    // A connection whose Logon was missed, once closed or left to an earlier run, will get no such message of its own.
    const isOrphan = said.session.anonymous && said.session.link?.closedAt !== null;
    return validUntil !== null && (said.session === session || isOrphan) ? 'VOID' : 'IN_DOUBT';
  };
}
