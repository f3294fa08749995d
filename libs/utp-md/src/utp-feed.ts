import type { InstrumentEvent } from '@tickbridge/events';
import {
  CapturedLines,
  type ChannelPlan,
  type ChannelStatus,
  type Datagram,
  type FeedHandler,
  type FeedOptions,
  type Handover,
  type Instant,
  type LineId,
  type LinkEvent,
} from '@tickbridge/feed';
import { DayMemory, FeedSetting, handOver, InstrumentRecord, type Market } from '@tickbridge/market';
import { Cancellations } from './mapping/cancellations';
import { MessageMapper } from './mapping/message-mapper';
import { REMEMBERED_TRADES, Trades } from './mapping/trades';
import { type ServerAccess, Servers } from './servers/servers';
import type { RefreshService } from './service/refresh-service';
import { Service, type Shared } from './service/service';
import { DELIVERY } from './wire/control';
import { Packet } from './wire/packet';

/** Where config does not say, a service's refreshes are on the id this much higher. */
export const REFRESH_ID_OFFSET = 100;
const WITHOUT_REFRESH = [105, 106, 107, 109, 112, 113];
/** Services past this many in a capture are left out, with a warning. */
export const MAX_SERVICES = 500;

export interface UtpOptions extends FeedOptions {
  /** The exchange's TCP servers. Without them nothing is asked for, but other clients' refreshes are still used. */
  servers?: ServerAccess;
}

/** UTP-MD for the cash markets: every service's datagrams in, events out. */
export class UtpFeed implements FeedHandler {
  readonly cancellations = new Cancellations();
  private readonly setting: FeedSetting;
  private readonly shared: Shared;
  private readonly clock = { instant: { seconds: 0, nanos: 0 }, nowMillis: 0 };
  private readonly services = new Map<number, Service>();
  private readonly refreshServices = new Map<number, RefreshService>();
  /** By the id of a service or a refresh service. */
  private readonly lines = new Map<number, CapturedLines>();
  private readonly packet = new Packet();

  constructor(
    private readonly market: Market,
    private readonly options: UtpOptions,
  ) {
    const setting = (this.setting = new FeedSetting(market, options));
    const servers = new Servers(options.servers, (kind, text) => setting.warn(kind, text));
    const { onRequest, publishedRuns } = options;
    this.shared = {
      market,
      setting,
      servers,
      onRequest,
      publishedRuns,
      clock: this.clock,
      mapper: new MessageMapper(market),
      trades: new Trades(this.cancellations),
      reports: new DayMemory(REMEMBERED_TRADES),
    };
    for (const plan of options.channels ?? []) this.addService(plan);
  }

  /** Whether it follows any service yet. */
  get active(): boolean {
    return this.services.size > 0;
  }

  receive(datagram: Datagram, line?: LineId): boolean {
    const { packet } = this;
    if (!packet.readHeader(datagram.bytes, datagram.start, datagram.end, datagram)) return false;
    if (line !== undefined && line.channel !== packet.service) {
      this.setting.warn(
        `line ${line.channel}`,
        `a line of service ${line.channel} carries packets marked ${packet.service}, which are ignored`,
      );
      return false;
    }
    const compressed = packet.delivery === DELIVERY.refresh;
    const service = this.services.get(packet.service);
    if (service !== undefined && !compressed) {
      const number = line?.line ?? this.lineOf(packet.service, datagram);
      if (number < 0) return false;
      this.advance(datagram);
      service.receive(packet, number);
      return true;
    }
    // A refresh may bear the id of the service that it is for.
    const refreshes = this.refreshServices.get(packet.service) ?? service?.refreshes;
    if (refreshes == null) return this.discover(datagram);
    if (line === undefined && (!this.isOwn(refreshes) || this.lineOf(refreshes.id, datagram) < 0)) return false;
    this.advance(datagram);
    refreshes.receive(packet, this.setting.nowMillis);
    return true;
  }

  /** Takes a packet from a captured connection to the exchange's servers. */
  receiveFromServer(datagram: Datagram): void {
    const { packet } = this;
    if (!packet.readHeader(datagram.bytes, datagram.start, datagram.end, datagram) || packet.open() !== null) return;
    // The servers' heartbeats and answers are numbered apart.
    if (packet.delivery === DELIVERY.retransmission && (packet.start < packet.end || packet.isReset))
      this.services.get(packet.service)?.receiveRetransmitted(packet);
  }

