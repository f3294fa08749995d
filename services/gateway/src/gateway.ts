import { setMaxListeners } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { Servers } from '@tickbridge/client';
import type { Logger } from 'pino';
import { faultLog } from './fault-log';
import { Guard, isLoopback } from './http/guard';
import { createServer } from './http/server';
import { LIMITS, type Limits } from './limits';
import { MarketView } from './market/market-view';

export interface GatewayOptions {
  servers: Servers & { prefix: string };
  host: string;
  port: number;
  token?: string;
  /** Names, each with its port if it has one, under which a proxy serves the gateway. */
  allowedHosts?: string[];
  limits?: Partial<Limits>;
  version: string;
  log: Logger;
}

export interface Gateway {
  url: string;
  close(): Promise<void>;
}

const LISTEN_ADVICE: Record<string, string> = {
  EADDRINUSE: 'the port is in use; choose another with --port',
  EACCES: 'the port is not allowed; choose another with --port',
  EADDRNOTAVAIL: 'this machine has no such address; check --host',
  ENOTFOUND: 'the name is not known; check --host',
};

/** Listens at once, whether or not Kafka and Redis are there: `/readyz` tells when they have been read. */
export async function startGateway(options: GatewayOptions): Promise<Gateway> {
  const { servers, host, port, token, version, log } = options;
  const limits = { ...LIMITS, ...options.limits };
  const report = faultLog(log);
  const market = new MarketView(servers, limits, report);
  const guard = new Guard(token, options.allowedHosts ?? []);
  const app = await createServer({ market, guard, limits, report, version });
  await app.listen({ host, port }).catch((cause: NodeJS.ErrnoException) => {
    throw new Error(`cannot listen on ${host}:${port}: ${LISTEN_ADVICE[cause.code ?? ''] ?? cause.message}`, { cause });
  });
  const addresses = app.addresses() as AddressInfo[];
  guard.loopback = addresses.every(({ address }) => isLoopback(address));
  const url = `http://${host.includes(':') ? `[${host}]` : host}:${addresses[0].port}`;
  log.info({ url, prefix: servers.prefix }, 'serving the page and the API');
  if (!guard.loopback && token === undefined) {
    log.warn('anyone who reaches this port can read the market data: set TICKBRIDGE_GATEWAY_TOKEN');
  }
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  void market.run(stopping.signal);
  return {
    url,
    async close() {
      await app.close();
      stopping.abort();
    },
  };
}
