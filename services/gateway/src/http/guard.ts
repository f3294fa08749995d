import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { Refusal } from '../api/refusal';

/** A browser cannot set a WebSocket's headers, so it offers the token as a subprotocol. A URL would be logged. */
const TOKEN_PROTOCOL = /(?:^|,)\s*bearer\.([\w-]+)/;

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[|\]$/g, '');
  const family = isIP(bare);
  return family === 0 ? bare === 'localhost' : LOOPBACK.check(bare, family === 4 ? 'ipv4' : 'ipv6');
}

function urlOf(text: string): URL | null {
  return URL.canParse(text) ? new URL(text) : null;
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/** Who may read. */
export class Guard {
  /** Whether the gateway listens on loopback alone. Assumed until it knows. */
  loopback = true;
  private readonly token: Buffer | null;

  constructor(
    token: string | undefined,
    private readonly allowedHosts: readonly string[],
  ) {
    this.token = token === undefined ? null : digest(token);
  }

  /** Any web page may open a WebSocket to us, or point its own name at 127.0.0.1. Origin shows one, Host the other. */
  checkCaller({ host = '', origin }: IncomingHttpHeaders): void {
    const asked = urlOf(`http://${host}`);
    if (this.loopback && !(asked && (isLoopback(asked.hostname) || this.allows(asked)))) {
      throw new Refusal('forbidden', 'the Host header is not a loopback name; behind a proxy, give --allow-host');
    }
    if (origin === undefined) return;
    const page = urlOf(origin);
    if (page === null || (page.host !== urlOf(`${page.protocol}//${host}`)?.host && !this.allows(page))) {
      throw new Refusal('forbidden', 'pages from another origin may not read the gateway');
    }
  }

  checkToken(headers: IncomingHttpHeaders): void {
    if (this.token === null) return;
    const offered = TOKEN_PROTOCOL.exec(headers['sec-websocket-protocol'] ?? '')?.[1];
    const given =
      /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ?? Buffer.from(offered ?? '', 'base64url').toString();
    if (!timingSafeEqual(digest(given), this.token)) {
      throw new Refusal('unauthorized', 'give the token, as "Authorization: Bearer TOKEN"');
    }
  }

  private allows({ host }: URL): boolean {
    return this.allowedHosts.includes(host);
  }
}