  /** Takes what became of a connection that was asked for. */
  hear(event: LinkEvent, now: Instant): void {
    this.setClock(now);
    this.shared.servers.hear(event, this.setting.nowMillis);
    this.market.log.boundary();
  }

  advance(now: Instant): void {
    if (!this.setClock(now)) return;
    const { nowMillis } = this.setting;
    this.shared.servers.advance(nowMillis);
    for (const service of this.services.values()) service.advance(nowMillis);
    this.market.advance(nowMillis);
    this.market.log.boundary();
  }

  finish(): void {
    for (const service of this.services.values()) service.finish();
  }

  takeOver(handover: Handover): void {
    handOver(handover, this.services);
    this.cancellations.takeOver();
  }

  status(): ChannelStatus[] {
    return [...this.services.values()].map((service) => service.status());
  }

  /** Takes standing data that this process or another has published. */
  learnInstrument(said: InstrumentRecord | InstrumentEvent): void {
    this.shared.mapper.learnInstrument(said instanceof InstrumentRecord ? said.decode() : said);
  }

  missingInstruments(): (record: InstrumentRecord) => boolean {
    return this.shared.mapper.missing();
  }

  private setClock(now: Instant): boolean {
    const due = this.setting.tick(now);
    this.clock.instant.seconds = now.seconds;
    this.clock.instant.nanos = now.nanos;
    this.clock.nowMillis = this.setting.nowMillis;
    return due;
  }

  /** -1 for a packet that names the service and is not its own. */
  private lineOf(id: number, datagram: Datagram): number {
    return this.lines.get(id)?.numberOf(datagram, this.packet) ?? -1;
  }

  /** In a capture, other traffic may happen to name a refresh service too. */
  private isOwn({ id }: RefreshService): boolean {
    const { packet } = this;
    if (packet.delivery === DELIVERY.refresh) return true;
    if (packet.open() !== null) return false;
    if (packet.start === packet.end) return true;
    this.setting.warn(
      `real time ${id}`,
      `service ${id} is taken for a refresh service, but carries real time: name it in a config`,
    );
    return false;
  }

  /** Follows the packet's service from now on, if it is a packet. */
  private discover(datagram: Datagram): boolean {
    const { packet } = this;
    if (!this.options.discover || packet.open() !== null || this.services.has(packet.service)) return false;
    // Until such a service carries something, there is no telling Euronext's refreshes from Qatar's real time.
    const ambiguous = packet.service > 2 * REFRESH_ID_OFFSET && packet.service < 3 * REFRESH_ID_OFFSET;
    if (ambiguous && packet.start === packet.end) return true;
    const id = packet.delivery === DELIVERY.refresh ? packet.service - REFRESH_ID_OFFSET : packet.service;
    if (
      id <= 0 ||
      this.services.has(id) ||
      this.refreshServices.has(id) ||
      (id !== packet.service && WITHOUT_REFRESH.includes(id))
    ) {
      this.setting.warn(
        'refresh',
        `service ${packet.service} carries refreshes for no known service: name it in a config`,
      );
      return true;
    }
    if (this.services.size >= MAX_SERVICES) {
      this.setting.warn('services', `services past the first ${MAX_SERVICES} are left out`);
      return false;
    }
    this.addService({ id, lines: [] });
    return this.receive(datagram);
  }

  private addService(plan: ChannelPlan): void {
    const assumed = this.options.discover && !WITHOUT_REFRESH.includes(plan.id) ? plan.id + REFRESH_ID_OFFSET : null;
    const service = new Service(plan, plan.snapshot?.id ?? assumed, this.shared);
    this.services.set(plan.id, service);
    const onLine = (address: number, port: number): number => service.health.lines.add(address, port);
    this.lines.set(plan.id, new CapturedLines(`service ${plan.id}`, plan.lines, this.setting, onLine));
    const { refreshes } = service;
    if (refreshes === null) return;
    this.refreshServices.set(refreshes.id, refreshes);
    if (this.services.has(refreshes.id)) return;
    this.lines.set(
      refreshes.id,
      new CapturedLines(`service ${refreshes.id}`, plan.snapshot?.lines ?? [], this.setting),
    );
  }
}
