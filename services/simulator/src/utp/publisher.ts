import {
  encodeMessage,
  EndReferential,
  EndRefresh,
  RealTimeIndex,
  REFRESH_ID_OFFSET,
  StartReferential,
  StartRefresh,
} from '@tickbridge/utp-md';
import { type Clock, MILLISECOND, SECOND } from '../clock';
import type { MarketEvent } from '../market/events';
import type { Universe } from '../market/instruments';
import type { Listing } from '../market/listing';
import { type DayPlan, planRestarts } from '../market/schedule';
import type { Faults } from '../network/faults';
import { Random } from '../random';
import { OrderService } from './order-service';
import { QuoteService } from './quote-service';
import { referential } from './referential';
import { UtpServers } from './servers';
import { ServiceStream, type StreamOptions } from './service-stream';
import { hasRefresh, isCarried, SERVICES } from './services';
import { TradeService } from './trade-service';
import { scaled, stampsOf } from './wire-values';

const MIXED_TYPES = {
  [SERVICES.reference]: 995,
  [SERVICES.trades]: 998,
  [SERVICES.quotes]: 994,
  [SERVICES.orders]: 230,
  [SERVICES.indices]: 996,
};
const REFRESH_TYPE = 999;
const TICK = 500 * MILLISECOND;
/** From a request to the start of its refresh. */
const REFRESH_DELAY = 5 * MILLISECOND;
/** In the morning, the quotes follow the orders by this long. */
const QUOTES_DELAY = 150 * MILLISECOND;
/** A publisher takes this long to come back from a crash. */
const OUTAGE = { least: 200 * MILLISECOND, most: 400 * MILLISECOND };
/** 100 Mbps, or several times what the instructions take on average. */
const BYTES = { perMicro: 12.5, perInstruction: 1000 };

export interface UtpPublisherOptions {
  seed: number;
  rate: number;
  /** Whether the quote service also has the books that are given by order. */
  mirror: boolean;
  /** How often another client asks for every service's refresh. 0 for never. */
  refreshSeconds: number;
  faults: Pick<Faults, 'restartSeconds' | 'primaryDown'>;
  send: StreamOptions['send'];
}

/** UTP-MD: it puts the market's events on its services, with heartbeats, resets, refreshes and the TCP servers. */
export class UtpPublisher {
  readonly servers: UtpServers;
  private readonly random: Random;
  private readonly realTime = new Map<number, ServiceStream>();
  private readonly refreshes = new Map<number, ServiceStream>();
  private readonly listings: readonly Listing[];
  private readonly orders: OrderService;
  private readonly quotes: QuoteService;
  private readonly trades: TradeService;
  private definitions: Buffer[] = [];
  private day = 0;
  private epoch = 0;
  private state: 'NIGHT' | 'MORNING' | 'OPEN' | 'EVENING' = 'NIGHT';
  private refreshCount = 0;

  constructor(
    private readonly universe: Universe,
    listings: readonly Listing[],
    private readonly clock: Clock,
    private readonly options: UtpPublisherOptions,
  ) {
    const { seed, rate, mirror, send } = options;
    this.random = new Random(seed, 'publisher');
    const bytesPerMicro = Math.max(BYTES.perMicro, (rate * BYTES.perInstruction) / SECOND);
    for (const service of Object.values(SERVICES)) {
      this.realTime.set(
        service,
        new ServiceStream(clock, { service, mixedType: MIXED_TYPES[service], refresh: false, bytesPerMicro, send }),
      );
      const refresh = {
        service: service + REFRESH_ID_OFFSET,
        mixedType: REFRESH_TYPE,
        refresh: true,
        bytesPerMicro,
        send,
      };
      if (hasRefresh(service)) this.refreshes.set(service, new ServiceStream(clock, refresh));
    }
    const carried = (this.listings = listings.filter(({ instrument }) => isCarried(instrument)));
    this.orders = new OrderService(
      this.stream(SERVICES.orders),
      carried.filter(({ instrument }) => instrument.byOrder),
      clock,
      this.random,
    );
    this.quotes = new QuoteService(
      this.stream(SERVICES.quotes),
      carried.filter(({ instrument }) => mirror || !instrument.byOrder),
      clock,
    );
    this.trades = new TradeService(this.stream(SERVICES.trades), carried, clock);
    this.servers = new UtpServers(clock, {
      retransmit: (service, first, last) => this.realTime.get(service)?.cached(first, last),
      refresh: (service) => {
        if (!this.refreshes.has(service)) return undefined;
        if (this.canRefresh) clock.after(REFRESH_DELAY, () => this.refresh(service));
        return this.canRefresh;
      },
    });
  }

