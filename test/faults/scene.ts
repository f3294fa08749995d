import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findInstruments, getBook, type Servers } from '@tickbridge/client';
import type { ChannelConfig, SimulationOptions } from '@tickbridge/simulator';
import { LOOPBACK, ScratchDirectory } from '../../deploy/local-stack';
import { spawnCli } from '../support/cli';
import { servers, type Servers as Addresses, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { changesUpTo, LiveExchange, textOf, trueText } from './live-exchange';

export const PATIENCE_MILLIS = 180_000;
export const PARTITIONS = 2;

export type Ingest = Awaited<ReturnType<Scene['launch']>>;

/** Real `ingest` processes under one prefix, and all that must be ended after a test. */
export class Scene {
  readonly prefix = uniquePrefix();
  readonly addresses: Addresses = { ...servers() };
  /** For each `ingest`. */
  readonly env: NodeJS.ProcessEnv = {};
  exchange!: LiveExchange;
  private readonly cleanUps: (() => unknown)[] = [];

  /** A new object each time, so a follower that is given one shares nothing. */
  get client(): Servers {
    const { kafka, registry, redis } = this.addresses;
    return { kafka: { brokers: [kafka] }, registry: { url: registry }, redis: { url: redis }, prefix: this.prefix };
  }

  defer(cleanUp: () => unknown) {
    this.cleanUps.unshift(cleanUp);
  }

  async own<T extends { stop(): unknown }>(starting: Promise<T> | T) {
    const started = await starting;
    this.defer(() => started.stop());
    return started;
  }

  async end() {
    for (const cleanUp of this.cleanUps.splice(0)) await Promise.allSettled([cleanUp()]);
  }

  async launch(channels: readonly Partial<ChannelConfig>[], settings = {}) {
    const { client } = this;
    const http = { host: LOOPBACK, port: await freePort() };
    const scratch = new ScratchDirectory(join(tmpdir(), 'tickbridge-'));
    const path = join(scratch.path, 'ingest.yaml');
    const kafka = { ...client.kafka, partitions: PARTITIONS };
    writeFileSync(path, JSON.stringify({ ...client, kafka, http, channels, ...settings }));
    const child = spawnCli(['ingest', '--config', path], { cwd: scratch.path, env: this.env });
    const stop = (signal: NodeJS.Signals = 'SIGKILL') => (child.kill(signal), child.result);
    this.defer(() => stop().finally(() => scratch.remove()));
    const get = (page: string) => fetch(`http://${LOOPBACK}:${http.port}${page}`);
    const metric = async (name: string) => {
      const found = new RegExp(`^${name} (\\S+)$`, 'm').exec(await (await get('/metrics')).text());
      if (found === null) throw new Error(`there is no metric ${name}`);
      return Number(found[1]);
    };
    return { child, channels, get, metric, stop };
  }

  async start(...args: Parameters<Scene['launch']>) {
    const ingest = await this.launch(...args);
    const { child, get } = ingest;
    await until(async () => child.exitCode !== null || (await get('/readyz')).ok, 'readiness', PATIENCE_MILLIS);
    if (child.exitCode !== null) throw new Error(child.output.stderr);
    return ingest;
  }

  /** Starts one `ingest` and then the exchange, which also sends to `spare` for a second. */
  async open(options?: SimulationOptions, settings = {}) {
    const [channels, spare] = [await LiveExchange.freeChannels(), await LiveExchange.freeChannels()];
    const ingest = await this.start(channels, settings);
    this.exchange = await this.own(LiveExchange.start([channels, spare], { instruments: 6, ...options }));
    await until(() => this.exchange.open, 'the market to open', PATIENCE_MILLIS);
    return { ingest, spare };
  }

  /** Waits until Redis holds every book LIVE as of now, and its standing data. Any LIVE book on the way must be right. */
  async expectRedisFilled() {
    const { client, exchange } = this;
    const wrong: string[] = [];
    for (const [truth, changes] of exchange.books.map((each) => [each, each.history.length] as const)) {
      const { instrumentId, emm } = truth;
      const filled = async () => {
        const book = await getBook(client, instrumentId, { emm });
        if (book?.state !== 'LIVE') return false;
        if (textOf(book) !== trueText(truth, book.marketSequence)) wrong.push(`${instrumentId} ${book.marketSequence}`);
        const [instrument] = await findInstruments(client, instrumentId);
        const named = instrument?.isin === null || (await findInstruments(client, instrument.isin)).length > 0;
        return named && changesUpTo(truth, book.marketSequence) >= changes;
      };
      await until(filled, `${instrumentId} and its standing data in Redis`, PATIENCE_MILLIS);
    }
    expect(wrong).toEqual([]);
  }
}
