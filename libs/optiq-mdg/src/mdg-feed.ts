import { type InstrumentEvent, MILLIS_PER_DAY, SEQUENCES_PER_PACKET, type TradeReportEvent } from '@tickbridge/events';
import {
  CapturedLines,
  type ChannelPlan,
  type ChannelStatus,
  type Datagram,
  destinationText,
  type FeedHandler,
  type FeedOptions,
  type Handover,
  type Instant,
  type LineAddress,
  type LineId,
  millisOf,
} from '@tickbridge/feed';
import {
  Emitter,
  FeedSetting,
  handOver,
  type Instrument,
  InstrumentRecord,
  type Market,
  type StandingData,
  topicMask,
} from '@tickbridge/market';
import { Channel } from './channel/channel';
import { ChannelContext } from './channel/channel-context';
import { SnapshotChannel } from './channel/snapshot-channel';
import { assumedSnapshotId, isSnapshotId } from './discovery/channel-ids';
import { SnapshotPairing } from './discovery/snapshot-pairing';
import { MessageMapper } from './mapping';
import { idOf, symbolIndexOf } from './mapping/subjects';
import { TradeCorrector } from './trades/trade-corrector';
import { DOUBTFUL_LAYOUTS_FAULT, type Layouts } from './wire/codec-2017';
import type { MdgMessage } from './wire/generated/messages';
import { Packet } from './wire/packet';

/** Channels past this many, snapshot channels included, in a capture are left out, with a warning. */
export const MAX_CHANNELS = 2000;

/** The Optiq Market Data Gateway: every channel's datagrams in, events out. */
export class MdgFeed implements FeedHandler, StandingData {
  readonly corrections: TradeCorrector;
  private readonly setting: FeedSetting;
  private readonly mapper = new MessageMapper();
  private readonly channels = new Map<number, Channel>();
  /** Those that config names. */
  private readonly snapshotChannels = new Map<number, SnapshotChannel>();
  private readonly collectors: SnapshotChannel[] = [];
  /** Of every real-time and snapshot channel that is followed. */
  private readonly lines = new Map<number, CapturedLines>();
  private readonly pairing: SnapshotPairing | null;
  private readonly packet: Packet;
  private readonly files: { emitter: Emitter; context: ChannelContext };

  constructor(
    private readonly market: Market,
    private readonly options: FeedOptions & { layouts?: Layouts },
  ) {
    this.packet = new Packet(options.layouts);
    this.setting = new FeedSetting(market, options);
    this.corrections = new TradeCorrector(this.setting, this.mapper, this.channels);
    this.pairing = options.discover ? new SnapshotPairing(this.setting) : null;
    const emitter = new Emitter(market.log, 0, topicMask(), this.setting.now);
    this.files = { emitter, context: new ChannelContext('file', market, emitter, emitter.message, null) };
    market.instruments.standingData.push(this);
    for (const plan of options.channels ?? []) this.addChannel(plan, plan.lines[0]);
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
    const lines = this.lines.get(packet.channel);
    if (lines === undefined) return this.discover(datagram) && this.receive(datagram);
    packet.line = line?.line ?? lines.numberOf(datagram, packet);
    if (packet.line < 0) return false;
    this.advance(datagram);
    const channel = this.channels.get(packet.channel);
    if (channel !== undefined) {
      channel.receive(packet, packet.line);
      this.pairing?.hearRealTime(packet);
    } else {
      const { nowMillis } = this.setting;
      this.snapshotChannels.get(packet.channel)?.arbiter.receive(packet, nowMillis);
      this.pairing?.hearSnapshot(packet, datagram, nowMillis);
    }
    return true;
  }

  advance(now: Instant): void {
    const { setting } = this;
    if (!setting.tick(now)) return;
    for (const channel of this.channels.values()) channel.advance(setting.nowMillis);
    for (const snapshots of this.collectors) snapshots.arbiter.advance(setting.nowMillis);
    this.corrections.advance();
    this.market.advance(setting.nowMillis);
    this.market.log.boundary();
  }

