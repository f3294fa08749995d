import type { Problem } from './config-error';
import type { Config } from './schema';

type Registry = NonNullable<Config['registry']>;

/** Moves a user and password out of the URL, which messages quote. Those in `auth` win. */
export function withoutUrlCredentials(registry: Registry): Registry {
  const url = new URL(registry.url);
  if (url.username === '' && url.password === '') return registry;
  const auth = { username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) };
  url.username = url.password = '';
  return { ...registry, url: url.href, auth: registry.auth ?? auth };
}

/** The URL's scheme decides whether TLS is used, so `ssl` beside a plain one would send passwords in the clear. */
export function findUnusedTls(config: Pick<Config, 'registry' | 'redis'>): Problem[] {
  return (['registry', 'redis'] as const).flatMap((name) => {
    const server = config[name];
    const scheme = name === 'registry' ? 'https://' : 'rediss://';
    if (server?.ssl === undefined || server.url.startsWith(scheme)) return [];
    return [{ path: [name, 'url'], cause: `must start with ${scheme}, since ${name}.ssl is set` }];
  });
}
