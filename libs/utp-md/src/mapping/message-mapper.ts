import { formatDay, type InstrumentEvent, parseDay, type Topic } from '@tickbridge/events';
import { DailyLists, type Instrument, type InstrumentRecord, type Market, type StandingData } from '@tickbridge/market';
import { inCurrencyUnits, instrumentOf } from '../instruments';
import { MESSAGES } from '../wire/codec';
import type { Layout } from '../wire/layout';
import * as layouts from '../wire/layouts';
import type { Packet } from '../wire/packet';
import { PRICE_DECIMALS } from '../wire/prices';
import { setMillis, sourceMillisOf } from '../wire/times';
import * as indices from './indices';
import * as notices from './notices';
import type { Mapper, Outlet } from './outlet';
import * as prices from './prices';
import { type Oddities, Reading } from './reading';
import { definitionOf } from './referential';
import * as reports from './reports';
import { States } from './states';
import * as statistics from './statistics';

const FACTS: readonly Topic[] = ['trade-reports', 'notices'];

/** Maps every message that is neither a trade nor a change of a book, for all the services of one feed. */
export class MessageMapper implements StandingData {
  /** The last day whose evening referential has come, after which a service may close. */
  eveningOf: number | null = null;
  private readonly states = new States();
  /** Where and when each instrument was last listed. */
  private readonly defined = new Map<Instrument, { channel: number; day: number }>();
  private readonly mappers = new Map<Layout, { map: Mapper<Layout>; topic: Topic }>();

  constructor(private readonly market: Market) {
    const { states } = this;
    market.instruments.standingData.push(this);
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

  /** Sets the event time of the outlet's message, and publishes. False for a type that is not mapped. */
  map(packet: Packet, at: number, out: Outlet, oddities: Oddities): boolean {
    const { message } = out.emitter;
    const layout = MESSAGES.get(packet.typeAt(at))?.layout;
    const mapper = layout && this.mappers.get(layout);
    if (layout === undefined || mapper === undefined) return false;
    const fields = layout.decode(packet.bytes, at, packet.after(at));
    const { symbolIndex, sourceTime, sourceTimeMicroSecs } = fields;
    if (typeof sourceTime !== 'number') setMillis(message.eventTime, packet.sendMillis);
    else setMillis(message.eventTime, sourceMillisOf(sourceTime, packet.sendMillis), Number(sourceTimeMicroSecs ?? 0));
    const subject = typeof symbolIndex === 'number' ? out.instrument(symbolIndex) : out.service;
    if (subject.isKept === false && !FACTS.includes(mapper.topic)) return true;
    mapper.map(new Reading(fields, out.tradingDay, subject.priceDecimals, oddities), subject, out);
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
    extras,
    tradingDay,
    channel,
  }: Pick<
    InstrumentEvent,
    'channel' | 'tradingDay' | 'symbolIndex' | 'tradingGroup' | 'priceNotation' | 'extras'
  >): void {
    const instrument = instrumentOf(this.market, Number(symbolIndex));
    if (!instrument.isKept) return;
    instrument.priceNotation = priceNotation;
    const priceDecimals = inCurrencyUnits(PRICE_DECIMALS, extras, 'tradingCurrencyIndicator');
    const isTomorrows = extras.some(({ name, value }) => name === 'periodIndicator' && value === 'E');
    if (isTomorrows) this.eveningOf = Math.max(this.eveningOf ?? 0, parseDay(tradingDay));
    if (priceDecimals !== instrument.priceDecimals && !(isTomorrows && this.defined.has(instrument))) {
      // The integers that the books hold stay right, so they need only be said again.
      instrument.priceDecimals = priceDecimals;
      for (const listing of instrument.listings) listing.channel.restate(listing, 'REPUBLISHED');
    }
    instrument.isDefined = true;
    this.defined.set(instrument, { channel, day: parseDay(tradingDay) });
    this.states.classify(instrument, tradingGroup);
  }

  /** Tells the records of instruments that are not known now, and that have not left their service's list. */
  missing(): (record: InstrumentRecord) => boolean {
    const lists = this.lists();
    return ({ envelope: { instrumentId, channel, tradingDay } }) =>
      this.market.instruments.find(instrumentId)?.isDefined !== true && !lists.hasLeft(channel, tradingDay);
  }

  forgetDelisted(today: number, isInUse: (instrument: Instrument | null) => boolean): void {
    const lists = this.lists();
    for (const [instrument, { channel, day }] of this.defined) {
      if (!lists.hasLeft(channel, day)) instrument.usedDay = today;
      else if (!isInUse(instrument)) this.defined.delete(instrument);
    }
    this.states.keepOnly((id) => isInUse(this.market.instruments.find(id)));
  }

  private lists(): DailyLists {
    const lists = new DailyLists();
    for (const { channel, day } of this.defined.values()) lists.count(channel, day);
    return lists;
  }

  private readonly referential: Mapper<typeof layouts.Referential> = (reading, subject, out) => {
    if (!out.admits(`${subject.id} instruments`)) return;
    const body = definitionOf(reading);
    const { symbolIndex } = reading.fields;
    const priceDecimals = inCurrencyUnits(PRICE_DECIMALS, body.extras, 'tradingCurrencyIndicator');
    out.publish('instruments', { id: subject.id, priceDecimals, quantityDecimals: 0, priceNotation: null }, body);
    this.learnInstrument({
      symbolIndex: BigInt(symbolIndex ?? 0),
      tradingGroup: body.tradingGroup ?? null,
      priceNotation: body.priceNotation ?? null,
      extras: body.extras,
      tradingDay: formatDay(out.tradingDay),
      channel: out.emitter.message.channel,
    });
  };

  private add<L extends Layout>(layout: L, topic: Topic, map: Mapper<L>): void {
    this.mappers.set(layout, { map: map as unknown as Mapper<Layout>, topic });
  }
}
