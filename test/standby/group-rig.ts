import { createSocket } from 'node:dgram';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { streamEvents } from '@tickbridge/client';
import { TOPIC_NAMES } from '@tickbridge/events';
import { channelConfigs, type Delivery, Simulation, SNAPSHOT_OFFSET } from '@tickbridge/simulator';
import { Redis } from 'ioredis';
import { BookCheck } from '../simulation/check-books';
import { checkKeys, checkTrades } from '../simulation/check-trades';
import { Published, Truth } from '../simulation/record';
import { renumberRestatements } from '../simulation/standby-world';
import { spawnCli } from '../support/cli';
import type { RunningProgram } from '../support/program';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';

const HOST = '127.0.0.1';
const PUMP_MILLIS = 5;
const PATIENCE_MILLIS = 120_000;

/** One `ingest` process, with lines of its own on loopback. */
export class Replica {
  /** Whether a datagram fails to reach it. */
  misses: (delivery: Delivery) => boolean = () => false;
  lagMillis: (delivery: Delivery) => number = () => 0;

  constructor(
    readonly child: RunningProgram,
    private readonly http: number,
    /** By channel, the ports of lines A and B. */
    readonly ports: Map<number, number[]>,
    readonly configPath: string,
  ) {}

  get(path: string): Promise<Response> {
    return fetch(`http://${HOST}:${this.http}${path}`);
  }

  async state() {
    return (await this.get('/readyz')).json();
  }

  async metric(name: string): Promise<number> {
    const metrics = await (await this.get('/metrics')).text();
    return Number(new RegExp(`^tickbridge_${name} (.*)$`, 'm').exec(metrics)?.[1]);
  }

  /** When it first logged such a line, at or after a time. */
  findLogged(text: string, since = 0): number | undefined {
    return (this.child.output.stderr.match(/^\{.*\}$/gm) ?? [])
      .map((line) => JSON.parse(line))
      .filter(({ msg }) => msg.includes(text))
      .map(({ time }) => Date.parse(time))
      .find((time) => time >= since);
  }

  logged(text: string, since = 0): Promise<number> {
    return this.until(() => this.findLogged(text, since), `"${text}"`);
  }

  /** Waits until it is ready in this role, with every channel in one of these states. */
  async becomes(role: 'leader' | 'standby' | 'either', states = ['LIVE']): Promise<void> {
    await this.until(async () => {
      const now = await this.state();
      const isSettled = now.channels.every(({ state }) => states.includes(state));
      return now.ready && isSettled && (role === 'either' || now.role === role);
    }, `${role}, ${states}`);
  }

  /** Waits until `/readyz` gives such a reason. */
  async isUnready(reason: RegExp): Promise<void> {
    await this.until(async () => (await this.state()).reasons.some((text) => reason.test(text)), `${reason}`);
  }

  /** Waits until the chart's probe passes. */
  async isInStep(): Promise<void> {
    await this.until(async () => (await this.get('/readyz?inStep')).ok, 'being in step');
  }

  async end(signal: NodeJS.Signals): Promise<number | null> {
    this.child.kill(signal);
    return (await this.child.result).code;
  }

  private until<T>(condition: () => T, what: string) {
    return until(condition, what, PATIENCE_MILLIS).catch((error) => {
      throw new Error(`${error.message}\n${this.child.output.stderr}`);
    });
  }
}

/** A simulated exchange in real time, the replicas that hear it, and the check of what they published. */
export class GroupRig {
  readonly prefix = uniquePrefix();
  readonly redis = new Redis(servers().redis);
  readonly replicas: Replica[] = [];
  /** What starts the next replica. */
  command = spawnCli;
  private readonly truth = new Truth();
  private readonly socket = createSocket('udp4').bind(0, HOST).unref();
  simulation: Simulation;
  private pump: NodeJS.Timeout;

  constructor(
    private readonly directory: string,
    private readonly broker = servers().kafka,
  ) {}

  async launch(...config: Parameters<GroupRig['spawn']>): Promise<Replica> {
    const replica = await this.spawn(...config);
    await replica.becomes('either', ['WAITING', 'RECOVERING', 'LIVE', 'CLOSED']);
    return replica;
  }

  /** Does not wait for it to be ready. A channel is its id, or has further keys. */
  async spawn(settings = {}, listed: (number | { id: number })[] = channelConfigs().map(({ id }) => id)) {
    const channels = listed.map((channel) => (typeof channel === 'number' ? { id: channel } : channel));
    const ports = new Map<number, number[]>();
    for (const { id } of channels) {
      for (const channel of [id, id + SNAPSHOT_OFFSET]) ports.set(channel, [await freePort(), await freePort()]);
    }
    const linesOf = (id: number) => ({ id, lines: ports.get(id).map((port) => ({ group: HOST, port })) });
    const http = await freePort();
    const config = {
      kafka: { brokers: [this.broker], partitions: 2 },
      registry: { url: servers().registry },
      redis: { url: servers().redis },
      prefix: this.prefix,
      http: { host: HOST, port: http },
      channels: channels.map((each) => ({
        ...each,
        ...linesOf(each.id),
        snapshot: linesOf(each.id + SNAPSHOT_OFFSET),
      })),
      ...settings,
    };
    const path = join(this.directory, `${http}.json`);
    writeFileSync(path, JSON.stringify(config));
    const replica = new Replica(this.command(['ingest', '--config', path]), http, ports, path);
    this.replicas.push(replica);
    return replica;
  }

