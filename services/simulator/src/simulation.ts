import { Clock, DAY, MILLISECOND } from './clock';
import { OrderGateway } from './gateway/order-gateway';
import type { MarketEvent } from './market/events';
import { Exchange } from './market/exchange';
import { type Instrument, inventInstruments, type Universe } from './market/instruments';
import type { Listing } from './market/listing';
import { damage, stampedLater } from './mdg/damage';
import { MdgPublisher } from './mdg/publisher';
import { definitionsOf, standingDataOf } from './mdg/standing-data';
import { formatStandingData } from './mdg/standing-data-xml';
import { type Delivery, Network, type Transmission } from './network/network';
import { type Settings, settingsOf, type SimulationOptions } from './options';
import type { SentPacket, TradeWindow, TruthPacket } from './truth/truth';
import { damageUtp } from './utp/damage';
import { UtpPublisher } from './utp/publisher';
import type { UtpServers } from './utp/servers';

export interface Listeners {
  /** Each datagram as it arrives, in order of time. */
  onDelivery?: (delivery: Delivery) => void;
  /** Each packet as it is sent, before any copy arrives, with what its messages say. In order within a channel. */
  onTruth?: (packet: TruthPacket) => void;
  onTradeWindow?: (window: TradeWindow) => void;
  onMarketEvent?: (event: MarketEvent) => void;
}

/** The market, its publisher and the network on one simulated clock. It does no I/O and reads no real clock. */
export class Simulation {
  readonly settings: Settings;
  readonly universe: Universe;
  /** UTP's TCP services. Null for MDG. */
  readonly servers: UtpServers | null;
  /** Null unless the options ask for one. */
  readonly gateway: OrderGateway | null;
  private readonly clock: Clock;
  private readonly exchange: Exchange;

  /** `listeners` is read at each call, so it may be filled in afterwards. */
  constructor(
    options: SimulationOptions,
    readonly listeners: Listeners = {},
  ) {
    const settings = (this.settings = settingsOf(options));
    const { seed, faults } = settings;
    const start = Math.round(settings.startMillis * MILLISECOND);
    const clock = (this.clock = new Clock(start));
    this.universe = inventInstruments(settings.instruments, seed, Math.floor(start / DAY), settings);
    const utp = settings.protocol === 'utp';
    const lineTimes = settings.quirks.includes('line-times');
    const network = new Network(faults, seed, clock, utp ? damageUtp : damage, (delivery) => {
      const own = lineTimes && delivery.line === 1;
      listeners.onDelivery?.(own ? { ...delivery, bytes: stampedLater(delivery.bytes, faults.lagMillis) } : delivery);
    });
    this.exchange = new Exchange(this.universe, { ...settings, start }, clock, (event) => {
      if (event.kind === 'start') network.startDay();
      if (event.kind === 'evening') this.gateway?.endDay();
      publisher.hear(event);
      if (event.kind === 'close') network.calmDown();
      listeners.onMarketEvent?.(event);
      // Last, since what it does in answer makes further events.
      this.gateway?.hear(event);
    });
    this.gateway = settings.gateway && new OrderGateway(settings.gateway, this.exchange.engine, clock, seed);
    const send = (bytes: Buffer | null, packet: Transmission, truthOf: (() => SentPacket) | null): void => {
      const arrival = bytes && network.send(bytes, packet);
      if (truthOf) listeners.onTruth?.(Object.assign(truthOf(), { arrival }));
    };
    const publisher = utp
      ? new UtpPublisher(this.universe, this.listings, clock, {
          ...settings,
          send: (bytes, packet, numbered) => send(bytes, packet, numbered ? () => packet : null),
        })
      : new MdgPublisher(this.universe, this.listings, clock, {
          ...settings,
          restartSeconds: faults.restartSeconds,
          onTradeWindow: (window) => listeners.onTradeWindow?.(window),
          send,
        });
    this.servers = publisher instanceof UtpPublisher ? publisher.servers : null;
  }

  /** The matching engine's own books, as they are now. */
  get listings(): readonly Listing[] {
    return this.exchange.engine.listings;
  }

  /** Microseconds since 1970. */
  get now(): number {
    return this.clock.now;
  }

  /** When something next happens. Infinity once all is over. */
  get next(): number {
    return this.clock.next;
  }

  /** Does the next thing. Returns false once all is over. */
  step(): boolean {
    return this.clock.step();
  }

  /** Does all that is due up to a time; by default, everything. */
  run(until = Infinity): void {
    while (this.clock.next <= until && this.clock.step());
  }

  /** Lets time pass up to then, or to the next thing that is due. */
  idleUntil(time: number): void {
    this.clock.idleUntil(time);
  }

  /** Closes the market now and ends the day. `run` then delivers what is still on its way. */
  stop(): void {
    this.exchange.stop();
  }

  /** The first day's standing-data file. */
  standingDataXml(): string {
    return formatStandingData(standingDataOf(...this.firstMorning()));
  }

  /** The same as messages. */
  standingDataMessages(): Buffer[] {
    return definitionsOf(...this.firstMorning()).map((message) => message.encode(null, false));
  }

  private firstMorning(): [Universe, number, Map<Instrument, bigint>] {
    const listed = this.universe.traded.filter(({ intraday }) => !intraday);
    const day = Math.floor((this.settings.startMillis * MILLISECOND) / DAY);
    return [this.universe, day, new Map(listed.map((each) => [each, each.close]))];
  }
}
