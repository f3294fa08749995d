import { createSocket } from 'node:dgram';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawnCli } from '../support/cli';
import type { ProgramResult, RunningProgram } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { CHANNEL, CountingExchange } from './counting-exchange';

const HOST = '127.0.0.1';
/** They fit in a socket's default buffer, so that a busy machine loses none on the way in. */
const PACKETS_IN_FLIGHT = 50;

export interface IngestSettings {
  brokers: string[];
  partitions?: number;
  spoolBytes?: string;
  /** Holds the feed back while the disk is behind, which on a busy machine would fill the small queue. */
  waitsForDisk?: boolean;
  config?: object;
  /** What starts it, if not this checkout's command. */
  command?: typeof spawnCli;
}

/** A real `ingest` process with a spool and a small queue, and the exchange that feeds it. */
export class FedIngest {
  readonly prefix = uniquePrefix();
  readonly exchange = new CountingExchange();
  readonly spool: string;
  child!: RunningProgram;
  private readonly sender = createSocket('udp4');
  private ports = { http: 0, line: 0 };
  private messagesBefore = 0;

  constructor(
    private readonly directory: string,
    readonly settings: IngestSettings,
  ) {
    this.spool = join(directory, 'spool');
  }

  get spoolFiles(): string[] {
    return readdirSync(this.spool).filter((name) => !name.startsWith('lock-'));
  }

  /** A process on this spool, which the caller must end. */
  async launch(overrides = {}) {
    const { brokers, partitions = 1, spoolBytes, config, command = spawnCli } = this.settings;
    const ports = { http: await freePort(), line: await freePort() };
    const all = {
      kafka: { brokers, partitions },
      registry: { url: servers().registry },
      redis: { url: servers().redis },
      prefix: this.prefix,
      http: { host: HOST, port: ports.http },
      silence: '10m',
      queue: { maxBytes: '1MiB' },
      spool: { directory: this.spool, maxBytes: spoolBytes },
      channels: [{ id: CHANNEL, lines: [{ group: HOST, port: ports.line }] }],
      ...config,
      ...overrides,
    };
    const file = join(this.directory, `${ports.http}.json`);
    writeFileSync(file, JSON.stringify(all));
    return { ports, child: command(['ingest', '--config', file]) };
  }

  async start(): Promise<this> {
    Object.assign(this, await this.launch());
    this.messagesBefore = this.exchange.messages;
    const { child } = this;
    await until(async () => child.exitCode !== null || (await this.isLeading()), 'the lead', 180_000);
    if (child.exitCode !== null) throw new Error(child.output.stderr);
    if (this.exchange.messages === 0) await this.send(this.exchange.morning());
    return this;
  }

  /** Resolves once the process has heard them. */
  async send(packets: Buffer[]): Promise<void> {
    await Promise.all(
      packets.map((each) => new Promise((sent) => this.sender.send(each, this.ports.line, HOST, sent))),
    );
    const due = this.exchange.messages - this.messagesBefore;
    for (const end = Date.now() + 60_000; (await (await this.get('/readyz')).json()).channels[0].messages < due;) {
      if (Date.now() > end) throw new Error(`ingest has not heard ${due} messages:\n${this.child.output.stderr}`);
      await sleep(2);
    }
  }

  async run(packets: number): Promise<void> {
    for (let left = packets; left > 0; left -= PACKETS_IN_FLIGHT) {
      if (this.settings.waitsForDisk)
        await until(async () => (await this.metrics()).kafka_queued_bytes < 0.7 * 2 ** 20, 'the disk');
      await this.send(Array.from({ length: Math.min(left, PACKETS_IN_FLIGHT) }, () => this.exchange.next()));
    }
  }

  /** Keeps the feed running, at up to this many packets a second, for as long as the work takes. */
  async underLoad<T>(packetsPerSecond: number, work: () => Promise<T>): Promise<T> {
    let isOver = false;
    const load = async () => {
      while (!isOver) await Promise.all([this.run(packetsPerSecond / 10), sleep(100)]);
    };
    return (await Promise.all([work().finally(() => (isOver = true)), load()]))[0];
  }

  /** Those without labels, by name, less `tickbridge_`. */
  async metrics(): Promise<Record<string, number>> {
    const lines = (await (await this.get('/metrics')).text()).matchAll(/^(?:tickbridge_)?(\w+) (\S+)$/gm);
    return Object.fromEntries([...lines].map(([, name, value]) => [name, Number(value)]));
  }

  async caughtUp(): Promise<void> {
    const isCaughtUp = async () => {
      const { kafka_ready, kafka_queued_batches, kafka_shedding } = await this.metrics();
      return kafka_ready === 1 && kafka_queued_batches === 0 && kafka_shedding === 0 && this.spoolFiles.length === 0;
    };
    await until(isCaughtUp, 'the queue and the spool to empty', 240_000);
  }

  stop(signal: NodeJS.Signals): Promise<ProgramResult> {
    this.child.kill(signal);
    return this.child.result;
  }

  close(): void {
    this.child?.kill('SIGKILL');
    this.sender.close();
  }

  private async isLeading(): Promise<boolean> {
    const answer = await this.get('/readyz');
    return (await answer.json()).role === 'leader' && answer.ok;
  }

  private get(path: string): Promise<Response> {
    return fetch(`http://${HOST}:${this.ports.http}${path}`);
  }
}

/** Gives a starter of them. They are killed after the suite. */
export function fedIngests(): (settings: IngestSettings) => Promise<FedIngest> {
  const made: FedIngest[] = [];
  afterAll(() => made.forEach((each) => each.close()));
  const newDirectory = scratchDirectories();
  return (settings) => made[made.push(new FedIngest(newDirectory(), settings)) - 1].start();
}
