import { type Clock, DAY, MILLISECOND, SECOND } from '../clock';
import type { Random } from '../random';

/** When each part of one trading day begins. */
export interface DayPlan {
  /** Days since 1970. */
  day: number;
  start: number;
  reference: number;
  books: number;
  call: number;
  open: number;
  closingCall: number;
  close: number;
  evening: number;
  night: number;
}

export interface Calendar {
  start: number;
  /** Of continuous trading each day. Infinity trades until just before midnight UTC, and opens again at midnight. */
  durationSeconds: number;
  days: number;
  eveningSeconds: number;
  instruments: number;
}

const CALL = 1500 * MILLISECOND;
/** What each instrument adds to a step of the morning, so that one step has left the exchange before the next. */
const MICROS_PER_INSTRUMENT = 100;

export function* planDays(calendar: Calendar): Generator<DayPlan, void> {
  const step = 500 * MILLISECOND + calendar.instruments * MICROS_PER_INSTRUMENT;
  const endless = calendar.durationSeconds === Infinity;
  const closing = CALL + step + calendar.eveningSeconds * SECOND;
  let { start } = calendar;
  let day = Math.floor(start / DAY);
  for (let count = 0; endless || count < calendar.days; count++, day++) {
    const open = start + 3 * step + CALL;
    // Too near midnight for a whole session: these last seconds already belong to tomorrow's.
    if (endless && open + closing + 2 * SECOND > (day + 1) * DAY) day++;
    const closingCall = endless ? (day + 1) * DAY - SECOND - closing : open + calendar.durationSeconds * SECOND;
    const close = closingCall + CALL;
    const morning = { start, reference: start + step, books: start + 2 * step, call: start + 3 * step };
    yield { day, ...morning, open, closingCall, close, evening: close + step, night: closingCall + closing };
    start = endless ? (day + 1) * DAY : start + DAY;
  }
}

/** Calls `restart` about every so many seconds while the market is open, until it returns false. */
export function planRestarts(
  clock: Clock,
  random: Random,
  plan: DayPlan,
  seconds: number,
  restart: () => boolean,
): void {
  const planFrom = (from: number): void => {
    const time = from + seconds * SECOND * (0.9 + 0.2 * random.fraction());
    if (time < plan.close) clock.at(time, () => restart() && planFrom(time));
  };
  planFrom(plan.call);
}
