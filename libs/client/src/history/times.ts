import { formatDay, NANOS_PER_DAY, parseTime } from '@tickbridge/events';

/** Nanoseconds since 1970, or ISO 8601, which is UTC unless it names a zone. */
export type Time = bigint | string | Date;

/** `to` is left out. */
export interface Span {
  from?: bigint;
  to?: bigint;
}

export function nanosOf(time: Time): bigint {
  return typeof time === 'bigint' ? time : parseTime(time instanceof Date ? time.toISOString() : `${time}`);
}

export function dayOf(time: bigint): string {
  return formatDay(Number(time / NANOS_PER_DAY));
}

export function isWithin(time: bigint, { from, to }: Span): boolean {
  return (from === undefined || from <= time) && (to === undefined || time < to);
}
