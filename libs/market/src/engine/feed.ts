import type { TradeReportEvent } from '@tickbridge/events';
import {
  CapturedLines,
  type ChannelPlan,
  type ChannelProgress,
  type ChannelStatus,
  type Datagram,
  type FeedHandler,
  type FeedOptions,
  type Handover,
  type Instant,
  type LineAddress,
  type LineId,
  type LinkEvent,
  type PublishedBook,
} from '@tickbridge/feed';
import type { HeardChannel } from '../examiner';
import type { ChannelBooks } from '../channel-books';
import { FeedSetting } from '../feed-setting';
import type { InstrumentRecord } from '../instrument-record';
import type { Market } from '../market';
import type { TradeCorrections } from '../trade-corrections';
import { Channel } from './channel';
import { SnapshotChannel } from './snapshot-channel';
import type { ChannelDecoder, Venue, VenuePacket } from './venue';

/** Channels past this many, snapshot channels included, in a capture are left out, with a warning. */
export const MAX_CHANNELS = 2000;

/** One venue's channels: their datagrams in, events out. A subclass holds what its decoders share, and then calls `start`. */
export abstract class Feed<P extends VenuePacket<P>> implements FeedHandler {
  readonly corrections?: TradeCorrections;
  protected readonly setting: FeedSetting;
  protected readonly channels = new Map<number, Channel<P>>();
  /** Those whose id is known. */
  protected readonly snapshotChannels = new Map<number, SnapshotChannel<P>>();
  private readonly collectors: SnapshotChannel<P>[] = [];
  /** Of every real-time and snapshot channel that is followed. */
  private readonly lines = new Map<number, CapturedLines>();

  constructor(
    readonly venue: Venue<P, never>,
    /** The packet in hand. */
    protected readonly packet: P,
    protected readonly market: Market,
    options: FeedOptions,
  ) {
    this.setting = new FeedSetting(market, options);
  }

  /** Whether it follows any channel yet. */
  get active(): boolean {
    return this.lines.size > 0;
  }

  /** Whether it follows this real-time or snapshot channel. */
  follows(id: number): boolean {
    return this.lines.has(id);
  }

  receive(datagram: Datagram, line?: LineId): boolean {
    const { packet, setting } = this;
    if (!packet.readHeader(datagram.bytes, datagram.start, datagram.end, datagram)) return false;
    const id = packet.channel;
    if (line !== undefined && line.channel !== id) {
      const text = `a line of channel ${line.channel} carries packets marked ${id}, which are ignored`;
      setting.warn(`line ${line.channel}`, text);
      return false;
    }
    const channel = this.channels.get(id);
    const isRealTime = channel !== undefined && packet.isSnapshot !== true;
    const snapshots = isRealTime ? null : (this.snapshotChannels.get(id) ?? channel?.snapshots);
    const lines = this.lines.get(snapshots?.id ?? id);
    if (lines === undefined) return setting.options.discover && this.discover(datagram);
    if (line === undefined && snapshots != null && this.isStray?.()) return false;
    packet.line = line?.line ?? lines.numberOf(datagram, packet);
    if (packet.line < 0) return false;
    this.advance(datagram);
    if (isRealTime) channel.receive(packet);
    else snapshots?.receive(packet);
    this.afterPacket?.(datagram, isRealTime);
    return true;
  }

  advance(now: Instant): void {
    const { setting } = this;
    if (!setting.tick(now)) return;
    const { market, nowMillis } = setting;
    this.beforeTimers?.(nowMillis);
    for (const channel of this.channels.values()) channel.advance(nowMillis);
    for (const snapshots of this.collectors) snapshots.arbiter.advance(nowMillis);
    this.afterTimers?.();
    market.advance(nowMillis);
    market.log.boundary();
  }

  finish(): void {
    for (const snapshots of this.collectors) snapshots.arbiter.flush();
    for (const channel of this.channels.values()) channel.finish();
  }

  takeOver({ channels, books, lost = [] }: Handover): void {
    for (const id of lost) this.channels.get(id)?.books.resign();
    const published = new Map([...this.channels.keys()].map((id): [number, PublishedBook[]] => [id, []]));
    for (const book of books) published.get(book.channel)?.push(book);
    const restated = new Map<ChannelBooks, ChannelProgress | undefined>();
    for (const [id, channel] of this.channels) {
      const progress = channels.find((each) => each.channel === id);
      if (channel.beginTakeover(progress, published.get(id) ?? [])) restated.set(channel.books, progress);
    }
    this.market.restate('TAKEOVER', restated);
    for (const channel of this.channels.values()) channel.endTakeover();
  }

