import { type IngestConfig, Schedule } from '@tickbridge/config';
import { MILLIS_PER_DAY } from '@tickbridge/events';

export interface Calendar {
  /** Null without a schedule. */
  isOpen: boolean | null;
  /** Whether a standing-data file written at this time cannot be the present session's. */
  isOutdated(modifiedMillis: number): boolean;
}

/** During a session, it judges as ingest's alerts do. */
export function calendarOf({ schedule: settings }: IngestConfig): Calendar {
  const now = Date.now();
  const schedule = settings && new Schedule(settings);
  const session = schedule?.sessionAt(now) ?? null;
  return {
    isOpen: schedule ? session !== null : null,
    isOutdated: (modified) =>
      schedule && session !== null ? schedule.isOutdated(modified, session) : now - modified > MILLIS_PER_DAY,
  };
}