  /** The leader first. On a busy machine the lead may have moved by itself. */
  async inOrder(...pair: Replica[]): Promise<Replica[]> {
    await Promise.all(pair.map((replica) => replica.becomes('either')));
    return (await this.leaderAmong(new Set(pair))) === pair[0] ? pair : pair.toReversed();
  }

  /** Waits until there are so many replicas, and exactly one of them leads. */
  leaderAmong(replicas: Set<Replica>, least = 2): Promise<Replica> {
    const find = async () => {
      const all = [...replicas];
      const states = await Promise.all(all.map((replica) => replica.state()));
      const leaders = all.filter((_, at) => states[at].role === 'leader');
      return all.length >= least && leaders.length === 1 && leaders[0];
    };
    return until(find, 'one leader', PATIENCE_MILLIS);
  }

  openMarket(rate: number, more = {}): void {
    const options = { startMillis: Date.now(), durationSeconds: Infinity, instruments: 6, rate, ...more };
    this.simulation = new Simulation(options, {
      onTruth: (packet) => this.truth.add(packet),
      onDelivery: (delivery) => this.replicas.forEach((replica) => this.send(replica, delivery)),
    });
    this.pump = setInterval(() => this.simulation.run(Date.now() * 1000), PUMP_MILLIS);
  }

  async closeMarket(): Promise<void> {
    this.simulation.stop();
    // The plan of the evening that will not come stays on the simulation's clock.
    await until(() => this.simulation.next > (Date.now() + 10_000) * 1000, 'the last packets');
    clearInterval(this.pump);
  }

  /** Closes the market, stops the replicas once they have heard that, and checks what they published. */
  async finish(...replicas: Replica[]): Promise<Published> {
    await this.closeMarket();
    const isClosed = async (replica: Replica) =>
      (await replica.state()).channels.every(({ state }) => state === 'CLOSED');
    for (const replica of replicas) await until(() => isClosed(replica), 'the close', PATIENCE_MILLIS);
    for (const replica of replicas) expect(await replica.end('SIGTERM')).toBe(0);
    return this.check();
  }

  /** Resolves once the exchange has made so many more trades. */
  async trades(count: number): Promise<void> {
    let left = count;
    this.simulation.listeners.onMarketEvent = (event) => void ('trades' in event && (left -= event.trades.length));
    await until(() => left <= 0, 'trades');
  }

  /** Checks all that Kafka has committed against the exchange's truth, and Redis against Kafka. */
  check(): Promise<Published> {
    return this.compare().catch((error) => {
      const logs = this.replicas.map(({ child }, at) => `Replica ${at} logged:\n${child.output.stderr}`);
      throw new Error([error.message, ...logs].join('\n'));
    });
  }

  private async compare(): Promise<Published> {
    const published = new Published();
    const settings = { kafka: { brokers: [this.broker] }, registry: { url: servers().registry }, prefix: this.prefix };
    for (const topic of TOPIC_NAMES) {
      for await (const event of streamEvents(settings, topic, { from: 'beginning', stopAtEnd: true }))
        published.on(topic).push(event);
    }
    this.truth.finish();
    renumberRestatements(published);
    const books = new BookCheck(this.truth, published, { everyChange: false }).faults;
    expect([...books, ...checkTrades(this.truth, published, false), ...checkKeys(published)].slice(0, 10)).toEqual([]);

    const levels = new Map<string, Map<string, bigint>>();
    for (const event of published.on('depth').filter(({ book, emm }) => book === 'MAIN' && emm === 1)) {
      if (event.action !== 'UPDATE') levels.set(event.instrumentId, new Map());
      for (const { side, price, quantity } of event.levels)
        levels.get(event.instrumentId).set(`${side} ${price}`, quantity);
    }
    for (const [id, book] of levels) {
      const { state, closed, bids, asks } = JSON.parse(await this.redis.get(`${this.prefix}:book:{${id}}:1`));
      const sideOf = (side: string, all) => all.map(({ price, quantity }) => `${side} ${price} ${quantity}`);
      const wanted = [...book].filter(([, quantity]) => quantity > 0n).map((level) => level.join(' '));
      expect([id, state, closed, [...sideOf('BID', bids), ...sideOf('ASK', asks)].sort()]).toEqual([
        id,
        'LIVE',
        true,
        wanted.sort(),
      ]);
    }
    return published;
  }

  close(): void {
    clearInterval(this.pump);
    for (const { child } of this.replicas.splice(0)) child.kill('SIGKILL');
    this.redis.disconnect();
  }

  private send(replica: Replica, delivery: Delivery): void {
    const port = replica.ports.get(delivery.channel)?.[delivery.line];
    if (port === undefined || replica.misses(delivery)) return;
    // The port of a process that has ended may be another's by now.
    const send = () =>
      (replica.child.exitCode ?? replica.child.signalCode) === null && this.socket.send(delivery.bytes, port, HOST);
    const lag = replica.lagMillis(delivery);
    if (lag === 0) send();
    else setTimeout(send, lag);
  }
}
