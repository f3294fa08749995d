import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { IngestConfig } from '@tickbridge/config';
import { openLog } from '@tickbridge/log';
import { serve } from '@tickbridge/pipeline';
import { Health } from '../monitoring/health';
import { metricsOf } from '../monitoring/metrics';
import { Service } from './service';

export interface IngestOptions {
  config: IngestConfig;
  /** Stops the service. */
  signal: AbortSignal;
}

export async function ingest({ config, signal }: IngestOptions): Promise<void> {
  const { log, flush } = openLog(config);
  const stopAsked = signal.aborted ? Promise.resolve() : once(signal, 'abort');
  const service = new Service(config, log);
  const health = new Health(service, config);
  // It listens before the start, so that a probe can tell a slow start from a dead process.
  const endpoints = {
    readiness: health.readiness.bind(health),
    metrics: metricsOf(service, health, config),
    refresh: () => service.sink?.refresh(),
  };
  const http = config.http && (await serve(config.http, endpoints));
  if (http) log.info({ port: (http.address() as AddressInfo).port }, 'serving /healthz, /readyz and /metrics');
  try {
    await Promise.race([service.run(), stopAsked]).catch(async (failure: unknown) => {
      log.error({ err: failure }, 'stopping after a failure');
      await service.stop().catch((error: Error) => log.error(error.message));
      throw failure;
    });
    log.info(`stopping on ${signal.reason}`);
    await service.stop();
    log.info('stopped: Kafka has every event');
  } finally {
    flush();
    http?.close().closeAllConnections();
  }
}
