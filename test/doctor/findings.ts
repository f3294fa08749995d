import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding } from '@tickbridge/doctor';
import { servers, uniquePrefix } from '../support/servers';

/** A config for this run's servers under a new prefix, but for what `settings` replaces. */
export function writeConfig(directory: string, settings: object) {
  const { kafka, registry, redis } = servers();
  const shared = { kafka: { brokers: [kafka], partitions: 1 }, registry: { url: registry }, redis: { url: redis } };
  const path = join(directory, 'config.yaml');
  writeFileSync(path, JSON.stringify({ ...shared, prefix: uniquePrefix(), ...settings }));
  return path;
}

/** A line for each finding, as in "fault lines: what is wrong -> the remedy". */
export function linesOf(findings: Finding[]) {
  return findings.map(({ level, check, text, remedy }) => `${level} ${check}: ${text}${remedy ? ` -> ${remedy}` : ''}`);
}

export const matching = (...patterns: RegExp[]) => patterns.map((pattern) => expect.stringMatching(pattern));
