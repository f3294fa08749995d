import type { NoticeBody, PriceBody } from '@tickbridge/events';
import { IntMap } from '@tickbridge/feed';
import type { Subject } from '@tickbridge/market';
import { UPDATE_NOTICE_TYPES, UPDATE_PRICE_TYPES, UPDATE_SIDES } from './codes/price-codes';
import { updateTrade } from './codes/trade-types';
import { extrasOf } from './extras';
import type { Catalogue } from './instruments/catalogue';
import type { MessageContext } from './message-context';
import { PRICE_KIND } from './prices';
import { publishExact } from './publish-exact';
import type { WholesaleTrades } from './reports/wholesale-trades';

export interface UpdateEntry {
  updateType: number;
  symbolIndex: number;
  numberOfOrders: number | null;
  price: bigint | null;
  quantity: bigint | null;
}

const TOTAL_VOLUME = 7;
const CLEAR_BOOK = 254;
const PRICE_CODES = Object.keys(UPDATE_PRICE_TYPES).map(Number);
const BIT_OF_CODE = new Map(PRICE_CODES.map((code, place) => [code, 1 << place]));
/** All that a clear withdraws during the day (§3.2.1). */
const INTRADAY_BITS = [14, 15, 63, 64, 70, 71].reduce((bits, code) => bits | (BIT_OF_CODE.get(code) ?? 0), 0);
const CLEAR_KIND = PRICE_KIND.marketUpdate + CLEAR_BOOK;
const TOTAL_VOLUME_KIND = 256 + TOTAL_VOLUME;

/** One instrument's prices that have been set and not withdrawn, a bit for each. */
interface SetPrices {
  bits: number;
  /** Those that were last set before `day`. */
  outdated: number;
  day: number;
}

/** The entries of a Market Update that are neither book nor trade. */
export class UpdateMapper {
  /** For each channel and mechanism, and in it each instrument. */
  private readonly prices = new Map<number, IntMap<SetPrices>>();

  constructor(
    private readonly catalogue: Catalogue,
    private readonly wholesale: WholesaleTrades,
  ) {}

  map(entry: UpdateEntry, emm: number, eventTime: bigint, context: MessageContext): void {
    const subject = context.instrument(entry.symbolIndex);
    const bit = BIT_OF_CODE.get(entry.updateType);
    if (bit !== undefined) this.setPrice(entry, bit, subject, emm, eventTime, context);
    else if (entry.updateType === CLEAR_BOOK) this.clearPrices(entry, subject, emm, eventTime, context);
    else if (entry.updateType === TOTAL_VOLUME) mapTotal(entry, subject, emm, eventTime, context);
    else this.mapNotice(entry, subject, emm, eventTime, context);
  }

  keepOnly(isKept: (symbolIndex: number) => boolean): void {
    for (const prices of this.prices.values()) prices.keepOnly((_, key) => isKept(key >>> 0));
  }

  private setPrice(
    entry: UpdateEntry,
    bit: number,
    subject: Subject,
    emm: number,
    time: bigint,
    context: MessageContext,
  ): void {
    const { updateType, symbolIndex, price } = entry;
    if ((bit & INTRADAY_BITS) !== 0 && context.isOvertaken('prices', subject, emm, CLEAR_KIND)) return;
    if (!context.isNews('prices', subject, emm, PRICE_KIND.marketUpdate + updateType)) return;
    const all = this.pricesOn(context.channel, emm);
    const key = symbolIndex | 0;
    const set = asOf(
      all.get(key) ?? all.set(key, { bits: 0, outdated: 0, day: context.tradingDay }),
      context.tradingDay,
    );
    set.bits |= bit;
    set.outdated &= ~bit;
    const priceType = UPDATE_PRICE_TYPES[updateType];
    const isFactor = priceType === 'COLLAR_FACTOR' || priceType === 'QUOTE_SPREAD_FACTOR';
    const body: PriceBody = {
      action: 'SET',
      priceType,
      priceTypeCode: updateType,
      price: isFactor ? null : price,
      priceNotation: isFactor ? null : this.catalogue.priceNotation(symbolIndex, emm),
      factor: isFactor ? price : null,
      quantity: entry.quantity,
      orders: entry.numberOfOrders,
    };
    publishExact(context, 'prices', subject, emm, body, time);
  }

  private clearPrices(
    { symbolIndex }: UpdateEntry,
    subject: Subject,
    emm: number,
    time: bigint,
    context: MessageContext,
  ): void {
    // Only so that a late packet does not set a collar that this would have withdrawn.
    context.isNews('prices', subject, emm, CLEAR_KIND);
    const set = this.pricesOn(context.channel, emm).get(symbolIndex | 0);
    if (set === null) return;
    const cleared = set.bits & (INTRADAY_BITS | asOf(set, context.tradingDay).outdated);
    for (const [code, bit] of BIT_OF_CODE) {
      if ((cleared & bit) === 0 || !context.isNews('prices', subject, emm, PRICE_KIND.marketUpdate + code)) continue;
      set.bits &= ~bit;
      const body: PriceBody = { action: 'CLEAR', priceType: UPDATE_PRICE_TYPES[code], priceTypeCode: code };
      publishExact(context, 'prices', subject, emm, body, time);
    }
  }

  private mapNotice(entry: UpdateEntry, subject: Subject, emm: number, time: bigint, context: MessageContext): void {
    const code = entry.updateType;
    const trade = updateTrade(code);
    const echo = trade && (this.wholesale.includes(entry.symbolIndex, emm, trade) ? 'WHOLESALE_ECHO' : 'FINAL_PRICE');
    const noticeType = UPDATE_NOTICE_TYPES[code] ?? echo ?? 'OTHER';
    if (noticeType === 'OTHER') context.unknownCode('updateType', code);
    // A code that we do not know may be state, which a snapshot would repeat.
    if (noticeType === 'OTHER' && !context.isNews('notices', subject, emm, code) && context.source === 'snapshot')
      return;
    const body: NoticeBody = {
      noticeType,
      noticeTypeCode: code,
      side: UPDATE_SIDES[code],
      price: entry.price,
      quantity: entry.quantity,
      orders: entry.numberOfOrders,
    };
    publishExact(context, 'notices', subject, emm, body, time);
  }

  private pricesOn(channel: number, emm: number): IntMap<SetPrices> {
    const key = channel * 256 + emm;
    let prices = this.prices.get(key);
    if (prices === undefined) this.prices.set(key, (prices = new IntMap()));
    return prices;
  }
}

function asOf(set: SetPrices, day: number): SetPrices {
  if (day > set.day) [set.outdated, set.day] = [set.bits, day];
  return set;
}

function mapTotal(entry: UpdateEntry, subject: Subject, emm: number, time: bigint, context: MessageContext): void {
  if (!context.isNews('statistics', subject, emm, TOTAL_VOLUME_KIND)) return;
  const figure = { statistic: 'VOLUME', value: entry.quantity, decimals: subject.quantityDecimals } as const;
  const extras = extrasOf(entry, ['updateType', 'price', 'numberOfOrders']);
  publishExact(context, 'statistics', subject, emm, { figures: [figure], extras }, time);
}
