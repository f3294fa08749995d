import type { Config } from '@tickbridge/config';
import { destination, type DestinationStream, type Level, type Logger, pino, stdTimeFunctions } from 'pino';
import { FloodGate } from './flood-gate';

/** Hiding a shorter one would garble ordinary words, and so give it away. */
export const SHORTEST_HIDDEN_SECRET = 8;

type LogConfig = Pick<Config, 'logLevel' | 'kafka' | 'registry' | 'redis'>;

export interface ServiceLog {
  log: Logger;
  /** Says how many lines have been withheld. Call before the process ends. */
  flush(): void;
}

/** JSON lines, limited in rate. No message of ours has a secret, but a server's or a library's error may quote one. */
export function openLog(
  config: LogConfig,
  stream: DestinationStream = destination({ dest: process.stderr.fd, sync: true }),
): ServiceLog {
  const secrets = new Set(secretsOf(config));
  const hide = (text: string): string => {
    // A connection may still have one that has since been replaced.
    for (const secret of secretsOf(config)) secrets.add(secret);
    // Longest first, since one may hold another.
    const sorted = [...secrets].sort((one, other) => other.length - one.length);
    return sorted.reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text);
  };
  const options = {
    level: config.logLevel,
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
    // Clients hang the failed request on an error, credentials and all, so only these parts of it are kept.
    serializers: {
      err: (error: unknown) =>
        error instanceof Error
          ? { type: error.name, message: hide(error.message), stack: hide(error.stack ?? '') }
          : { message: hide(String(error)) },
    },
  };
  const unlimited = pino(options, stream);
  const gate = new FloodGate((level, last, withheld) =>
    unlimited[unlimited.levels.labels[level] as Level]({ withheld }, last),
  );
  const log = pino(
    {
      ...options,
      hooks: {
        logMethod(given, write, level) {
          const parts = given.map((part) => (typeof part === 'string' ? hide(part) : part)) as typeof given;
          const text = String(parts.find((part) => typeof part === 'string'));
          if (config.logLevel === 'debug' || gate.admits(level, text)) write.apply(this, parts);
        },
      },
    },
    stream,
  );
  return { log, flush: () => gate.endWindow() };
}

function secretsOf({ kafka, registry, redis }: LogConfig): string[] {
  const inUrl = redis ? new URL(redis.url) : undefined;
  const auth = registry?.auth;
  const sasl: Partial<Record<'mechanism' | 'password' | 'token' | 'clientSecret', string>> = kafka?.sasl ?? {};
  return [
    sasl.password,
    sasl.token,
    sasl.clientSecret,
    auth?.password,
    auth && Buffer.from(`${auth.username}:${auth.password}`).toString('base64'),
    redis?.password,
    inUrl?.password,
    inUrl && decodeURIComponent(inUrl.password),
    inUrl?.searchParams.get('sentinelPassword'),
    ...[kafka, registry, redis].flatMap((server) => [server?.ssl?.key, server?.ssl?.passphrase]),
  ].filter((secret): secret is string => (secret?.length ?? 0) >= SHORTEST_HIDDEN_SECRET);
}
