import { LoginRefused, messageOf } from './kafka-error';
import type { ClientCredentials } from './settings';

/** Less than a connection is given, so that the error names the right server. */
const TOKEN_TIMEOUT_MILLIS = 4000;
/** An answer serves everyone who asks within this time, so that a storm of connections is one request. */
const SHARED_MILLIS = 1000;
/** Where the answer does not say, and the most that it is believed. */
const LIFE_SECONDS = { unstated: 60, most: 3600 };
/** A connection logs in again 10 s before its token ends, and must then be given a later one. */
const MARGIN_MILLIS = 15_000;

interface Token {
  value: string;
  /** By `performance.now`. */
  halfLife: number;
  usableUntil: number;
}

const byCredentials = new WeakMap<ClientCredentials, AccessTokens>();

/** Tokens by OAuth 2's client credentials grant. One that is in use is replaced ahead of need. */
export class AccessTokens {
  private held: Token | null = null;
  private asking: Promise<Token> | null = null;
  private timer: NodeJS.Timeout | null = null;

  private constructor(private readonly credentials: ClientCredentials) {}

  static of(credentials: ClientCredentials): AccessTokens {
    const tokens = byCredentials.get(credentials) ?? new AccessTokens(credentials);
    byCredentials.set(credentials, tokens);
    return tokens;
  }

  async current(): Promise<string> {
    const token = this.held !== null && performance.now() < this.held.usableUntil ? this.held : await this.renew();
    const renewAhead = (): void => {
      this.timer = null;
      // If it fails, whoever needs the next token asks again, and hears why.
      this.renew().catch(() => undefined);
    };
    this.timer ??= setTimeout(renewAhead, Math.max(0, token.halfLife - performance.now())).unref();
    return token.value;
  }

  /** A broker has refused it, perhaps because the issuer has new keys. */
  forget(): void {
    this.held = null;
  }

  private renew(): Promise<Token> {
    return (this.asking ??= requestToken(this.credentials)
      .then((token) => (this.held = token))
      .finally(() => setTimeout(() => (this.asking = null), SHARED_MILLIS).unref()));
  }
}

async function requestToken({ tokenUrl, clientId, clientSecret, scope }: ClientCredentials): Promise<Token> {
  const issuer = `the token endpoint at ${new URL(tokenUrl).host}`;
  const login = `${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`;
  const asked = performance.now();
  const response = await fetch(tokenUrl, {
    method: 'POST',
    headers: { accept: 'application/json', authorization: `Basic ${btoa(login)}` },
    body: new URLSearchParams({ grant_type: 'client_credentials', ...(scope ? { scope } : {}) }),
    redirect: 'error',
    signal: AbortSignal.timeout(TOKEN_TIMEOUT_MILLIS),
  }).catch((error: Error) => {
    throw new Error(`cannot reach ${issuer}: ${messageOf(error.cause ?? error)}`);
  });
  const answer = ((await response.json().catch(() => null)) ?? {}) as Record<string, unknown>;
  const { access_token: value, expires_in: seconds, error } = answer;
  if (!response.ok || typeof value !== 'string') {
    // Only the error's code, since its description may quote the secret.
    const code = /^[a-z_]{1,40}$/.exec(String(error ?? ''))?.[0];
    const text = `${issuer} gave no token: status ${response.status}${code ? `, ${code}` : ''}`;
    throw [400, 401, 403, 404].includes(response.status) ? new LoginRefused(text) : new Error(text);
  }
  const life = 1000 * Math.min(Number(seconds) || LIFE_SECONDS.unstated, LIFE_SECONDS.most);
  return { value, halfLife: asked + life / 2, usableUntil: asked + Math.max(life / 2, life - MARGIN_MILLIS) };
}
