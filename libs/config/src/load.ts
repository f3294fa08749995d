import { dirname, resolve } from 'node:path';
import type { z } from 'zod';
import { ConfigError, type Problem } from './config-error';
import { expandShortLines, fillInterfaces } from './lines';
import { findOverlaps } from './overlaps';
import { renewSecrets } from './renewed-secrets';
import { type Config, configSchema, type IngestConfig } from './schema';
import { findUnusedTls, withoutUrlCredentials } from './server-urls';
import { readTlsFiles } from './tls-files';
import { unknownKey } from './unknown-key';
import { type Environment, substitute, type Surroundings } from './variables';
import { YamlSource } from './yaml-source';

/**
 * Reads a config in which every section is optional. Paths in it are taken from its folder, and TLS files are replaced
 * by their content, which `renewSecrets` keeps current. Throws a `ConfigError`.
 */
export function loadConfig(file: string, environment: Environment = process.env): Config {
  const source = new YamlSource(file);
  const written = source.data();
  if (written === null) throw new ConfigError(`${file}: the file holds no settings`);
  const around = { environment, folder: resolve(dirname(file)) };
  const config = configOf(written, source, around);
  renewSecrets(config, (server) =>
    configOf({ [server]: (written as Record<string, unknown>)[server] }, source, around),
  );
  return config;
}

function configOf(written: unknown, source: YamlSource, around: Surroundings): Config {
  const problems: Problem[] = [];
  const { folder } = around;
  const data = substitute(written, around, problems);
  if (problems.length === 0) problems.push(...expandShortLines(data));
  if (problems.length > 0) throw source.errorOf(problems);
  const parsed = configSchema.safeParse(data, { reportInput: true });
  if (!parsed.success) throw source.errorOf(parsed.error.issues.flatMap(problemsOf));
  const config = parsed.data;
  if (config.registry) config.registry = withoutUrlCredentials(config.registry);
  problems.push(
    ...fillInterfaces(config),
    ...findOverlaps(config.channels),
    ...findUnusedTls(config),
    ...readTlsFiles(config, folder),
  );
  if (problems.length > 0) throw source.errorOf(problems);
  for (const files of [config.spool, config.record]) if (files) files.directory = resolve(folder, files.directory);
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
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => unknownKey(path, key, message));
  if (issue.code !== 'invalid_type') return [{ path, cause: message }];
  if (issue.input === undefined) return [{ path, cause: 'is missing' }];
  if (issue.input === null) return [{ path, cause: 'has no value: give it one, or leave the key out' }];
  return [{ path, cause: issue.expected === 'array' ? 'must be a list' : message }];
}