  hear(event: MarketEvent): void {
    const { orders, quotes, trades } = this;
    if ('listing' in event && !isCarried(event.listing.instrument) && event.kind !== 'book') return;
    switch (event.kind) {
      case 'start':
        return this.startDay(event.plan);
      case 'reference':
        return this.sendReferential('M');
      case 'books':
        this.state = 'OPEN';
        trades.setPhase(this.listings);
        orders.retransmit();
        return this.clock.after(QUOTES_DELAY, () => this.canRefresh && quotes.retransmit());
      case 'phase':
        return trades.setPhase(event.listings);
      case 'book': {
        const { instrument } = event.listing;
        for (const trade of event.trades) trades.publish(trade);
        if (instrument.byOrder) orders.publish(event);
        if (isCarried(instrument) && (this.options.mirror || !instrument.byOrder))
          quotes.publish(event.listing, event.time);
        return;
      }
      case 'trade':
        return trades.publish(event.trade);
      case 'indication':
        return trades.indicate(event.listing);
      case 'index':
        return this.sendIndex(event.level, event.previousClose);
      case 'evening':
        if (this.state === 'OPEN') this.state = 'EVENING';
        return this.sendReferential('E');
      case 'night':
        this.state = 'NIGHT';
        for (const stream of this.streams()) stream.halt();
    }
  }

  private get canRefresh(): boolean {
    return this.state === 'OPEN' || this.state === 'EVENING';
  }

  private stream(service: number): ServiceStream {
    return this.realTime.get(service) as ServiceStream;
  }

  private streams(): ServiceStream[] {
    return [...this.realTime.values(), ...this.refreshes.values()];
  }

  private startDay(plan: DayPlan): void {
    const { clock, servers, options } = this;
    const { restartSeconds, primaryDown } = options.faults;
    this.day = plan.day;
    this.epoch = 0;
    this.state = 'MORNING';
    this.trades.startDay();
    this.quotes.startDay();
    servers.startDay();
    for (const stream of this.streams()) stream.reset(this.day, 0, 0);
    this.repeat(TICK, () => {
      const seconds = (clock.now - plan.start) / SECOND;
      servers.setPrimaryUp(
        primaryDown === null || seconds < primaryDown.from || seconds >= primaryDown.from + primaryDown.seconds,
      );
      servers.tick();
    });
    if (options.refreshSeconds > 0)
      this.repeat(options.refreshSeconds * SECOND, () => this.refreshes.forEach((_, service) => this.refresh(service)));
    if (restartSeconds !== null)
      planRestarts(clock, this.random, plan, restartSeconds, () => this.state === 'OPEN' && this.restart());
  }

  /** Runs a task again and again, until the night. */
  private repeat(interval: number, task: () => void): void {
    const { day } = this;
    this.clock.after(interval, () => {
      if (this.state === 'NIGHT' || day !== this.day) return;
      task();
      this.repeat(interval, task);
    });
  }

  /** Half the time the books are not retransmitted, so that only a refresh gives them. */
  private restart(): true {
    const outage = this.random.between(OUTAGE.least, OUTAGE.most);
    this.epoch++;
    for (const stream of this.streams()) stream.reset(this.day, this.epoch, outage);
    if (this.random.chance(0.5)) this.retransmit();
    return true;
  }

  private retransmit(): void {
    this.orders.retransmit();
    this.quotes.retransmit();
  }

  private sendReferential(period: 'M' | 'E'): void {
    const time = this.clock.stamp();
    const { index } = this.universe;
    const closeOf = (listing: Listing): bigint => (period === 'M' ? listing.previousClose : listing.lastPrice);
    this.definitions = this.listings.map((listing) => referential(listing.instrument, closeOf(listing), period, time));
    const send = (service: number, definitions: Buffer[]): void => {
      const all = [
        encodeMessage(StartReferential, { indicator: 'S' }),
        ...definitions,
        encodeMessage(EndReferential, { indicator: 'E' }),
      ];
      for (const message of all) this.stream(service).add({ messages: [message] });
    };
    send(SERVICES.reference, this.definitions);
    send(SERVICES.indices, [referential(index, index.close, period, time)]);
  }

  private sendIndex(level: bigint, previousClose: bigint): void {
    const { index } = this.universe;
    const { prices, scale } = scaled(index, level);
    const message = encodeMessage(RealTimeIndex, {
      ...{ symbolIndex: index.symbol, ...stampsOf(this.clock.stamp()), indexLevelCode: '2', typeOfLevel: '1' },
      indexLevel: prices[0],
      levelScaleCode: scale,
      variationFromPreviousDaysPrice: Number(((level - previousClose) * 10_000n) / previousClose),
      variationScaleCode: 2,
    });
    this.stream(SERVICES.indices).add({ messages: [message] });
  }

  private refresh(service: number): void {
    const stream = this.refreshes.get(service);
    if (stream === undefined || !this.canRefresh) return;
    const realTime = this.stream(service);
    realTime.flush();
    const lastSeqNum = realTime.psn;
    const source = [this.orders, this.quotes, this.trades].find((each) => each.stream === realTime);
    const part = {
      id: ++this.refreshCount,
      time: this.clock.stamp(),
      lastMdsn: BigInt(lastSeqNum),
      first: false,
      last: false,
    };
    stream.add({ messages: [encodeMessage(StartRefresh, { lastSeqNum })] });
    stream.flush({ ...part, first: true });
    for (const message of [...(source?.image() ?? this.definitions), encodeMessage(EndRefresh, { lastSeqNum })])
      stream.add({ messages: [message] }, part);
    stream.flush({ ...part, last: true });
  }
}
