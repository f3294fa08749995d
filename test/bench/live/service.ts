import { existsSync, readFileSync, writeFileSync } from 'node:fs';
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
const PATIENCE_MILLIS = 600_000;
/** Its answers count towards the CPU that is measured. */
const POLL_MILLIS = 250;

export interface ServiceOptions {
  channels?: readonly ChannelConfig[];
  /** Of the build that is to run; ours by default. */
  root?: string;
  prefix?: string;
  /** Further keys. */
  config?: object;
  nodeOptions?: string;
}

/** A real `ingest`, with Kafka and Redis, seen from outside. */
export class Service {
  private constructor(
    readonly prefix: string,
    readonly program: RunningProgram,
    private readonly url: string,
  ) {}

  /** Resolves once it leads. */
  static async start(rig: Rig, options?: ServiceOptions): Promise<Service> {
    const service = await Service.spawn(rig, options);
    await service.ready();
    await service.until(async () => (await service.metrics()).get('tickbridge_kafka_transactions_total'), 'it to lead');
    return service;
  }

  static async spawn(
    { servers, scratch, builds }: Rig,
    { channels = CHANNELS, root = builds.ours, prefix = uniquePrefix(), config, nodeOptions = '' }: ServiceOptions = {},
  ): Promise<Service> {
    const port = await freePort();
    const path = join(scratch, `ingest-${port}.yaml`);
    const settings = {
      kafka: { brokers: [servers.kafka], partitions: PARTITIONS },
      registry: { url: servers.registry },
      redis: { url: servers.redis },
      http: { port },
      prefix,
      // The sender stops without ending its day, which must not count as the service's fault.
      silence: '60s',
      spool: { directory: join(scratch, `${prefix}-${port}`) },
      ...config,
    };
    const lines = Object.entries(settings).flatMap(([key, value]) =>
      value ? `${key}: ${JSON.stringify(value)}\n` : [],
    );
    writeFileSync(path, lines.join('') + channelsYaml(channels));
    const program = spawnProgram(process.execPath, [executableOf(root), 'ingest', '--config', path], {
      env: { NODE_OPTIONS: `${AS_DEPLOYED.NODE_OPTIONS} ${nodeOptions}` },
    });
    return new Service(prefix, program, `http://127.0.0.1:${port}`);
  }

  ready(): Promise<void> {
    return this.until(async () => (await fetch(`${this.url}/readyz`)).ok, 'ingest to be ready');
  }

  /** Fails at once if the service dies. */
  async until(condition: () => unknown, what: string): Promise<void> {
    const { program } = this;
    const hasEnded = (): boolean => (program.exitCode ?? program.signalCode) !== null;
    await until(() => hasEnded() || condition(), what, PATIENCE_MILLIS, POLL_MILLIS);
    if (hasEnded()) throw new Error(`ingest ended during the wait for ${what}: ${program.output.stderr.slice(-3000)}`);
  }

  get cpuSeconds(): number {
    const [user, system] = readFileSync(`/proc/${this.program.pid}/stat`, 'utf8')
      .split(') ')[1]
      .split(' ')
      .slice(11, 13);
    return (Number(user) + Number(system)) / CLOCK_TICKS_A_SECOND;
  }

  megabytes(figure: 'VmRSS' | 'VmHWM' = 'VmRSS'): number {
    const path = `/proc/${this.program.pid}/status`;
    const status = existsSync(path) ? readFileSync(path, 'utf8') : '';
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
    await this.until(isDrained, 'the queues to empty');
  }

  async kill(): Promise<void> {
    this.program.kill('SIGKILL');
    await this.program.result;
  }

  async stop(): Promise<void> {
    this.program.kill('SIGTERM');
    const { code, stderr } = await this.program.result;
    if (code !== 0) throw new Error(`ingest exited with ${code}: ${stderr}`);
  }
}
