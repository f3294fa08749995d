import type { Datagram, FeedOptions, Handover, Instant, LinkEvent } from '@tickbridge/feed';
import {
  type Channel,
  DayMemory,
  Feed,
  type InstrumentRecord,
  type Market,
  type SnapshotChannel,
  type Venue,
} from '@tickbridge/market';
import { describeOrder, inPriority } from './books/resting-order';
import { instrumentOf } from './instruments';
import { Cancellations } from './mapping/cancellations';
import { MessageMapper } from './mapping/message-mapper';
import { REMEMBERED_TRADES } from './mapping/trades';
import { type ServerAccess, Servers } from './servers/servers';
import { UtpDecoder } from './service/decoder';
import { leastEpoch } from './service/epochs';
import { takeCaptured } from './service/gap-filler';
import type { Mapping } from './service/packet-router';
import { ResetArbiter } from './service/reset-arbiter';
import { DELIVERY } from './wire/control';
import { EndRefresh, StartRefresh } from './wire/layouts';
import { looksLikeUtp, Packet, statesItsLength } from './wire/packet';
import { TCP_FRAMING } from './wire/packet-splitter';
import { PRINTER } from './wire/printer';

/** Where config does not say, a service's refreshes are on the id this much higher. */
export const REFRESH_ID_OFFSET = 100;
const WITHOUT_REFRESH = [105, 106, 107, 109, 112, 113];

interface Settings {
  utp?: { sourceId: readonly string[]; retransmission?: readonly unknown[]; refresh?: readonly unknown[] };
}

export const UTP: Venue<Packet, Settings> = {
  name: 'utp',
  title: 'UTP-MD',
  source: 'utp',
  countsRestarts: false,
  stampMillis: 1,
  tcpFraming: TCP_FRAMING,
  packet: () => new Packet(),
  recognises: looksLikeUtp,
  resembles: statesItsLength,
  instrumentOf,
  describeOrder,
  inPriority,
  snapshotEdge(packet, at) {
    const starts = packet.typeAt(at) === StartRefresh.type;
    if (!starts && packet.typeAt(at) !== EndRefresh.type) return null;
    const last = packet.view.getUint32(at + (starts ? StartRefresh : EndRefresh).at.lastSeqNum);
    return { starts, last: BigInt(last), time: packet.sendTime.toBigInt() };
  },
  arbiter: (listener, { gapWaitMillis, options }, id) =>
    new ResetArbiter(listener, gapWaitMillis, (day, first) => (id === null ? 0 : leastEpoch(options, id, day, first))),
  printer: () => PRINTER,
  open(market, options, { utp }) {
    const { onLinkRequest: onRequest, channels = [] } = options;
    if (onRequest !== undefined && utp === undefined && channels.length > 0)
      options.onWarning?.('config has no `utp` section, so no retransmission or refresh will be asked for');
    const [retransmission, refresh] = [utp?.retransmission?.length ?? 0, utp?.refresh?.length ?? 0];
    const servers = utp && onRequest && { sourceIds: utp.sourceId, retransmission, refresh, onRequest };
    return new UtpFeed(market, { ...options, servers });
  },
};

export interface UtpOptions extends FeedOptions {
  /** The exchange's TCP servers. Without them nothing is asked for, but other clients' refreshes are still used. */
  servers?: ServerAccess;
}

/** UTP-MD for the cash markets. */
export class UtpFeed extends Feed<Packet> {
  override readonly corrections = new Cancellations();
  private readonly mapping: Mapping;
  private readonly servers: Servers;

  constructor(market: Market, options: UtpOptions) {
    super(UTP, new Packet(), market, options);
    this.servers = new Servers(options.servers, (kind, text) => this.setting.warn(kind, text));
    this.mapping = {
      mapper: new MessageMapper(market),
      cancellations: this.corrections,
      reports: new DayMemory(REMEMBERED_TRADES),
    };
    this.start();
  }

  override receiveFromServer(datagram: Datagram): void {
    const { packet } = this;
    if (!packet.readHeader(datagram.bytes, datagram.start, datagram.end, datagram) || packet.open() !== null) return;
    const channel = this.channels.get(packet.channel);
    // The servers' heartbeats and answers are numbered apart.
    if (channel && packet.delivery === DELIVERY.retransmission && (packet.start < packet.end || packet.isReset))
      takeCaptured(channel, packet);
  }

  override hear(event: LinkEvent, now: Instant): void {
    this.setting.tick(now);
    this.servers.hear(event, this.setting.nowMillis);
    this.setting.market.log.boundary();
  }

  override takeOver(handover: Handover): void {
    super.takeOver(handover);
    this.corrections.takeOver();
  }

  override learnInstrument(record: InstrumentRecord): void {
    this.mapping.mapper.learnInstrument(record.decode());
  }

  override missingInstruments(): (record: InstrumentRecord) => boolean {
    return this.mapping.mapper.missing();
  }

  protected decoderOf(channel: Channel<Packet>): UtpDecoder {
    return new UtpDecoder(channel, this.mapping, this.servers);
  }

  protected override beforeTimers(now: number): void {
    this.servers.advance(now);
  }

  protected override isStray(): boolean {
    const { packet } = this;
    if (packet.isSnapshot || (packet.open() === null && packet.start === packet.end)) return false;
    const text = `service ${packet.channel} is taken for a refresh service, but carries real time: name it in a config`;
    if (packet.open() === null) this.setting.warn(`real time ${packet.channel}`, text);
    return true;
  }

  protected override discover(datagram: Datagram): boolean {
    const { packet } = this;
    const { channel: service, isSnapshot } = packet;
    if (packet.open() !== null) return false;
    // Until such a service carries something, there is no telling Euronext's refreshes from Qatar's real time.
    if (service > 2 * REFRESH_ID_OFFSET && service < 3 * REFRESH_ID_OFFSET && packet.start === packet.end) return true;
    const id = isSnapshot ? service - REFRESH_ID_OFFSET : service;
    if (id > 0 && !this.follows(id) && !(isSnapshot && WITHOUT_REFRESH.includes(id)))
      return super.discover(datagram, id);
    this.setting.warn('refresh', `service ${service} carries refreshes for no known service: name it in a config`);
    return true;
  }

  protected override guessSnapshots(id: number): SnapshotChannel<Packet> | null {
    return WITHOUT_REFRESH.includes(id) ? null : this.snapshotChannel(id + REFRESH_ID_OFFSET, []);
  }
}
