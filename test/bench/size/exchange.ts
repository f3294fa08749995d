import type { Socket } from 'node:dgram';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeMessage, encodePacket } from '@tickbridge/optiq-mdg';
import type { ChannelConfig } from '@tickbridge/simulator';
import { socketTo, wallMillis } from '../live/sockets';
import { BOOK_CHANNELS, type LargeMarket } from './market';

const PACKET_BYTES = 1380;
/** On each channel: 33 Mbps. */
const PACKETS_A_MILLI = 3;
const SNAPSHOT_OFFSET = 10_000;
const REFERENCE_ID = 10_100;

const nanos = (): bigint => BigInt(Math.round(wallMillis())) * 1_000_000n;
const linesOf = (port: number): ChannelConfig['lines'] => [{ group: '239.255.9.1', port, interface: '127.0.0.1' }];

export const channelOf = (id: number): ChannelConfig => ({
  protocol: 'mdg',
  id,
  lines: linesOf(id),
  snapshot: { id: id + SNAPSHOT_OFFSET, lines: linesOf(id + SNAPSHOT_OFFSET) },
});

export const MARKET_CHANNELS = [REFERENCE_ID, ...Object.values(BOOK_CHANNELS)].map(channelOf);

/** One channel's sender. Once its day has begun, it sends a heartbeat every second. */
export class Stream {
  /** Of the last message. */
  number = 0n;
  private sequence = 0;
  private beating?: NodeJS.Timeout;
  private isSending = false;
  readonly next = (): bigint => ++this.number;

  private constructor(
    readonly id: number,
    private readonly socket: Socket,
  ) {}

  static async open(id: number): Promise<Stream> {
    return new Stream(id, await socketTo(linesOf(id)[0]));
  }

  beginDay(sessionTradingDay: number): void {
    this.packet([encodeMessage('StartOfDay', { mDSeqNum: 0n, sessionTradingDay })]);
    const beat = (): void => this.packet([encodeMessage('HealthStatus', { mDSeqNum: this.number })]);
    this.beating = setInterval(() => this.isSending || beat(), 1000);
  }

  async send(messages: Iterable<Buffer>): Promise<void> {
    let [waiting, bytes] = [[] as Buffer[], 0];
    this.isSending = true;
    for (const message of messages) {
      if (bytes > 0 && bytes + message.length > PACKET_BYTES) {
        this.packet(waiting);
        [waiting, bytes] = [[], 0];
        if (this.sequence % PACKETS_A_MILLI === 0) await sleep(1);
      }
      waiting.push(message);
      bytes += message.length;
    }
    if (bytes > 0) this.packet(waiting);
    this.isSending = false;
  }

  losePacket(): void {
    this.sequence++;
  }

  close(): void {
    clearInterval(this.beating);
    this.socket.close();
  }

  private packet(messages: Buffer[]): void {
    this.socket.send(encodePacket({ channel: this.id, sequence: ++this.sequence, sendTime: nanos() }, messages));
  }
}

/** Sends a large market's morning, and its snapshots when asked. */
export class Exchange {
  private readonly opened = nanos();

  private constructor(
    private readonly market: LargeMarket,
    private readonly channels: { realTime: Stream; snapshots: Stream; image: Buffer[] }[],
  ) {}

  static async open(market: LargeMarket): Promise<Exchange> {
    const channels = MARKET_CHANNELS.map(async ({ id }) => ({
      realTime: await Stream.open(id),
      snapshots: await Stream.open(id + SNAPSHOT_OFFSET),
      image: [],
    }));
    return new Exchange(market, await Promise.all(channels));
  }

  /** All standing data, then every status and book. */
  async sendMorning(): Promise<void> {
    const { market, channels, opened } = this;
    for (const { realTime } of channels) realTime.beginDay(market.day);
    await channels[0].realTime.send(market.messages(channels[0].realTime.next));
    for (const { realTime, image } of channels.slice(1)) {
      const places = market.booksOn(realTime.id);
      await realTime.send(market.statuses(realTime.id, realTime.next, opened));
      await realTime.send(places.map((place) => market.book(place, realTime.next(), false, opened)));
      for (const status of market.statuses(realTime.id, () => realTime.number, opened)) image.push(status);
      for (const place of places) image.push(market.book(place, realTime.number, true, opened));
    }
  }

  loseOnEveryChannel(): void {
    for (const { realTime } of this.channels) realTime.losePacket();
  }

  /** Of all channels at once, which is the dearest case. */
  async sendSnapshots(): Promise<void> {
    const sent = this.channels.map(({ realTime, snapshots, image }) => {
      const edge = { lastMDSeqNum: realTime.number, snapshotTime: nanos() };
      return snapshots.send([encodeMessage('StartOfSnapshot', edge), ...image, encodeMessage('EndOfSnapshot', edge)]);
    });
    await Promise.all(sent);
  }

  close(): void {
    for (const { realTime, snapshots } of this.channels) for (const stream of [realTime, snapshots]) stream.close();
  }
}
