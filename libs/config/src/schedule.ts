import { formatDay, MILLIS_PER_DAY } from '@tickbridge/events';
import type { Config } from '.';
import { WEEKDAYS } from './schedule-keys';

type Settings = NonNullable<Config['schedule']>;

const MINUTES_PER_DAY = 24 * 60;
/** How far back the last session is looked for. */
const LONGEST_CLOSURE_DAYS = 366;

/** When the feed should be running. It bears on alerts and readiness, and never on what is published. */
export class Schedule {
  private readonly format: Intl.DateTimeFormat;

  constructor(private readonly settings: Settings) {
    const [year, month, day, hour, minute] = Array<'numeric'>(5).fill('numeric');
    const { timeZone } = settings;
    this.format = new Intl.DateTimeFormat('en', { timeZone, hourCycle: 'h23', year, month, day, hour, minute });
  }

  /** The local day, in days since 1970, if the market is open at this time. Otherwise null. */
  sessionAt(millis: number): number | null {
    const { day, minute } = this.local(millis);
    const hours = this.hoursOf(day);
    return hours !== null && minute >= hours.open && minute < hours.close ? day : null;
  }

  /** Whether a file was written before the last session closed, and so cannot be the present one's. */
  isOutdated(modifiedMillis: number, session: number): boolean {
    const { day, minute } = this.local(modifiedMillis);
    for (let last = session - 1; last >= session - LONGEST_CLOSURE_DAYS; last--) {
      const hours = this.hoursOf(last);
      if (hours !== null) return (day - last) * MINUTES_PER_DAY + minute < hours.close;
    }
    return false;
  }

  private hoursOf(day: number): Settings['hours'] | null {
    const { days, holidays, halfDays, hours } = this.settings;
    const isNamed = (date: string): boolean => formatDay(day).endsWith(date);
    if (!days.includes(WEEKDAYS[new Date(day * MILLIS_PER_DAY).getUTCDay()]) || holidays.some(isNamed)) return null;
    return halfDays?.dates.some(isNamed) ? halfDays.hours : hours;
  }

  private local(millis: number): { day: number; minute: number } {
    const parts = this.format.formatToParts(millis).map(({ type, value }) => [type, Number(value)] as const);
    const { year, month, day, hour, minute } = Object.fromEntries(parts);
    return { day: Date.UTC(year, month - 1, day) / MILLIS_PER_DAY, minute: hour * 60 + minute };
  }
}
