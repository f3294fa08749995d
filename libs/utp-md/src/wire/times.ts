import { type Int64, MILLIS_PER_DAY } from '@tickbridge/events';

export const MILLIS_PER_WEEK = 7 * MILLIS_PER_DAY;
/** 1970 began on a Thursday. */
const FIRST_SUNDAY = 3 * MILLIS_PER_DAY;

/** The time that lies this far into some period, and is nearest to `near`. */
function nearest(offset: number, period: number, near: number): number {
  return offset + Math.round((near - offset) / period) * period;
}

/** A packet's `SendTime` counts from a Sunday that it does not name. */
export function sendMillisOf(sendTime: number, receiveMillis: number): number {
  return nearest(FIRST_SUNDAY + sendTime, MILLIS_PER_WEEK, receiveMillis);
}

export function sendTimeOf(millis: number): number {
  return Math.floor(millis - FIRST_SUNDAY + MILLIS_PER_WEEK) % MILLIS_PER_WEEK;
}

/** A message's `SourceTime` counts from a midnight that it does not name. */
export function sourceMillisOf(sourceTime: number, sendMillis: number): number {
  return nearest(sourceTime, MILLIS_PER_DAY, sendMillis);
}

export function setMillis(into: Int64, millis: number, micros = 0): Int64 {
  const seconds = Math.floor(millis / 1000);
  return into.setTime(seconds, (millis - seconds * 1000) * 1e6 + micros * 1000);
}

/** The digits HHMMSSsss as milliseconds since midnight. */
export function millisOfDigits(time: number): number {
  return Math.floor(time / 1e7) * 3_600_000 + (Math.floor(time / 1e5) % 100) * 60_000 + (time % 1e5);
}

/** The digits YYYYMMDD as the milliseconds of that day's start. */
export function midnightOfDigits(date: number): number {
  return Date.UTC(Math.floor(date / 1e4), (Math.floor(date / 100) % 100) - 1, date % 100);
}

let parisClock: Intl.DateTimeFormat | undefined;

/** The exchange's timetable is in Paris time. Returns the time of day there as HHMM. */
export function parisTimeOf(millis: number): number {
  parisClock ??= new Intl.DateTimeFormat('en-GB', { timeZone: 'Europe/Paris', timeStyle: 'short', hourCycle: 'h23' });
  return Number(parisClock.format(millis).replace(':', ''));
}
