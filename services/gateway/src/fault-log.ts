import type { Logger } from 'pino';

const QUIET_MILLIS = 30_000;

/** `subject` is one of a fixed few. */
export type Report = (subject: string, error: unknown) => void;

/** Logs one fault of each subject in 30 s, since an outage fails every retry of every book. */
export function faultLog(log: Logger): Report {
  const subjects = new Map<string, { quietUntil: number; suppressed: number }>();
  return (subject, error) => {
    const last = subjects.get(subject);
    const now = performance.now();
    if (last !== undefined && now < last.quietUntil) {
      last.suppressed++;
      return;
    }
    subjects.set(subject, { quietUntil: now + QUIET_MILLIS, suppressed: 0 });
    log.warn({ subject, suppressed: last?.suppressed }, error instanceof Error ? error.message : String(error));
  };
}
