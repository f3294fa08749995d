import { Int64, MILLIS_PER_DAY, SEQUENCES_PER_PACKET, type TradeReportEvent } from '@tickbridge/events';
import {
  type Datagram,
  destinationText,
  type FeedOptions,
  type Handover,
  type Instant,
  type LineAddress,
  millisOf,
} from '@tickbridge/feed';
import {
  type Instrument,
  type InstrumentRecord,
  type StandingData,
  type Channel,
  Emitter,
  Feed,
  type Market,
  type SnapshotChannel,
  topicMask,
  type Venue,
} from '@tickbridge/market';
import type { Schema } from '@tickbridge/sbe';
import { ChannelContext, SOURCE } from './channel/channel-context';
import { MdgDecoder } from './channel/decoder';
import { snapshotEdge } from './channel/numbering';
import { describeOrder } from './channel/order-attributes';
import { assumedSnapshotId, isSnapshotId } from './discovery/channel-ids';
import { SnapshotPairing } from './discovery/snapshot-pairing';
import { inPriority } from './layouts-2017/priorities';
import { MessageMapper } from './mapping';
import type { TickTables } from './mapping/instruments/tick-tables';
import { idOf, symbolIndexOf } from './mapping/subjects';
import { TradeCorrector } from './trades/trade-corrector';
import { DOUBTFUL_LAYOUTS_FAULT, type Layouts } from './wire/codec-2017';
import type { MdgMessage } from './wire/generated/messages';
import { looksLikeMdg, Packet } from './wire/packet';
import { MdgPrinter } from './wire/printer';

export const MDG: Venue<Packet, { mdgLayouts?: Layouts; template?: Schema }> = {
  name: 'mdg',
  title: 'Optiq MDG',
  source: SOURCE,
  countsRestarts: true,
  stampMillis: 0,
  sharesSnapshots: true,
  packet: ({ mdgLayouts }) => new Packet(mdgLayouts),
  recognises: looksLikeMdg,
  snapshotEdge,
  describeOrder,
  inPriority,
  printer: ({ template }) => new MdgPrinter(template),
  open: (market, options, { mdgLayouts }) => new MdgFeed(market, { ...options, layouts: mdgLayouts }),
};

/** The Optiq Market Data Gateway. */
export class MdgFeed extends Feed<Packet> implements StandingData {
  private readonly mapper = new MessageMapper();
  override readonly corrections = new TradeCorrector(this.setting, this.mapper, this.channels);
  private readonly pairing = this.setting.options.discover ? new SnapshotPairing(this.setting) : null;
  private readonly files: { emitter: Emitter; context: ChannelContext };
  /** The time that the records of the last load of files bear. */
  private readonly loadedAt = new Int64();

  constructor(market: Market, options: FeedOptions & { layouts?: Layouts }) {
    super(MDG, new Packet(options.layouts), market, options);
    const emitter = new Emitter(market.log, 0, topicMask(), this.setting.now);
    this.files = { emitter, context: new ChannelContext('file', market, emitter, emitter.message, null) };
    market.instruments.standingData.push(this);
    this.start();
  }

  override finish(): void {
    super.finish();
    this.corrections.finish();
    this.pairing?.finish(this.snapshotChannels);
  }

  override takeOver(handover: Handover): void {
    super.takeOver(handover);
    this.corrections.takeOver();
  }

  /** They apply to the standing data that comes from now on. */
  useTickTables(tables: TickTables): void {
    this.mapper.instruments.tickTables = tables;
  }

  /** Publishes one message of a standing-data file. */
  loadStandingData(message: MdgMessage, row: number, now: Instant): void {
    const { emitter, context } = this.files;
    this.setting.now.setTime(now.seconds, now.nanos);
    this.loadedAt.copy(this.setting.now);
    emitter.message.tradingDay = Math.floor(millisOf(now) / MILLIS_PER_DAY);
    emitter.beginMessage(Math.floor(row / SEQUENCES_PER_PACKET), row % SEQUENCES_PER_PACKET);
    this.mapper.map(message, context);
    this.market.log.boundary();
  }

  override learnInstrument(record: InstrumentRecord): void {
    if (!this.isEcho(record)) this.mapper.learnInstrument(record, this.files.context, this.keeps);
  }

  override missingInstruments(today: number): (record: InstrumentRecord) => boolean {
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

  override learnReport(event: TradeReportEvent): void {
    this.mapper.learnReport(event);
  }

  /** Whether it is what this process has just loaded from a file, and still holds. */
  private isEcho({ envelope: { channel, eventTime, instrumentId, tradingDay } }: InstrumentRecord): boolean {
    if (channel !== 0 || eventTime.compare(this.loadedAt) !== 0) return false;
    const held = this.mapper.catalogue.get(symbolIndexOf(instrumentId))?.terms;
    return held?.from === 'file' && held.day === tradingDay;
  }

  /** What a channel carries gets its standing data, however full of others the topic is. */
  private readonly keeps = (id: string): boolean =>
    this.market.limits.allow('instruments', this.mapper.catalogue.size + 1) ||
    this.market.instruments.find(id) !== null;

  protected decoderOf(channel: Channel<Packet>): MdgDecoder {
    return new MdgDecoder(channel, this.mapper);
  }

  protected override afterPacket(datagram: Datagram, isRealTime: boolean): void {
    if (isRealTime) this.pairing?.hearRealTime(this.packet);
    else this.pairing?.hearSnapshot(this.packet, datagram);
  }

  protected override snapshotIdOf(channel: Channel<Packet>): number | undefined {
    return this.pairing?.snapshotIdOf(channel.plan.id) ?? super.snapshotIdOf(channel);
  }

  protected override layoutsOf({ decoder }: Channel<Packet>): string | undefined {
    return decoder.lacksEndMarkers ? '2017' : undefined;
  }

  protected override afterTimers(): void {
    this.corrections.advance();
  }

  protected override discover(datagram: Datagram): boolean {
    const { packet } = this;
    if (packet.open() === DOUBTFUL_LAYOUTS_FAULT)
      this.setting.warn('layouts', `channel ${packet.channel} is left out: ${DOUBTFUL_LAYOUTS_FAULT}`);
    if (!isSnapshotId(packet.channel) && !this.pairing?.isAssumed(packet.channel)) return super.discover(datagram);
    if (!packet.isRecognised() || !this.hasRoom()) return false;
    this.listen(packet.channel, []);
    return this.receive(datagram);
  }

  protected override guessSnapshots(id: number, line: LineAddress | undefined): SnapshotChannel<Packet> {
    const collector = this.collector(assumedSnapshotId(id));
    this.pairing?.follow(id, line === undefined ? '' : destinationText(line), collector);
    return collector;
  }
}
