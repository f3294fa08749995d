import { createSocket } from 'node:dgram';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { channelConfigs, SERVICES } from '@tickbridge/simulator';
import { encodePacket, sendTimeOf } from '@tickbridge/utp-md';
import { Redis } from 'ioredis';
import { textOfLevels } from '../faults/live-exchange';
import { type Entries, setLevel } from '../simulation/naive-book';
import { groupBy } from '../simulation/record';
import { eventsIn } from '../source/topics';
import { Replica } from '../standby/group-rig';
import { spawnCli } from '../support/cli';
import type { RunningProgram } from '../support/program';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';

const HOST = '127.0.0.1';
const INSTRUMENTS = 4;
const PATIENCE_MILLIS = 240_000;

/** `simulate --protocol utp` and `ingest` as processes on loopback, and Kafka and Redis checked against the truth file. */
export class LiveDay {
  readonly prefix = uniquePrefix();
  private readonly channels = channelConfigs({ protocol: 'utp' });
  private readonly utp = { sourceId: ['FIRST', 'SECOND'], retransmission: [], refresh: [] };
  private readonly redis = new Redis(servers().redis);
  private readonly children: RunningProgram[] = [];
  private exchange: RunningProgram;

  private constructor(private readonly directory: string) {}

  static async prepare(directory: string): Promise<LiveDay> {
    const day = new LiveDay(directory);
    for (const { lines, snapshot } of day.channels)
      for (const line of [...lines, ...(snapshot?.lines ?? [])]) line.port = await freePort();
    for (const list of [day.utp.retransmission, day.utp.refresh])
      list.push(`${HOST}:${await freePort()}`, `${HOST}:${await freePort()}`);
    return day;
  }

  /** Two replicas cannot share a unicast port, so each of a pair hears one line. */
  async ingest(onlyLine?: number): Promise<Replica> {
    const own = ({ id, lines }) => ({ id, lines: onlyLine === undefined ? lines : [lines[onlyLine]] });
    const channels = this.channels.map(({ snapshot, ...channel }) => ({
      ...channel,
      ...own(channel),
      snapshot: snapshot && own(snapshot),
    }));
    const port = await freePort();
    const child = this.spawn('ingest', `${port}`, { channels, http: { host: HOST, port } });
    const replica = new Replica(child, port, new Map());
    await replica.becomes('either', ['WAITING']);
    return replica;
  }

  simulate(seconds: number, faults: string): void {
    const flags = {
      instruments: INSTRUMENTS,
      rate: 150,
      duration: seconds,
      evening: 900,
      faults,
      truth: join(this.directory, 'truth'),
    };
    const args = Object.entries(flags).flatMap(([name, value]) => [`--${name}`, `${value}`]);
    this.exchange = this.spawn('simulate', 'exchange', { channels: this.channels }, args);
  }

  /** Plays the exchange for one packet of the trade service. */
  send(sequence: number, message: Buffer): void {
    const packet = encodePacket({ service: SERVICES.trades, sequence, sendTime: sendTimeOf(Date.now()) }, [message]);
    const socket = createSocket('udp4');
    socket.send(packet, this.channels.find(({ id }) => id === SERVICES.trades).lines[0].port, HOST, () =>
      socket.close(),
    );
  }

  /** Waits until the evening's standing data is in Kafka and the replica is in step, and stops the exchange. Gives its summary. */
  async end(replica: Replica): Promise<string> {
    const evening = async () => {
      const value = await this.redis.get(`${this.prefix}:instrument:{utp:1000001}`);
      return JSON.parse(value)?.extras.some(({ name, value }) => name === 'periodIndicator' && value === 'E');
    };
    await until(evening, 'the evening', PATIENCE_MILLIS);
    // A last packet that was lost shows only at the next heartbeat, which follows every service's last packet.
    const packets = async () => (await replica.state()).channels.map(({ lines }) => lines.map((line) => line.packets));
    const before = await packets();
    await until(
      async () => (await packets()).every((lines, at) => lines[0] >= before[at][0] + 1),
      'heartbeats',
      PATIENCE_MILLIS,
    );
    await replica.becomes('leader');
    this.exchange.kill('SIGTERM');
    const { code, stderr } = await this.exchange.result;
    expect(code).toBe(0);
    await replica.becomes('leader', ['CLOSED']);
    expect(await replica.end('SIGTERM')).toBe(0);
    return stderr;
  }

