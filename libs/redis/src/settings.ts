import type { ConnectionOptions } from 'node:tls';

export interface RedisSettings {
  /**
   * `redis[s]://[user:password@]host[:port][/db]`. With `?sentinel=host:port`, once for each sentinel, the host is the
   * master's name. With `?cluster`, it is a node of a cluster, and each `cluster=host:port` is another.
   */
  readonly url: string;
  /** In place of the URL's. */
  readonly username?: string;
  readonly password?: string;
  /** Turns TLS on, as `rediss` does, and may give a private authority (`ca`) and a client's `cert` and `key`. */
  readonly ssl?: ConnectionOptions;
}

/** The URL without its credentials, for messages. */
export function describeRedis({ url }: RedisSettings): string {
  return `Redis at ${parseUrl(url).host}`;
}

export function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (url === null || !/^rediss?:$/.test(url.protocol) || url.host === '' || !/^\/?\d*$/.test(url.pathname)) {
    throw new Error('the Redis URL must have the form redis[s]://[user:password@]host[:port][/db]');
  }
  return url;
}

export function addressOf(node: string, defaultPort: number): { host: string; port: number } {
  const { hostname, port } = parseUrl(`redis://${node}`);
  return { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || defaultPort) };
}
