/* eslint-disable @typescript-eslint/no-require-imports -- kafkajs ships no types for these modules. */
import type { Socket } from 'node:net';
import { KafkaError } from './kafka-error';

// Every reach below kafkajs's public API is in this file. The package is pinned to one version for that reason.

export type ApiName =
  | 'AddPartitionsToTxn'
  | 'CreateTopics'
  | 'DescribeConfigs'
  | 'DescribeProducers'
  | 'EndTxn'
  | 'Fetch'
  | 'GroupCoordinator'
  | 'InitProducerId'
  | 'ListOffsets'
  | 'Metadata'
  | 'Produce';

export interface Exchange {
  request: { apiKey: number; apiVersion: number; encode(): Promise<{ buffer: Buffer }> };
  response: { decode(payload: Buffer): Promise<unknown> };
}

interface Connection {
  socket: Socket;
  /** Does nothing unless SASL is on and its session is due for renewal. */
  authenticate(): Promise<void>;
  nextCorrelationId(): number;
  requestQueue: {
    pending: unknown[];
    push(request: { entry: object; expectResponse: boolean; sendRequest(): void }): void;
    scheduleCheckPendingRequests(): void;
    destroy(): void;
  };
}

interface Broker {
  /** By API key. */
  versions: Record<number, unknown>;
  connect(): Promise<void>;
  lookupRequest(apiKey: number, definition: unknown): (parameters: object) => Exchange;
}

interface ConnectionOptions {
  host: string;
  port: number;
  clientId: string;
  sasl: unknown;
  connectionTimeout: number;
  socketFactory(options: { onConnect(): void }): Socket;
}

const BrokerClass: new (options: object) => Broker = require('kafkajs/src/broker');
const ConnectionPool: new (options: object) => { pool: Connection[] } = require('kafkajs/src/network/connectionPool');
const loggers: { createLogger(options: object): unknown } = require('kafkajs/src/loggers');
const apiKeys: Record<ApiName, number> = require('kafkajs/src/protocol/requests/apiKeys');
const protocol: { requests: Record<ApiName, unknown> } = require('kafkajs/src/protocol/requests');
const errors: { errorCodes: { code: number; type: string; message: string }[] } = require('kafkajs/src/protocol/error');

const DESCRIBE_PRODUCERS = 61;

const silentLogger = loggers.createLogger({ level: 0, logCreator: () => () => undefined });

/** One socket's worth of kafkajs: version negotiation, SASL, framing, and the requests' codecs. */
export interface KafkajsSession {
  connect(): Promise<void>;
  /** The codecs of the newest version that both sides know. */
  exchange(api: ApiName, parameters: object): Exchange;
  /** Resolves with the answer's payload. The body must not change until then. */
  send(request: Exchange['request'], body: readonly Buffer[]): Promise<Buffer>;
  stopTimers(): void;
}

export function createSession(options: ConnectionOptions): KafkajsSession {
  const connectionPool = new ConnectionPool({ ...options, logger: silentLogger, enforceRequestTimeout: false });
  const broker = new BrokerClass({ connectionPool, logger: silentLogger });
  const [connection] = connectionPool.pool;
  const queue = connection.requestQueue;
  const schedule = queue.scheduleCheckPendingRequests.bind(queue);
  // Left alone, this sets a 1 ms timer for ever, with nothing pending.
  queue.scheduleCheckPendingRequests = () => {
    if (queue.pending.length > 0) schedule();
  };
  return {
    connect: () => broker.connect(),
    exchange: (api, parameters) =>
      api === 'DescribeProducers'
        ? withoutCodecs(DESCRIBE_PRODUCERS, broker)
        : broker.lookupRequest(apiKeys[api], protocol.requests[api])(parameters),
    send: (request, body) => send(connection, options.clientId, request, body),
    stopTimers: () => queue.destroy(),
  };
}

/** For an API that kafkajs does not know, at its first version. The caller brings the body and the decoder. */
function withoutCodecs(apiKey: number, { versions }: Broker): Exchange {
  const missing = (): Promise<never> => Promise.reject(new Error(`API ${apiKey} has no codec`));
  return {
    request: { apiKey, apiVersion: apiKey in versions ? 0 : -1, encode: missing },
    response: { decode: missing },
  };
}

/** In place of the connection's own `send`, which copies a body twice into fresh, zeroed memory. */
async function send(
  connection: Connection,
  clientId: string,
  { apiKey, apiVersion }: Exchange['request'],
  body: readonly Buffer[],
): Promise<Buffer> {
  await connection.authenticate();
  const correlationId = connection.nextCorrelationId();
  const header = Buffer.allocUnsafe(14 + Buffer.byteLength(clientId));
  header.writeInt32BE(body.reduce((size, { length }) => size + length, header.length - 4));
  header.writeInt16BE(apiKey, 4);
  header.writeInt16BE(apiVersion, 6);
  header.writeInt32BE(correlationId, 8);
  header.writeInt16BE(header.write(clientId, 14), 12);
  const sendRequest = (): void => {
    const { socket } = connection;
    socket.cork();
    for (const piece of [header, ...body]) socket.write(piece);
    socket.uncork();
  };
  const { payload } = await new Promise<{ payload: Buffer }>((resolve, reject) => {
    connection.requestQueue.push({ entry: { correlationId, resolve, reject }, expectResponse: true, sendRequest });
  });
  return payload;
}

/** The error for a broker's code. `doing` completes "Kafka refused to …". */
export function refusal(code: number, doing: string, detail?: string | null): KafkaError {
  const known = errors.errorCodes.find((entry) => entry.code === code);
  const reason = known === undefined ? `error code ${code}` : known.type;
  const explanation = detail || known?.message;
  return new KafkaError(`Kafka refused to ${doing}: ${reason}${explanation ? ` (${explanation})` : ''}`, { code });
}
