import { BID, type Level, type Side } from '@tickbridge/book';
import { formatDay, Int64, type TradeBody, WRITERS } from '@tickbridge/events';
import { type Emitter, type Listing, RIGHTS } from '@tickbridge/market';
import type { MessageMapper, TradeKind } from '../mapping';
import { Summaries } from './summaries';

/** Retail trades may come on the retail channel alone, so they have an owner of their own. */
export const RETAIL_TRADE = 46;

/** The trades of Market Update messages, with the aggressor that the execution summary before them names. */
export class ShortTrades {
  private readonly summaries = new Summaries();
  private readonly price = new Int64();
  private readonly quantity = new Int64();
  private readonly body: TradeBody = {
    action: 'NEW',
    price: this.price,
    quantity: this.quantity,
    aggressor: 'UNKNOWN',
    tradeType: '',
    tradeTypeCode: 0,
    category: 'LIT',
    priceNotation: null,
    tradeId: '',
  };
  /** What the ids of one run's trades begin with. */
  private run = { tradingDay: NaN, epoch: NaN, prefix: '' };

  constructor(
    private readonly emitter: Emitter,
    private readonly mapper: MessageMapper,
  ) {}

  /** After a loss, a summary may have been used up or replaced unseen. */
  forgetSummaries(): void {
    this.summaries.clear();
  }

  summarise(listing: Listing, restingSide: Side, entry: Level): void {
    if (!listing.isKept) return;
    this.summaries.set(listing, restingSide === BID ? 'SELL' : 'BUY', entry, this.emitter.message.eventTime);
  }

  /** `place` is the entry's place in its message. False for one that only repeats a trade, and so is a notice. */
  trade(listing: Listing, code: number, kind: TradeKind, entry: Level, place: number): boolean {
    if (this.mapper.wholesale.includes(listing.number >>> 0, listing.emm, kind)) return false;
    return this.publish(listing, code, kind, entry, place);
  }

  /** False for the final price of a provisional trade. */
  publish(
    listing: Listing,
    code: number,
    kind: TradeKind,
    entry: Level,
    place: number,
    right: number = code === RETAIL_TRADE ? RIGHTS.retailTrades : RIGHTS.trades,
  ): boolean {
    const { body, emitter, quantity, mapper } = this;
    const { message } = emitter;
    this.price.set(entry.priceHigh, entry.priceLow);
    if (entry.quantityHigh < 0) quantity.setNull();
    else quantity.set(entry.quantityHigh, entry.quantityLow);
    const onBook = kind.action === 'NEW' && (kind.category === 'LIT' || kind.category === 'STRATEGY_LEG');
    body.aggressor = onBook ? this.summaries.use(listing, quantity, message.eventTime) : 'UNKNOWN';
    if (mapper.provisional.repeats(message, listing, kind, quantity, body.aggressor !== 'UNKNOWN')) return false;
    if (!emitter.feeds(WRITERS.trades) || !listing.givesTrades(right)) return true;
    body.action = kind.action;
    body.tradeType = kind.tradeType;
    body.tradeTypeCode = code;
    body.category = kind.category;
    body.priceNotation = kind.priceNotation ?? mapper.catalogue.priceNotation(listing.number >>> 0, listing.emm);
    body.tradeId = this.tradeId(place);
    emitter.emit(WRITERS.trades, message, listing.instrument, listing.emm, body);
    mapper.tape.add(message, body, listing.instrument);
    return true;
  }

  /** The exchange gives these trades no id, so it is their place on the wire. */
  private tradeId(place: number): string {
    const { tradingDay, channel, epoch, packet, sequence } = this.emitter.message;
    if (tradingDay !== this.run.tradingDay || epoch !== this.run.epoch)
      this.run = {
        tradingDay,
        epoch,
        prefix: [formatDay(tradingDay).replaceAll('-', ''), channel, epoch, ''].join('-'),
      };
    return `${this.run.prefix}${packet}-${sequence.low & 0xffff}-${place}`;
  }
}
