import { createSocket } from 'node:dgram';
import { BOOKS, Exchange, type Fill, REPORTS } from '../../libs/optiq-mdg/src/trades/testing/exchange';
import { eventsIn } from '../source/topics';
import { GroupRig, type Replica } from '../standby/group-rig';
import { until } from '../support/wait';

const PATIENCE_MILLIS = 100_000;

/** Real `ingest` processes that hear an exchange of scripted trades, which opened a second ago. */
export class FailoverScene {
  readonly rig: GroupRig;
  readonly exchange: Exchange;
  private readonly socket = createSocket('udp4').bind(0, '127.0.0.1').unref();
  private readonly running = new Set<Replica>();

  constructor(directory: string) {
    const now = () => BigInt(Date.now()) * 1_000_000n;
    this.rig = new GroupRig(directory);
    this.exchange = new Exchange(now() - 1_000_000_000n, now);
  }

  async launch(group: string, ...channels: number[]): Promise<Replica> {
    const replica = await this.rig.launch({ group, silence: '10m' }, channels);
    this.running.add(replica);
    return replica;
  }

  async end(replica: Replica, signal: NodeJS.Signals): Promise<void> {
    this.running.delete(replica);
    await replica.end(signal);
  }

  send(channel: number, messages: Buffer[], to: Iterable<Replica> = this.running): void {
    const packet = this.exchange.packet(channel, ...messages);
    for (const { ports } of to)
      for (const port of ports.get(channel) ?? []) this.socket.send(packet, port, '127.0.0.1');
  }

  openDay(): void {
    for (const channel of [REPORTS, BOOKS]) this.send(channel, [this.exchange.startOfDay()]);
  }

  trade(fill: Fill, to?: Replica[]): void {
    if (fill.emm !== 4) this.send(BOOKS, [this.exchange.trade(fill)], to);
    this.send(REPORTS, [this.exchange.report(fill)]);
  }

  failOver(): void {
    this.exchange.failOver();
    for (const channel of [REPORTS, BOOKS]) this.send(channel, [this.exchange.heartbeat()]);
  }

  retransmit(from: number, last: number, ...standing: Fill[]): void {
    for (const message of this.exchange.retransmission(from, last, ...standing)) this.send(REPORTS, [message]);
  }

  /** Waits for so many events on a topic, and gives all that there are. */
  events(topic, count: number, counts: (event) => boolean = () => true) {
    const enough = async () => {
      const events = (await eventsIn(this.rig.prefix, topic)).filter(counts);
      return events.length >= count && events;
    };
    return until(enough, `${count} events on ${topic}`, PATIENCE_MILLIS);
  }

  /** Such as `CANCEL 10 VOID`, sorted. No id may come twice. */
  async trades(count: number): Promise<string[]> {
    const events = await this.events('trades', count);
    expect(new Set(events.map(({ tradeId }) => tradeId)).size).toBe(events.length);
    return events.map(({ action, quantity, correction }) => `${action} ${quantity} ${correction ?? ''}`.trim()).sort();
  }

  close(): void {
    this.rig.close();
    this.socket.close();
  }
}