  /** Unlike `status`, it walks no books. */
  states(): Pick<ChannelStatus, 'id' | 'state'>[] {
    return [...this.channels].map(([id, { state }]) => ({ id, state }));
  }

  status(): ChannelStatus[] {
    return [...this.channels.values()].map((channel) => channel.status());
  }

  /** The channels that have given packets, with their lines. */
  heard(): HeardChannel[] {
    const linesOf = (id: number): readonly LineAddress[] => this.lines.get(id)?.addresses ?? [];
    const heard = [...this.channels].filter(([, { health }]) => health.counters.packets > 0);
    return heard.map(([id, channel]) => {
      const snapshotId = this.snapshotIdOf(channel) ?? NaN;
      const snapshot = linesOf(snapshotId).length > 0 ? { id: snapshotId, lines: linesOf(snapshotId) } : undefined;
      return { protocol: this.venue.name, layouts: this.layoutsOf?.(channel), id, lines: linesOf(id), snapshot };
    });
  }

  /** Takes standing data that this process or another has published. */
  learnInstrument?(record: InstrumentRecord): void;
  /** Tells which older records are of instruments that it lacks, and that may still trade. */
  missingInstruments?(today: number): (record: InstrumentRecord) => boolean;
  /** Takes a trade report that has been published, so that it is not published again. */
  learnReport?(event: TradeReportEvent): void;
  /** Takes what became of a connection that was asked for. */
  hear?(event: LinkEvent, now: Instant): void;
  /** Takes a packet from a captured connection to the exchange's servers. */
  receiveFromServer?(datagram: Datagram): void;

  protected abstract decoderOf(channel: Channel<P>): ChannelDecoder<P>;
  /** Where a capture's channel has its snapshots, if config does not say. */
  protected guessSnapshots?(id: number, line: LineAddress | undefined): SnapshotChannel<P> | null;
  /** Whether the captured packet in hand only happens to name a snapshot channel. */
  protected isStray?(): boolean;
  protected afterPacket?(datagram: Datagram, isRealTime: boolean): void;
  protected beforeTimers?(now: number): void;
  protected afterTimers?(): void;
  protected layoutsOf?(channel: Channel<P>): HeardChannel['layouts'];

  protected snapshotIdOf({ snapshots }: Channel<P>): number | undefined {
    return snapshots?.id;
  }

  /** Follows the channels that config names. */
  protected start(): void {
    for (const plan of this.setting.options.channels ?? []) this.follow(plan, plan.lines[0]);
  }

  /** Takes the packet in hand, whose channel is not followed, and follows the real-time channel `id` from now on. */
  protected discover(datagram: Datagram, id = this.packet.channel): boolean {
    if (!this.packet.isRecognised() || !this.hasRoom()) return false;
    this.follow({ id, lines: [] }, datagram);
    return this.receive(datagram);
  }

  protected hasRoom(): boolean {
    const hasRoom = this.lines.size < MAX_CHANNELS;
    if (!hasRoom) this.setting.warn('channels', `channels past the first ${MAX_CHANNELS} are left out`);
    return hasRoom;
  }

  /** The one snapshot channel with this id. */
  protected snapshotChannel(id: number, lines: readonly LineAddress[]): SnapshotChannel<P> {
    const snapshots = this.snapshotChannels.get(id) ?? this.collector(id);
    this.snapshotChannels.set(id, snapshots);
    if (!this.lines.has(id)) this.listen(id, lines);
    return snapshots;
  }

  /** One that gets only the packets that the subclass hands it. */
  protected collector(id: number): SnapshotChannel<P> {
    const collector = new SnapshotChannel(id, this.venue, this.setting);
    this.collectors.push(collector);
    return collector;
  }

  protected listen(id: number, listed: readonly LineAddress[], onLine?: (address: number, port: number) => void): void {
    this.lines.set(id, new CapturedLines(`channel ${id}`, listed, this.setting, onLine));
  }

  private follow(plan: ChannelPlan, line: LineAddress | undefined): void {
    const { setting } = this;
    const { id, snapshot } = plan;
    let snapshots = snapshot && this.snapshotChannel(snapshot.id, snapshot.lines);
    if (setting.options.discover) snapshots ??= this.guessSnapshots?.(id, line) ?? undefined;
    const channel = new Channel(this.venue, plan, snapshots ?? null, setting, (each) => this.decoderOf(each));
    this.channels.set(id, channel);
    this.listen(id, plan.lines, (address, port) => channel.health.lines.add(address, port));
  }
}
