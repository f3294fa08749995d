import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ChannelStatus } from '@tickbridge/feed';
import { type ChannelConfig, channelsYaml } from '@tickbridge/simulator';
import { freePort } from '../../../deploy/local-stack';
import { type RunningProgram, spawnProgram } from '../../support/program';
import { uniquePrefix } from '../../support/servers';
import { until } from '../../support/wait';
import { CHANNELS } from '../days';
import { executableOf, PARTITIONS, type Rig } from '../rig';
import { AS_DEPLOYED } from '../usage';

const CLOCK_TICKS_A_SECOND = 100;
const PATIENCE_MILLIS = 120_000;

export interface ServiceOptions {
  channels?: readonly ChannelConfig[];
  /** Of the build that is to run; ours by default. */
  root?: string;
}

/** A real `ingest`, with Kafka and Redis, seen from outside. */
export class Service {
  private constructor(
    readonly prefix: string,
    private readonly program: RunningProgram,
    private readonly url: string,
  ) {}

  static async start(
    { servers, scratch, builds }: Rig,
    { channels = CHANNELS, root = builds.ours }: ServiceOptions = {},
  ): Promise<Service> {
    const [prefix, port, path] = [uniquePrefix(), await freePort(), join(scratch, 'ingest.yaml')];
    const settings = {
      kafka: { brokers: [servers.kafka], partitions: PARTITIONS },
      registry: { url: servers.registry },
      redis: { url: servers.redis },
      http: { port },
      prefix,
      // The sender stops without ending its day, which must not count as the service's fault.
      silence: '60s',
      spool: { directory: join(scratch, prefix) },
    };
    const lines = Object.entries(settings).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
    writeFileSync(path, lines.join('') + channelsYaml(channels));
    const program = spawnProgram(process.execPath, [executableOf(root), 'ingest', '--config', path], {
      env: AS_DEPLOYED,
    });
    const service = new Service(prefix, program, `http://127.0.0.1:${port}`);
    await until(async () => (await fetch(`${service.url}/readyz`)).ok, 'ingest to be ready', PATIENCE_MILLIS);
    await until(async () => (await service.metrics()).get('tickbridge_kafka_transactions_total'), 'ingest to lead');
    return service;
  }

  get cpuSeconds(): number {
    const [user, system] = readFileSync(`/proc/${this.program.pid}/stat`, 'utf8')
      .split(') ')[1]
      .split(' ')
      .slice(11, 13);
    return (Number(user) + Number(system)) / CLOCK_TICKS_A_SECOND;
  }

  megabytes(figure: 'VmRSS' | 'VmHWM' = 'VmRSS'): number {
    const status = readFileSync(`/proc/${this.program.pid}/status`, 'utf8');
    return Number(new RegExp(`${figure}:\\s*(\\d+)`).exec(status)?.[1]) / 1024;
  }

  async channels(): Promise<ChannelStatus[]> {
    return ((await (await fetch(`${this.url}/readyz`)).json()) as { channels: ChannelStatus[] }).channels;
  }

  /** By series, labels included. */
  async metrics(): Promise<Map<string, number>> {
    const text = await (await fetch(`${this.url}/metrics`)).text();
    return new Map([...text.matchAll(/^([^#].*) (\S+)$/gm)].map(([, series, value]) => [series, Number(value)]));
  }

  /** Resolves once all that it has heard is in Kafka. */
  async drained(): Promise<void> {
    // Periodic images never let the queues stay quite empty.
    const waiting = /^tickbridge_(kafka_queued_bytes|spool_bytes|receive_queue_bytes)/;
    const isDrained = async (): Promise<boolean> =>
      [...(await this.metrics())].every(([series, value]) => !waiting.test(series) || value < 200_000);
    await until(isDrained, 'the queues to empty', PATIENCE_MILLIS);
  }

  async stop(): Promise<void> {
    this.program.kill('SIGTERM');
    const { code, stderr } = await this.program.result;
    if (code !== 0) throw new Error(`ingest exited with ${code}: ${stderr}`);
  }
}
