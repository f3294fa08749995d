import { generateKeyPairSync, sign } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { LOOPBACK } from '../../../deploy/local-stack';

export const CLIENT = { clientId: 'feed', clientSecret: 'hush-oauth:@/%#+', scope: 'kafka' };
export const AUDIENCE = 'kafka';
export const TOKEN_SECONDS = 24;

const encoded = (part: object) => Buffer.from(JSON.stringify(part)).toString('base64url');

/** An OAuth 2 server with one client, after RFC 6749 section 4.4. Its tokens are signed, and the broker checks them. */
export async function startIssuer() {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const keys = [{ ...publicKey.export({ format: 'jwk' }), kid: '1', alg: 'RS256', use: 'sig' }];
  const tokenFor = (seconds: number, aud = AUDIENCE) => {
    const iat = Math.floor(Date.now() / 1000);
    const signed = `${encoded({ alg: 'RS256', kid: '1' })}.${encoded({ sub: 'feed', aud, iat, exp: iat + seconds })}`;
    return `${signed}.${sign('sha256', Buffer.from(signed), privateKey).toString('base64url')}`;
  };
  const server = createServer(async (request, response) => {
    const answer = (status: number, body: object) => response.writeHead(status).end(JSON.stringify(body));
    if (request.url === '/keys') return answer(200, { keys });
    const form = new URLSearchParams(await text(request));
    const login = atob(request.headers.authorization?.replace('Basic ', '') ?? '').split(':');
    const [id, secret] = login.map(decodeURIComponent);
    if (id !== CLIENT.clientId || secret !== CLIENT.clientSecret) return answer(401, { error: 'invalid_client' });
    if (form.get('grant_type') !== 'client_credentials') return answer(400, { error: 'unsupported_grant_type' });
    if (form.get('scope') !== CLIENT.scope) return answer(400, { error: 'invalid_scope' });
    return answer(200, { access_token: tokenFor(TOKEN_SECONDS), token_type: 'Bearer', expires_in: TOKEN_SECONDS });
  }).listen(0, LOOPBACK);
  await once(server, 'listening');
  const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`;
  const stop = () => void server.close().closeAllConnections();
  return { tokenUrl: `${url}/token`, keysUrl: `${url}/keys`, tokenFor, stop };
}
