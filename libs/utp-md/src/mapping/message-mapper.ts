import { type Envelope, type InstrumentEvent, type Topic } from '@tickbridge/events';
import type { Market } from '@tickbridge/market';
import { instrumentOf } from '../instruments';
import { MESSAGES } from '../wire/codec';
import type { Layout } from '../wire/layout';
import * as layouts from '../wire/layouts';
import type { Packet } from '../wire/packet';
import { setMillis, sourceMillisOf } from '../wire/times';
import * as indices from './indices';
import * as notices from './notices';
import type { Mapper, Outlet } from './outlet';
import * as prices from './prices';
import { Reading } from './reading';
import { definitionOf } from './referential';
import * as reports from './reports';
import { States } from './states';
import * as statistics from './statistics';

const FACTS: readonly Topic[] = ['trade-reports', 'notices'];
/** A halt may be said only once, on a service that has no refresh. Prices and figures are soon said again. */
const KEPT_WHEN_LATE: readonly Topic[] = [...FACTS, 'instruments', 'status'];

/** Maps every message that is neither a trade nor a change of a book, for all the services of one feed. */
export class MessageMapper {
  /** The last day whose evening referential has come, after which a service may close. */
  eveningOf: number | null = null;
  private readonly states = new States();
  /** When each instrument's and each class's state last changed, so that a late message undoes no newer one. */
  private readonly stateTimes = new Map<string, bigint>();
  private readonly mappers = new Map<Layout, { map: Mapper<Layout>; topic: Topic }>();

  constructor(private readonly market: Market) {
    const { states } = this;
    this.add(layouts.Quotes, 'prices', prices.marketSummary);
    this.add(layouts.WeightedAverageSpread, 'prices', prices.weightedAverageSpread);
    this.add(layouts.TradeFullInformation, 'statistics', statistics.tradeFullInformation);
    this.add(layouts.PriceUpdate, 'prices', prices.priceUpdate);
    this.add(layouts.TcsTrade, 'trade-reports', reports.tcsTrade);
    this.add(layouts.TradePublication, 'trade-reports', reports.tradePublication);
    this.add(layouts.SettlementPrice, 'prices', prices.settlementPrice);
    this.add(layouts.AuctionSummary, 'statistics', statistics.auctionSummary);
    this.add(layouts.NoticeOfInterest, 'notices', notices.noticeOfInterest);
    this.add(layouts.VwapClosingPrice, 'prices', prices.vwapClosingPrice);
    this.add(layouts.StockStateChange, 'status', states.stockStateChange);
    this.add(layouts.InterbankRate, 'prices', prices.interbankRate);
    this.add(layouts.ClassStateChange, 'status', states.classStateChange);
    this.add(layouts.Mail, 'notices', notices.mail);
    this.add(layouts.IndicativeMatchingPrice, 'prices', prices.indicativeMatchingPrice);
    this.add(layouts.MarketImbalance, 'prices', prices.marketImbalance);
    this.add(layouts.OutOfSessionLimits, 'prices', prices.outOfSessionLimits);
    this.add(layouts.TcsStateChange, 'status', states.tcsStateChange);
    this.add(layouts.Collars, 'prices', prices.collars);
    this.add(layouts.SessionTimetable, 'timetables', notices.sessionTimetable);
    this.add(layouts.DisplayBidAsk, 'prices', prices.displayBidAsk);
    this.add(layouts.DailySummary, 'statistics', statistics.dailySummary);
    this.add(layouts.RealTimeIndex, 'indices', indices.realTimeIndex);
    this.add(layouts.IndexSummary, 'indices', indices.indexSummary);
    this.add(layouts.IndexComposition, 'indices', indices.indexComposition);
    this.add(layouts.MarketActivitySummary, 'statistics', statistics.marketActivitySummary);
    this.add(layouts.Referential, 'instruments', this.referential);
  }

  /** Sets the event time in `message`, and publishes. False for a type that is not mapped. */
  map(
    packet: Packet,
    at: number,
    message: Envelope,
    out: Outlet,
    late: boolean,
    onUnfit: (name: string) => void,
  ): boolean {
    const layout = MESSAGES.get(packet.typeAt(at))?.layout;
    const mapper = layout && this.mappers.get(layout);
    if (layout === undefined || mapper === undefined) return false;
    if (late && !KEPT_WHEN_LATE.includes(mapper.topic)) return true;
    const fields = layout.decode(packet.bytes, at, packet.after(at));
    const { symbolIndex, sourceTime, sourceTimeMicroSecs } = fields;
    if (typeof sourceTime !== 'number') setMillis(message.eventTime, packet.sendMillis);
    else setMillis(message.eventTime, sourceMillisOf(sourceTime, packet.sendMillis), Number(sourceTimeMicroSecs ?? 0));
    const subject = typeof symbolIndex === 'number' ? out.instrument(symbolIndex) : out.service;
    if (mapper.topic === 'status') {
      const name = `${layout.type} ${symbolIndex ?? fields.instrumentGroupCode}`;
      const time = message.eventTime.toBigInt() ?? 0n;
      if (late && time <= (this.stateTimes.get(name) ?? 0n)) return true;
      this.stateTimes.set(name, time);
    }
    const outlet = late && mapper.topic === 'status' ? out.unprompted() : out;
    mapper.map(new Reading(fields, out.tradingDay, onUnfit), subject, outlet);
    return true;
  }

  isFact(type: number): boolean {
    const layout = MESSAGES.get(type)?.layout;
    return FACTS.some((topic) => layout !== undefined && this.mappers.get(layout)?.topic === topic);
  }

  /** Takes standing data that this process or another has published. */
  learnInstrument({
    symbolIndex,
    tradingGroup,
    priceNotation,
  }: Pick<InstrumentEvent, 'symbolIndex' | 'tradingGroup' | 'priceNotation'>): void {
    const instrument = instrumentOf(this.market, Number(symbolIndex));
    instrument.priceNotation = priceNotation;
    this.states.classify(instrument, tradingGroup);
  }

  private readonly referential: Mapper<typeof layouts.Referential> = (reading, subject, out) => {
    const body = definitionOf(reading);
    const { symbolIndex, periodIndicator } = reading.fields;
    if (periodIndicator === 'E') this.eveningOf = out.tradingDay;
    out.publish('instruments', subject, body);
    this.learnInstrument({
      symbolIndex: BigInt(symbolIndex ?? 0),
      tradingGroup: body.tradingGroup ?? null,
      priceNotation: body.priceNotation ?? null,
    });
  };

  private add<L extends Layout>(layout: L, topic: Topic, map: Mapper<L>): void {
    this.mappers.set(layout, { map: map as unknown as Mapper<Layout>, topic });
  }
}
