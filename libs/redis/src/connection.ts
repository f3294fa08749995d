import { isIP } from 'node:net';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { addressOf, parseUrl, type RedisSettings } from './settings';

/** A server that says nothing for this long, with a command unanswered, counts as down. */
const TIMEOUT_MILLIS = 5000;
const REDIS_PORT = 6379;
const SENTINEL_PORT = 26379;

export type RedisClient = Redis | Cluster;

/** ioredis hangs the failed command on an error, and that may be AUTH with its password: pass on only `reasonFor`. */
type ClientError = Error & { code?: string; command?: { name: string } };

/**
 * One connection, which neither queues nor repeats a command, and ends at its first failure. Its user opens another,
 * with the password and certificates that the settings have by then.
 */
export class RedisConnection {
  /** ioredis rejects with "Connection is closed", and gives the cause only as an event. */
  private cause: ClientError | null = null;

  private constructor(readonly redis: RedisClient) {
    for (const event of ['error', 'node error']) redis.on(event, (error: ClientError) => (this.cause ??= error));
  }

  /** Rejects with the bare reason. One that is `lasting` ends when the sentinels name another master. */
  static async open(settings: RedisSettings, { lasting = false } = {}): Promise<RedisConnection> {
    const connection = new RedisConnection(createClient(settings, lasting));
    const { redis } = connection;
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(new Error('it is not ready')), 2 * TIMEOUT_MILLIS);
        // After a refused SELECT, ioredis says only this, and carries on in database 0.
        redis.once('error', reject);
        redis.connect().then(resolve, reject);
      });
    } catch (error) {
      connection.close();
      // eslint-disable-next-line preserve-caught-error -- see ClientError
      throw new Error(explain(connection.cause ?? (error as ClientError)));
    } finally {
      clearTimeout(timer);
    }
    // One seed of a cluster may have failed.
    connection.cause = null;
    return connection;
  }

  get isOpen(): boolean {
    return this.redis.status === 'ready';
  }

  /** Why a command failed, fit for a log. */
  reasonFor(error: unknown): string {
    return explain((this.isOpen ? null : this.cause) ?? (error as ClientError));
  }

  close(): void {
    this.redis.disconnect();
  }
}

function explain({ message, code, command }: ClientError): string {
  // Redis quotes the arguments of a command that it does not know, which may be AUTH.
  const said = (message || (code ?? 'no answer')).replace(/, with args beginning with.*|\.$/s, '');
  if (/^(MOVED|CROSSSLOT) |not allowed in cluster mode/.test(said)) {
    return `it is a cluster, so its URL must end with ?cluster and name no database (${said})`;
  }
  if (said.includes('cluster support disabled')) return `it is no cluster, so its URL must not have ?cluster (${said})`;
  return command?.name === 'select' ? `it refuses to SELECT the database in its URL (${said})` : said;
}

function createClient(settings: RedisSettings, lasting: boolean): RedisClient {
  const url = parseUrl(settings.url);
  const never = (): null => null;
  const tls = settings.ssl ? { ...settings.ssl } : url.protocol === 'rediss:' ? {} : undefined;
  const db = Number(url.pathname.slice(1));
  const queueing = { lazyConnect: true, enableOfflineQueue: false };
  const options = {
    username: settings.username ?? (decodeURIComponent(url.username) || undefined),
    password: settings.password ?? (decodeURIComponent(url.password) || undefined),
    tls,
    protocol: 2,
    connectTimeout: TIMEOUT_MILLIS,
    socketTimeout: TIMEOUT_MILLIS,
    commandTimeout: 2 * TIMEOUT_MILLIS,
    disconnectTimeout: 0,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
  } satisfies RedisOptions;

  if (url.searchParams.has('cluster')) {
    if (db !== 0) throw new Error('a cluster has only database 0, so its URL must name no other');
    const seeds = [url.host, ...url.searchParams.getAll('cluster').filter(Boolean)];
    return new Cluster(
      seeds.map((node) => addressOf(node, REDIS_PORT)),
      {
        ...queueing,
        redisOptions: options,
        clusterRetryStrategy: never,
        // A failed check gives no cause, whereas a command's answer does.
        enableReadyCheck: false,
        // ioredis would put each name's address in its place, which no certificate has.
        ...(tls && { dnsLookup: (host, found) => found(null, host) }),
      },
    );
  }

  const single = { ...options, ...queueing, db, retryStrategy: never } satisfies RedisOptions;
  const sentinels = url.searchParams.getAll('sentinel').map((node) => addressOf(node, SENTINEL_PORT));
  if (sentinels.length === 0) {
    const { host, port } = addressOf(url.host, REDIS_PORT);
    // Node sends no server name unless told, and hosted Redis routes by it.
    return new Redis({ ...single, host, port, tls: tls && { ...(isIP(host) === 0 && { servername: host }), ...tls } });
  }
  return new Redis({
    ...single,
    sentinels,
    name: url.hostname,
    sentinelPassword: url.searchParams.get('sentinelPassword') ?? undefined,
    sentinelTLS: tls,
    enableTLSForSentinelMode: tls !== undefined,
    sentinelRetryStrategy: never,
    sentinelCommandTimeout: TIMEOUT_MILLIS,
    failoverDetector: lasting,
  });
}
