import websocket from '@fastify/websocket';
import { fastify, type FastifyInstance, type FastifyReply } from 'fastify';
import type { WebSocket } from 'ws';
import { HTTP_STATUS, problemOf, Refusal } from '../api/refusal';
import type { Report } from '../fault-log';
import type { Limits } from '../limits';
import type { MarketView } from '../market/market-view';
import { StreamClient } from '../stream/stream-client';
import type { Guard } from './guard';
import { describeApi, STREAM_PATH } from './openapi';
import { readPageFiles } from './page-files';
import { routesOf } from './routes';

const REQUEST_MILLIS = 10_000;
const CLOSE = { goingAway: 1001, tryLater: 1013 };
/** How long a client has to answer our close. */
const CLOSE_MILLIS = 1000;
const PROBES = ['/healthz', '/readyz'];

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; " +
    "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

export interface ServerParts {
  market: MarketView;
  guard: Guard;
  limits: Limits;
  report: Report;
  version: string;
}

export async function createServer({ market, guard, limits, report, version }: ServerParts): Promise<FastifyInstance> {
  const refuse = (error: unknown, reply: FastifyReply): void => {
    const problem = problemOf(error, (fault) => report('request', fault));
    if (problem.code === 'unauthorized') reply.header('www-authenticate', 'Bearer');
    void reply.code(HTTP_STATUS[problem.code]).send(problem);
  };
  const app = fastify({
    requestTimeout: REQUEST_MILLIS,
    connectionTimeout: 3 * REQUEST_MILLIS,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 1024 },
    frameworkErrors: (_error, _request, reply) => refuse(new Refusal('bad_request', 'the URL is malformed'), reply),
  });
  app.server.maxConnections = limits.connections;

  const clients = new Set<WebSocket>();
  const options = {
    maxPayload: limits.requestBytes,
    closeTimeout: CLOSE_MILLIS,
    // Never the one that holds the token.
    handleProtocols: (offered: Set<string>) => offered.has('tickbridge') && 'tickbridge',
  };
  await app.register(websocket, {
    options,
    // ws has already sent the close code that says why.
    errorHandler: (error) => report('client', `dropped a client: ${error.message}`),
    preClose: async () => clients.forEach((socket) => socket.close(CLOSE.goingAway, 'the gateway is stopping')),
  });

  // The page and the description hold no data, and the page must load to ask for the token.
  const pageFiles = readPageFiles();
  const open = new Set(['/openapi.json', ...pageFiles.map(({ path }) => path)]);
  app.addHook('onRequest', async ({ headers, method, routeOptions: { url = '' } }, reply) => {
    reply.headers(HEADERS);
    if (PROBES.includes(url)) return;
    guard.checkCaller(headers);
    if (!open.has(url)) guard.checkToken(headers);
    if (method !== 'GET' && method !== 'HEAD') throw new Refusal('bad_request', 'the gateway is read-only: use GET');
  });
  app.setErrorHandler((error, _request, reply) => refuse(error, reply));
  app.setNotFoundHandler((_request, reply) =>
    refuse(new Refusal('not_found', 'no such path: see /openapi.json'), reply),
  );

  const routes = routesOf(market, () => clients.size);
  const description = describeApi(routes, version);
  for (const { path, handle } of routes) {
    app.get(path.replace(/\{(\w+)\}/, ':$1'), ({ query, params }) => handle(query, params));
  }
  for (const { path, type, bytes } of pageFiles) app.get(path, (_request, reply) => reply.type(type).send(bytes));
  app.get('/openapi.json', async () => description);
  app.get('/healthz', async () => 'ok\n');
  app.get('/readyz', (_request, reply) => {
    const readiness = market.readiness();
    return reply.code(readiness.ready ? 200 : 503).send(readiness);
  });
  app.route({
    method: 'GET',
    url: STREAM_PATH,
    handler: (_request, reply) => refuse(new Refusal('bad_request', 'this path is a WebSocket'), reply),
    wsHandler: (socket, request) => {
      if (clients.size >= limits.clients) {
        return socket.close(CLOSE.tryLater, `the gateway has ${limits.clients} clients, which is its limit`);
      }
      clients.add(socket);
      socket.on('close', () => clients.delete(socket));
      new StreamClient({ socket, wire: request.raw.socket }, market, limits, report);
    },
  });
  return app;
}