  finish(): void {
    for (const snapshots of this.collectors) snapshots.arbiter.flush();
    for (const channel of this.channels.values()) channel.finish();
    this.corrections.finish();
    this.pairing?.finish(this.snapshotChannels);
  }

  takeOver(handover: Handover): void {
    handOver(handover, this.channels);
    this.corrections.takeOver();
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
  learnInstrument(said: InstrumentRecord | InstrumentEvent): void {
    const record = said instanceof InstrumentRecord ? said : InstrumentRecord.of(said);
    this.mapper.learnInstrument(record, this.files.context, this.hasRoom);
  }

  /** Tells which older records are of instruments that it lacks, and that may still trade. */
  missingInstruments(today: number): (record: InstrumentRecord) => boolean {
    return this.mapper.instruments.missing(today);
  }

  introduce(instrument: Instrument): void {
    const terms = this.mapper.catalogue.terms(symbolIndexOf(instrument.id));
    if (terms !== undefined) this.market.setScale(instrument, terms);
  }

  forgetDelisted(today: number, isInUse: (instrument: Instrument | null) => boolean): void {
    const find = (symbolIndex: number): Instrument | null => this.market.instruments.find(idOf(symbolIndex) as string);
    this.mapper.catalogue.forgetDelisted(today, (symbolIndex) => isInUse(find(symbolIndex)));
    this.mapper.keepOnly((symbolIndex) => find(symbolIndex) !== null);
  }

  /** Takes a trade report that has been published, so that it is not published again. */
  learnReport(event: TradeReportEvent): void {
    this.mapper.learnReport(event);
  }

  /** What a channel carries gets its standing data, however full of others the topic is. */
  private readonly hasRoom = (id: string): boolean =>
    this.market.limits.allow('instruments', this.mapper.catalogue.size + 1) ||
    this.market.instruments.find(id) !== null;

  /** Follows the packet's channel from now on, if it is a packet. */
  private discover(datagram: Datagram): boolean {
    const { packet } = this;
    if (!this.options.discover) return false;
    if (packet.open() === DOUBTFUL_LAYOUTS_FAULT)
      this.setting.warn('layouts', `channel ${packet.channel} is left out: ${DOUBTFUL_LAYOUTS_FAULT}`);
    if (!packet.isRecognised()) return false;
    if (this.lines.size >= MAX_CHANNELS) {
      this.setting.warn('channels', `channels past the first ${MAX_CHANNELS} are left out`);
      return false;
    }
    if (isSnapshotId(packet.channel) || this.pairing?.isAssumed(packet.channel)) this.addLines(packet.channel, []);
    else this.addChannel({ id: packet.channel, lines: [] }, datagram);
    return true;
  }

  private addChannel(plan: ChannelPlan, firstLine: LineAddress | undefined): void {
    const { id, snapshot } = plan;
    let snapshots: SnapshotChannel | null = null;
    if (snapshot !== undefined) {
      snapshots = this.snapshotChannels.get(snapshot.id) ?? this.addCollector(snapshot.id);
      this.snapshotChannels.set(snapshot.id, snapshots);
      this.addLines(snapshot.id, snapshot.lines);
    } else if (this.pairing !== null) {
      snapshots = this.addCollector(assumedSnapshotId(id));
      this.pairing.follow(id, firstLine === undefined ? '' : destinationText(firstLine), snapshots);
    }
    const channel = new Channel(plan, snapshots, this.setting, this.mapper);
    this.channels.set(id, channel);
    this.addLines(id, plan.lines, (address, port) => channel.health.lines.add(address, port));
  }

  private addCollector(id: number): SnapshotChannel {
    const collector = new SnapshotChannel(id, this.setting.gapWaitMillis, this.options.onRequest);
    this.collectors.push(collector);
    return collector;
  }

  private addLines(id: number, listed: readonly LineAddress[], onLine?: (address: number, port: number) => void): void {
    this.lines.set(id, new CapturedLines(`channel ${id}`, listed, this.setting, onLine));
  }
}
