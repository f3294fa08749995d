export const CHECKS = [
  'interfaces',
  'buffers',
  'memberships',
  'rp_filter',
  'lines',
  'clock',
  'reference',
  'kafka',
  'topics',
  'registry',
  'redis',
  'storage',
  'http',
  'problems',
] as const;

export type Check = (typeof CHECKS)[number];

/**
 * With a `fault`, ingest will not start, not be ready, or miss data. With a `warning` it works, but less well than it
 * should, or may have a fault that cannot be proved now. `unknown` says why a check had nothing to go on.
 */
export type Verdict =
  | { level: 'ok' | 'unknown'; text: string; remedy: null }
  | { level: 'warning' | 'fault'; text: string; remedy: string };

export type Finding = { check: Check } & Verdict;

export const ok = (text: string): Verdict => ({ level: 'ok', text, remedy: null });
export const unknown = (text: string): Verdict => ({ level: 'unknown', text, remedy: null });
export const warning = (text: string, remedy: string): Verdict => ({ level: 'warning', text, remedy });
export const fault = (text: string, remedy: string): Verdict => ({ level: 'fault', text, remedy });

/** The problems, or else the one line that says there are none. */
export function orElse(problems: Verdict[], allWell: string): Verdict[] {
  return problems.length > 0 ? problems : [ok(allWell)];
}
