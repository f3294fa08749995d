import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { instrumentIdOf, Simulation } from '@tickbridge/simulator';
import {
  announce,
  fillCache,
  freePort,
  LOOPBACK,
  ScratchDirectory,
  type Stack,
  startStack,
} from '../../deploy/local-stack';
import { buildCheckout } from '../checkout';
import { RunningCommand } from './command';
import { writeConfig } from './config';
import { openDisplay } from './display';
import { leaveRunningNote } from './running-note';
import { askReadiness, Watch } from './watch';

const USUAL_PORTS = { kafka: 9092, registry: 8081, redis: 6379, gateway: 8080 };
const READY_DEADLINE_MILLIS = 120_000;
const POLL_MILLIS = 100;
/** Retention removes only closed segments, so without this a demo left running would fill the disk. */
const SEGMENT_MILLIS = 20 * 60_000;

/** The whole system on one machine: the servers, `ingest`, `simulate` to feed it, and `gateway` to show it. */
export class Demo {
  /** Resolves to the first thing that goes wrong. */
  readonly failed: Promise<Error>;
  private fail: (error: Error) => void = () => undefined;
  private readonly stopping = new AbortController();
  private readonly scratch = new ScratchDirectory(join(tmpdir(), 'tickbridge-'));
  /** In order of starting. */
  private readonly parts: { stop(): Promise<void> | void }[] = [];

  constructor(multicast: boolean) {
    this.failed = new Promise((resolve) => (this.fail = resolve));
    this.run(multicast).catch(this.fail);
  }

  /** What is still starting is tethered, and goes when the process exits. */
  async stop(): Promise<void> {
    this.stopping.abort();
    for (const part of this.parts.toReversed()) await part.stop();
  }

  private async run(multicast: boolean): Promise<never> {
    announce('Building.');
    await Promise.all([buildCheckout(), fillCache()]);
    announce('Starting Kafka, the schema registry and Redis.');
    const { addresses } = this.own(await startServers());
    this.parts.push({ stop: leaveRunningNote(addresses) });

    const config = join(this.scratch.path, 'config.yaml');
    const ingestUrl = await writeConfig(config, addresses, multicast);
    announce('Starting ingest, which creates the topics.');
    const ingest = this.own(new RunningCommand('ingest', ['--config', config], this.scratch.path));
    await this.awaitReady(ingest, ingestUrl);
    const port = await freePort(USUAL_PORTS.gateway);
    const gateway = new RunningCommand('gateway', ['--config', config, '--port', String(port)], this.scratch.path);
    const gatewayUrl = `http://${LOOPBACK}:${port}`;
    await this.awaitReady(this.own(gateway), gatewayUrl);
    this.own(new RunningCommand('simulate', ['--config', config], this.scratch.path));

    const [share] = new Simulation({}).universe.traded;
    const display = openDisplay([
      `A simulated exchange feeds tickbridge over ${multicast ? 'multicast' : '127.0.0.1'}. Ctrl-C stops everything.`,
      `  Kafka ${addresses.kafka}  Redis ${addresses.redis}`,
      `  Schema registry ${addresses.registry}`,
      `  Config and logs in ${this.scratch.path}`,
      `Open the live page: ${gatewayUrl}/#${instrumentIdOf(share)}`,
      'Try next, in another terminal:',
      `  node bin/tickbridge.js book ${share.mnemonic} --follow`,
      '  node bin/tickbridge.js tail trades',
      `  curl ${ingestUrl}/metrics`,
    ]);
    const watch = new Watch(ingestUrl, addresses.redis, instrumentIdOf(share));
    for (;;) {
      const view = await watch.look();
      this.stopping.signal.throwIfAborted();
      display.show(view);
      await sleep(display.intervalMillis);
    }
  }

  private own<Part extends { died: Promise<Error>; stop(): Promise<void> }>(part: Part): Part {
    this.parts.push(part);
    void part.died.then(this.fail);
    this.stopping.signal.throwIfAborted();
    return part;
  }

  private async awaitReady(command: RunningCommand, url: string): Promise<void> {
    const deadline = Date.now() + READY_DEADLINE_MILLIS;
    for (;;) {
      const { ready, reasons } = await askReadiness(url, command.name);
      if (ready) return;
      if (Date.now() > deadline)
        throw command.failure(`is not ready after ${READY_DEADLINE_MILLIS / 1000} s: ${reasons.join('; ')}`);
      await sleep(POLL_MILLIS, undefined, { signal: this.stopping.signal });
    }
  }
}

async function startServers(): Promise<Stack> {
  return startStack({
    kafka: { port: await freePort(USUAL_PORTS.kafka), config: { 'log.roll.ms': SEGMENT_MILLIS } },
    registry: { port: await freePort(USUAL_PORTS.registry) },
    redis: { port: await freePort(USUAL_PORTS.redis) },
  });
}
