import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { z } from 'zod';
import { ConfigError, type Problem } from './config-error';
import { findOverlaps } from './overlaps';
import { type Config, configSchema, type IngestConfig } from './schema';
import { type Environment, substitute } from './variables';
import { whyUnreadable, YamlSource } from './yaml-source';

/**
 * Reads a config in which every section is optional. Paths in it are taken from its folder, and TLS files are replaced
 * by their content. Throws a `ConfigError`.
 */
export function loadConfig(file: string, environment: Environment = process.env): Config {
  const source = new YamlSource(file);
  const written = source.data();
  if (written === null) throw new ConfigError(`${file}: the file holds no settings`);
  const problems: Problem[] = [];
  const data = substitute(written, environment, problems);
  if (problems.length > 0) throw source.errorOf(problems);
  const parsed = configSchema.safeParse(data, { reportInput: true });
  if (!parsed.success) throw source.errorOf(parsed.error.issues.flatMap(problemsOf));
  const config = parsed.data;
  const folder = dirname(file);
  problems.push(...findOverlaps(config.channels), ...readTlsFiles(config, folder));
  if (problems.length > 0) throw source.errorOf(problems);
  return { ...config, standingData: config.standingData.map((path) => resolve(folder, path)) };
}

/** Reads a config that has all that the live service needs. */
export function loadIngestConfig(file: string, environment: Environment = process.env): IngestConfig {
  const config = loadConfig(file, environment);
  const { kafka, registry, channels } = config;
  if (kafka !== undefined && registry !== undefined && channels.length > 0) return { ...config, kafka, registry };
  const missing = Object.entries({ kafka, registry, channels: channels.at(0) }).filter(([, value]) => !value);
  throw new ConfigError(missing.map(([key]) => `${file}: ${key}: is missing, and ingest needs it`).join('\n'));
}

function problemsOf(issue: z.core.$ZodIssue): Problem[] {
  const { path, message } = issue;
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => ({ path: [...path, key], cause: message }));
  if (issue.code !== 'invalid_type') return [{ path, cause: message }];
  if (issue.input === undefined) return [{ path, cause: 'is missing' }];
  if (issue.input === null) return [{ path, cause: 'has no value: give it one, or leave the key out' }];
  return [{ path, cause: issue.expected === 'array' ? 'must be a list' : message }];
}

function readTlsFiles({ kafka }: Config, folder: string): Problem[] {
  const ssl = kafka?.ssl;
  const problems: Problem[] = [];
  if (ssl === undefined) return problems;
  if ((ssl.cert === undefined) !== (ssl.key === undefined)) {
    problems.push({ path: ['kafka', 'ssl'], cause: 'cert and key go together' });
  }
  for (const key of ['ca', 'cert', 'key'] as const) {
    const value = ssl[key];
    if (value === undefined || value.includes('-----BEGIN ')) continue;
    try {
      ssl[key] = readFileSync(resolve(folder, value), 'utf8');
    } catch (error) {
      problems.push({ path: ['kafka', 'ssl', key], cause: `must be PEM text or a file: ${whyUnreadable(error)}` });
    }
  }
  return problems;
}
