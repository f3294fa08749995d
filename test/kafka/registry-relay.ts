import { once } from 'node:events';
import { createServer, type IncomingMessage, request } from 'node:http';
import type { AddressInfo } from 'node:net';

type Answer = { status: number; body: object } | null;

/** Stands before a registry on loopback, and gives those answers itself that `answer` has. */
export async function registryRelay(registry: string, answer: (asked: IncomingMessage) => Answer) {
  const url = new URL(registry);
  const server = createServer((asked, near) => {
    const own = answer(asked);
    if (own !== null)
      return void near.writeHead(own.status, { 'content-type': 'application/json' }).end(JSON.stringify(own.body));
    const { method, headers, url: path } = asked;
    asked.pipe(request(url, { method, headers, path }, (far) => far.pipe(near.writeHead(far.statusCode, far.headers))));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${url.pathname}`,
    stop: () => void server.close().closeAllConnections(),
  };
}