  /** Checks every depth event, the last books and every trade. Gives the trades that were lost on both lines. */
  async check(): Promise<{ recovered: number; missing: number }> {
    const lines = readFileSync(join(this.directory, 'truth'), 'utf8').trimEnd().split('\n');
    const truth = groupBy(
      lines.map((line) => JSON.parse(line)),
      ({ kind }) => kind,
    );
    const units = new Map(
      truth
        .get('instrument')
        .map(({ instrumentId, priceDecimals }) => [instrumentId, 10n ** BigInt(9 - priceDecimals)]),
    );
    const scaled = (id: string, price: string | null) => (price === null ? null : BigInt(price) * units.get(id));

    const depth = groupBy(await eventsIn(this.prefix, 'depth'), ({ instrumentId }) => instrumentId);
    expect(depth.size).toBe(INSTRUMENTS);
    for (const [id, said] of groupBy(truth.get('levels'), ({ instrumentId }) => instrumentId)) {
      const [want, got]: Entries[] = [new Map(), new Map()];
      const windTo = (epoch: number, sequence: bigint) => {
        while (said.length > 0 && (said[0].epoch - epoch || Number(said[0].seq) - Number(sequence)) <= 0) {
          const { clear, levels } = said.shift();
          if (clear) want.clear();
          for (const [side, price, quantity, orders] of levels)
            setLevel(want, { side, price: scaled(id, price), quantity: BigInt(quantity), orders });
        }
        return textOfLevels(want);
      };
      const events = depth.get(id);
      for (const [at, { action, levels, epoch, marketSequence }] of events.entries()) {
        if (action !== 'UPDATE') got.clear();
        for (const level of levels) setLevel(got, level);
        const endsPacket = events[at + 1]?.action !== 'UPDATE' || events[at + 1].marketSequence !== marketSequence;
        if (action !== 'STALE' && endsPacket)
          expect([id, marketSequence, textOfLevels(got)]).toEqual([id, marketSequence, windTo(epoch, marketSequence)]);
      }
      expect(textOfLevels(got)).toBe(windTo(Infinity, 0n));
      const { state, closed, bids, asks } = JSON.parse(await this.redis.get(`${this.prefix}:book:{${id}}:1`));
      expect([state, closed, bids.length + asks.length]).toEqual(['LIVE', true, want.size]);
    }

    const nameOf = ({ instrumentId, action, eventTime, quantity }, price) =>
      `${instrumentId} ${action} ${eventTime} ${action === 'NEW' && [price, quantity]}`;
    const trades = (await eventsIn(this.prefix, 'trades')).filter(({ correction }) => correction !== 'NAMED');
    const published = groupBy(trades, (trade) => nameOf(trade, trade.price));
    const made = groupBy(truth.get('trade'), (trade) => nameOf(trade, scaled(trade.instrumentId, trade.price)));
    expect(made.size).toBeGreaterThan(50);
    expect([...published].filter(([name, all]) => all.length > (made.get(name)?.length ?? 0))).toEqual([]);
    const missing = [...made].filter(([name, all]) => all.length > (published.get(name)?.length ?? 0));
    expect(missing.filter(([, all]) => all.every(({ lost }) => !lost))).toEqual([]);
    return {
      recovered: [...made.values()].filter((all) => all.some(({ lost }) => lost)).length - missing.length,
      missing: missing.length,
    };
  }

  close(): void {
    for (const child of this.children) child.kill('SIGKILL');
    this.redis.disconnect();
  }

  private spawn(command: string, name: string, settings: object, args: string[] = []): RunningProgram {
    const { kafka, registry, redis } = servers();
    const config = {
      kafka: { brokers: [kafka], partitions: 1 },
      registry: { url: registry },
      redis: { url: redis },
      prefix: this.prefix,
      utp: this.utp,
    };
    const path = join(this.directory, `${name}.json`);
    writeFileSync(path, JSON.stringify({ ...config, ...settings }));
    this.children.push(spawnCli([command, '--config', path, ...args]));
    return this.children.at(-1);
  }
}
