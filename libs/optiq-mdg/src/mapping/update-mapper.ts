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
const TOTAL_VOLUME_KIND = 256 + TOTAL_VOLUME;

/** The entries of a Market Update that are neither book nor trade. */
export class UpdateMapper {
  /** For each channel and mechanism, and in it each instrument, a bit for each price that a clear of the book withdraws. */
  private readonly standing = new Map<number, IntMap<number>>();

  constructor(private readonly catalogue: Catalogue) {}

  map(entry: UpdateEntry, emm: number, eventTime: bigint, context: MessageContext): void {
    const subject = context.instrument(entry.symbolIndex);
    const bit = BIT_OF_CODE.get(entry.updateType);
    if (bit !== undefined) this.setPrice(entry, bit, subject, emm, eventTime, context);
    else if (entry.updateType === CLEAR_BOOK) this.clearPrices(entry, subject, emm, eventTime, context);
    else if (entry.updateType === TOTAL_VOLUME) mapTotal(entry, subject, emm, eventTime, context);
    else mapNotice(entry, subject, emm, eventTime, context);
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
    if (!context.isNews('prices', subject, emm, PRICE_KIND.marketUpdate + updateType)) return;
    const standing = this.standingOn(context.channel, emm);
    const key = symbolIndex | 0;
    standing.set(key, (standing.get(key) ?? 0) | bit);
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
    const standing = this.standingOn(context.channel, emm);
    const key = symbolIndex | 0;
    let bits = standing.get(key) ?? 0;
    for (const [code, bit] of BIT_OF_CODE) {
      if ((bits & bit) === 0 || !context.isNews('prices', subject, emm, PRICE_KIND.marketUpdate + code)) continue;
      bits &= ~bit;
      const body: PriceBody = { action: 'CLEAR', priceType: UPDATE_PRICE_TYPES[code], priceTypeCode: code };
      publishExact(context, 'prices', subject, emm, body, time);
    }
    if (standing.get(key) !== null) standing.set(key, bits);
  }

  private standingOn(channel: number, emm: number): IntMap<number> {
    const key = channel * 256 + emm;
    let standing = this.standing.get(key);
    if (standing === undefined) this.standing.set(key, (standing = new IntMap()));
    return standing;
  }
}

function mapTotal(entry: UpdateEntry, subject: Subject, emm: number, time: bigint, context: MessageContext): void {
  if (!context.isNews('statistics', subject, emm, TOTAL_VOLUME_KIND)) return;
  const figure = { statistic: 'VOLUME', value: entry.quantity, decimals: subject.quantityDecimals } as const;
  const extras = extrasOf(entry, ['updateType', 'price', 'numberOfOrders']);
  publishExact(context, 'statistics', subject, emm, { figures: [figure], extras }, time);
}

function mapNotice(entry: UpdateEntry, subject: Subject, emm: number, time: bigint, context: MessageContext): void {
  const code = entry.updateType;
  const noticeType = UPDATE_NOTICE_TYPES[code] ?? (updateTrade(code) === undefined ? 'OTHER' : 'WHOLESALE_ECHO');
  // A code that we do not know may be state, which a snapshot would repeat.
  if (noticeType === 'OTHER' && !context.isNews('notices', subject, emm, code) && context.source === 'snapshot') return;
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
