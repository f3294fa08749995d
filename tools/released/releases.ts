import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { GoldenRecord, Schema } from './golden-records';
import type { RedisValues } from './golden-redis';

export const RELEASES_DIRECTORY = join(__dirname, '../../test/released');

/** What one release promised its consumers. */
export interface Release {
  schemas: Record<string, Schema>;
  records: Record<string, GoldenRecord[]>;
  redis: RedisValues;
}

/** Oldest first. */
export function releaseNumbers(directory: string): number[] {
  const names = existsSync(directory) ? readdirSync(directory).filter((name) => /^\d+$/.test(name)) : [];
  return names.map(Number).sort((a, b) => a - b);
}

export function readRelease(directory: string, number: number): Release {
  const read = <T>(name: string): T => JSON.parse(readFileSync(join(directory, `${number}`, name), 'utf8')) as T;
  const records = read<Release['records']>('records.json');
  const schemas = Object.fromEntries(Object.keys(records).map((topic) => [topic, read<Schema>(`${topic}.avsc`)]));
  return { schemas, records, redis: read('redis.json') };
}

export function writeRelease(directory: string, number: number, { schemas, records, redis }: Release): void {
  const folder = join(directory, `${number}`);
  const write = (name: string, value: unknown): void =>
    writeFileSync(join(folder, name), `${JSON.stringify(value, null, 2)}\n`);
  mkdirSync(folder, { recursive: true });
  for (const [topic, schema] of Object.entries(schemas)) write(`${topic}.avsc`, schema);
  write('records.json', records);
  write('redis.json', redis);
}
