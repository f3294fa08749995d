import { once } from 'node:events';
import { startGateway } from '@tickbridge/gateway';
import { pino } from 'pino';
import { WebSocket } from 'ws';
import { spawnCli } from '../support/cli';
import { until } from '../support/wait';

export async function getJson(url: string, path: string, headers = {}) {
  const response = await fetch(url + path, { headers });
  return { status: response.status, body: await response.json() };
}

const ready = (url: string) => until(async () => (await getJson(url, '/readyz')).body.ready, 'the gateway', 120_000);

/** In this process, so that a test can lower its limits. */
export async function openGateway(servers, options = {}) {
  const logged: string[] = [];
  const log = pino({}, { write: (line) => void logged.push(JSON.parse(line).msg) });
  const gateway = await startGateway({ servers, host: '127.0.0.1', port: 0, version: '1.2.3', log, ...options });
  await ready(gateway.url);
  return { ...gateway, logged };
}

export function serverFlags({ kafka, registry, redis, prefix }) {
  return ['--kafka', kafka.brokers.join(), '--registry', registry.url, '--redis', redis.url, '--prefix', prefix];
}

export async function spawnGateway(flags: string[], { port = 0, token = undefined, wait = true, env = {} } = {}) {
  const child = spawnCli(['gateway', ...flags, '--port', String(port)], {
    env: { TICKBRIDGE_GATEWAY_TOKEN: token, ...env },
  });
  const url = await until(() => /"url":"(.*?)"/.exec(child.output.stderr)?.[1], 'the gateway to listen');
  if (wait) await ready(url);
  return { child, url };
}

/** A client written from docs/gateway.md alone. `books` holds each subscription's book after each message. */
export async function connect(url: string, options = {}, protocols: string[] = []) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/v1/stream`, protocols, options);
  const messages = [];
  const books = {};
  const closed = new Promise((resolve) => socket.on('close', (code, why) => resolve({ code, reason: String(why) })));
  socket.on('message', (data) => {
    const message = JSON.parse(String(data));
    messages.push(message);
    const { id, type, marketSequence } = message;
    if (type === 'image') (books[id] ??= []).push(message.book);
    if (type !== 'update') return;
    const book = { ...books[id].at(-1), marketSequence, eventTime: message.eventTime };
    for (const [side, sign] of [
      ['bids', -1n],
      ['asks', 1n],
    ] as const) {
      const levels = new Map([...book[side], ...message[side]].map((level) => [level.price, level]));
      const rank = ({ price }) => (price === null ? -(2n ** 64n) : sign * BigInt(price));
      book[side] = [...levels.values()]
        .filter(({ quantity }) => quantity !== '0')
        .sort((a, b) => Number(rank(a) - rank(b)));
    }
    books[id].push(book);
  });
  await once(socket, 'open');
  socket.on('error', () => undefined);
  const send = (request) => socket.send(JSON.stringify(request));
  return {
    ...{ socket, messages, books, closed, send },
    subscribe: (id: string, instrumentId: string, more = {}) => send({ type: 'subscribe', id, instrumentId, ...more }),
    of: (type: string) => messages.filter((message) => message.type === type),
    answer: (id: string | null, type: string) =>
      until(() => messages.find((message) => message.id === id && message.type === type), `${type} for ${id}`),
    book: (id: string, passes = (book) => book.state === 'LIVE') =>
      until(() => books[id]?.slice(-1).find(passes), `a book for ${id} that passes ${passes}`, 120_000),
  };
}
