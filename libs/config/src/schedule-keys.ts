import { section } from './section';
import { listOf, oneOf, scalar } from './values';

/** In the order of `Date.getUTCDay`. */
export const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;
const LEAP_YEAR = 2000;

const timeZone = scalar('a time zone, such as Europe/Paris', (name) => {
  try {
    return new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
});

/** As minutes of the day. */
const hours = scalar('two times of one day, the earlier first, such as 07:00-18:00', (range) => {
  const match = /^(\d\d?):([0-5]\d) ?- ?(\d\d?):([0-5]\d)$/.exec(range);
  if (match === null) return undefined;
  const [open, close] = [1, 3].map((at) => Number(match[at]) * 60 + Number(match[at + 1]));
  return open < close && close <= 24 * 60 ? { open, close } : undefined;
});

const date = scalar('a date such as 2027-03-26, or 12-25 for every year', (day) => {
  if (!/^(\d{4}-)?\d\d-\d\d$/.test(day)) return undefined;
  // A day past the month's end parses, as one of the next month.
  const parsed = new Date(day.length === 5 ? `${LEAP_YEAR}-${day}` : day);
  return parsed.toJSON()?.slice(0, 10).endsWith(day) ? day : undefined;
});

export const schedule = section({
  timeZone,
  hours,
  days: listOf(oneOf(WEEKDAYS))
    .refine((days) => days.length > 0, 'must name a day')
    .default(WEEKDAYS.slice(1, 6)),
  holidays: listOf(date).default([]),
  halfDays: section({ dates: listOf(date), hours }).optional(),
});
