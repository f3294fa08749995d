import { type InstrumentEvent, MILLIS_PER_DAY, SEQUENCES_PER_PACKET, type TradeReportEvent } from '@tickbridge/events';
import {
  type ChannelPlan,
  type ChannelStatus,
  type Datagram,
  type FeedHandler,
  type FeedOptions,
  type Handover,
  type Instant,
  type LineId,
  millisOf,
} from '@tickbridge/feed';
import { Emitter, FeedSetting, handOver, type Market, topicMask } from '@tickbridge/market';
import { Channel } from './channel/channel';
import { ChannelContext } from './channel/channel-context';
import { SnapshotChannel } from './channel/snapshot-channel';
import { MessageMapper } from './mapping';
import { DOUBTFUL_LAYOUTS_FAULT, type Layouts } from './wire/codec-2017';
import type { MdgMessage } from './wire/generated/messages';
import { Packet } from './wire/packet';

/** Where config does not say, a channel's snapshots are on the id this much higher. */
const SNAPSHOT_ID_OFFSET = 10_000;
/** Channels past this many in a capture are left out, with a warning. */
export const MAX_CHANNELS = 2000;

/** The Optiq Market Data Gateway: every channel's datagrams in, events out. */
export class MdgFeed implements FeedHandler {
  private readonly setting: FeedSetting;
  private readonly mapper = new MessageMapper();
  private readonly channels = new Map<number, Channel>();
  private readonly snapshotChannels = new Map<number, SnapshotChannel>();
  private readonly packet: Packet;
  private readonly files: { emitter: Emitter; context: ChannelContext };

  constructor(
    private readonly market: Market,
    private readonly options: FeedOptions & { layouts?: Layouts },
  ) {
    this.packet = new Packet(options.layouts);
    this.setting = new FeedSetting(market, options);
    const emitter = new Emitter(market.log, 0, topicMask(), this.setting.now);
    this.files = { emitter, context: new ChannelContext('file', market, emitter, emitter.message, null) };
    for (const plan of options.channels ?? []) this.addChannel(plan);
  }

  receive(datagram: Datagram, line?: LineId): boolean {
    const { packet } = this;
    if (!packet.readHeader(datagram.bytes, datagram.start, datagram.end)) return false;
    packet.receiveTime.setTime(datagram.seconds, datagram.nanos);
    if (line !== undefined && line.channel !== packet.channel) {
      this.setting.warn(
        `line ${line.channel}`,
        `a line of channel ${line.channel} carries packets marked ${packet.channel}, which are ignored`,
      );
      return false;
    }
    const channel = this.channels.get(packet.channel);
    if (channel !== undefined) {
      const number = line?.line ?? this.lineOf(channel, datagram);
      if (number < 0) return false;
      this.advance(datagram);
      channel.receive(packet, number);
      return true;
    }
    const snapshots = this.snapshotChannels.get(packet.channel);
    if (snapshots === undefined) return this.discover() && this.receive(datagram);
    this.advance(datagram);
    snapshots.arbiter.receive(packet, this.setting.nowMillis);
    return true;
  }

  advance(now: Instant): void {
    const { setting } = this;
    if (!setting.tick(now)) return;
    for (const channel of this.channels.values()) channel.advance(setting.nowMillis);
    for (const snapshots of this.snapshotChannels.values()) snapshots.arbiter.advance(setting.nowMillis);
    this.market.advance(setting.nowMillis);
    this.market.log.boundary();
  }

  finish(): void {
    for (const snapshots of this.snapshotChannels.values()) snapshots.arbiter.flush();
    for (const channel of this.channels.values()) channel.finish();
  }

  takeOver(handover: Handover): void {
    handOver(handover, this.channels);
  }

  status(): ChannelStatus[] {
    return [...this.channels.values()].map((channel) => channel.status());
  }

  /** Publishes one message of a standing-data file. */
  loadStandingData(message: MdgMessage, row: number, now: Instant): void {
    const { emitter, context } = this.files;
    this.setting.now.setTime(now.seconds, now.nanos);
    emitter.message.tradingDay = Math.floor(millisOf(now) / MILLIS_PER_DAY);
    emitter.beginMessage(Math.floor(row / SEQUENCES_PER_PACKET), row % SEQUENCES_PER_PACKET);
    this.mapper.map(message, context);
    this.market.log.boundary();
  }

  /** Takes standing data that this process or another has published. */
  learnInstrument(event: InstrumentEvent): void {
    this.mapper.learnInstrument(event, this.files.context);
  }

  /** Takes a trade report that has been published, so that it is not published again. */
  learnReport(event: TradeReportEvent): void {
    this.mapper.learnReport(event);
  }

  /** -1 for other traffic whose bytes happen to name the channel. */
  private lineOf({ health }: Channel, { address, port }: Datagram): number {
    const known = health.lines.numberOf(address, port);
    return known >= 0 || this.packet.open() !== null ? known : health.lines.add(address, port);
  }

  /** Follows the packet's channel from now on, if it is a packet. Ids that begin with an even digit are snapshots. */
  private discover(): boolean {
    const { packet } = this;
    if (!this.options.discover) return false;
    const fault = packet.open();
    if (fault === DOUBTFUL_LAYOUTS_FAULT)
      this.setting.warn('layouts', `channel ${packet.channel} is left out: ${fault}`);
    if (fault !== null) return false;
    const firstDigit = Math.floor(packet.channel / SNAPSHOT_ID_OFFSET);
    const id = firstDigit > 0 && firstDigit % 2 === 0 ? packet.channel - SNAPSHOT_ID_OFFSET : packet.channel;
    if (this.channels.has(id) || this.snapshotChannels.has(id)) return false;
    if (this.channels.size >= MAX_CHANNELS) {
      this.setting.warn('channels', `channels past the first ${MAX_CHANNELS} are left out`);
      return false;
    }
    this.addChannel({ id, lines: [] });
    return true;
  }

  private addChannel(plan: ChannelPlan): void {
    const id = plan.snapshot?.id ?? (this.options.discover ? plan.id + SNAPSHOT_ID_OFFSET : null);
    let snapshots = id === null ? null : this.snapshotChannels.get(id);
    if (snapshots === undefined && id !== null) {
      snapshots = new SnapshotChannel(id, this.setting.gapWaitMillis, this.options.onRequest);
      this.snapshotChannels.set(id, snapshots);
    }
    this.channels.set(plan.id, new Channel(plan, snapshots ?? null, this.setting, this.mapper));
  }
}
