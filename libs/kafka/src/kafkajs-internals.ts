/* eslint-disable @typescript-eslint/no-require-imports -- kafkajs ships no types for these modules. */
import type { Socket } from 'node:net';
import { KafkaError } from './kafka-error';

// Every reach below kafkajs's public API is in this file. The package is pinned to one version for that reason.

export type ApiName =
  | 'AddPartitionsToTxn'
  | 'CreateTopics'
  | 'DescribeConfigs'
  | 'EndTxn'
  | 'Fetch'
  | 'GroupCoordinator'
  | 'InitProducerId'
  | 'ListOffsets'
  | 'Metadata'
  | 'Produce';

export interface Exchange {
  request: { apiVersion: number; encode(): Promise<{ buf: Buffer; buffer: Buffer }> };
  response: { decode(payload: Buffer): Promise<unknown>; parse(decoded: unknown): Promise<unknown> };
}

export interface Connection {
  send(exchange: Exchange): Promise<unknown>;
  requestQueue: { pending: unknown[]; scheduleCheckPendingRequests(): void; destroy(): void };
}

interface Broker {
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

const silentLogger = loggers.createLogger({ level: 0, logCreator: () => () => undefined });

/** One socket's worth of kafkajs: version negotiation, SASL, framing, quotas, and the requests' codecs. */
export interface KafkajsSession {
  readonly connection: Connection;
  connect(): Promise<void>;
  exchange(api: ApiName, parameters: object): Exchange;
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
    connection,
    connect: () => broker.connect(),
    exchange: (api, parameters) => broker.lookupRequest(apiKeys[api], protocol.requests[api])(parameters),
  };
}

/** The error for a broker's code. `doing` completes "Kafka refused to …". */
export function refusal(code: number, doing: string, detail?: string | null): KafkaError {
  const known = errors.errorCodes.find((entry) => entry.code === code);
  const reason = known === undefined ? `error code ${code}` : known.type;
  const explanation = detail || known?.message;
  return new KafkaError(`Kafka refused to ${doing}: ${reason}${explanation ? ` (${explanation})` : ''}`, { code });
}
