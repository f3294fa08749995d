import { parseDay, type TradeBody, type TradeReportEvent } from '@tickbridge/events';
import { DayMemory } from '@tickbridge/market';
import { reportedTrade, type TradeKind } from '../codes/trade-types';
import type { Catalogue } from '../instruments/catalogue';
import type { MessageContext } from '../message-context';
import { longOrNull } from '../publish-exact';
import type { Report } from './report';

/** A day's wholesale trades are remembered apart from its reports, whose number would push them out. */
export const WHOLESALE_TRADES_REMEMBERED = 200_000;

const WHOLESALE_EMM = 4;
const CANCEL = ':cancel';

interface Published {
  eventTime: bigint | null;
  category: TradeBody['category'];
}

/** The trades that the exchange gives only as reports, onto the trades topic. */
export class WholesaleTrades {
  private readonly published = new DayMemory<Published>(WHOLESALE_TRADES_REMEMBERED);

  constructor(private readonly catalogue: Catalogue) {}

  /** A block trade is known by its type too, since its standing data may not have come. */
  includes(symbolIndex: number | null, emm: number, kind: TradeKind | undefined): boolean {
    return (
      emm === WHOLESALE_EMM ||
      kind?.tradeType.startsWith('BLOCK') === true ||
      this.catalogue.tradesInBlocks(symbolIndex)
    );
  }

  /** Publishes a report's trade unless it is a repeat. Returns its tradeId, or null if the report is not of one. */
  map(key: string, symbolIndex: number | null, report: Report, context: MessageContext): string | null {
    const { subject, emm, body } = report;
    const { action } = body;
    if (action !== 'NEW' && action !== 'CANCEL') return null;
    const kind = reportedTrade(body.tradeTypeCode ?? null);
    const original = action === 'CANCEL' ? this.published.get(key) : undefined;
    if (original === undefined && !this.includes(symbolIndex, emm, kind)) return null;

    const tradeId = action === 'CANCEL' ? key + CANCEL : key;
    if (!context.feeds('trades') || this.published.get(tradeId) !== undefined) return tradeId;
    const eventTime = longOrNull(report.eventTime);
    const category = original?.category ?? categoryOf(kind);
    this.published.set(context.tradingDay, tradeId, { eventTime, category });
    const trade: TradeBody = {
      action,
      price: body.price,
      quantity: body.quantity,
      aggressor: (action === 'NEW' ? body.aggressor : null) ?? 'UNKNOWN',
      tradeType: body.tradeType ?? 'OTHER',
      tradeTypeCode: body.tradeTypeCode,
      category,
      priceNotation: body.priceNotation,
      tradeId,
      originalTradeId: original === undefined ? null : key,
      originalEventTime: original?.eventTime,
    };
    context.publish('trades', subject, emm, trade, eventTime);
    return tradeId;
  }

  learn({ tradeId, tradingDay, eventTime, tradeTypeCode }: TradeReportEvent): void {
    if (tradeId === null || this.published.get(tradeId) !== undefined) return;
    this.published.set(parseDay(tradingDay), tradeId, {
      eventTime,
      category: categoryOf(reportedTrade(tradeTypeCode)),
    });
  }
}

function categoryOf(kind: TradeKind | undefined): TradeBody['category'] {
  return kind?.category === 'STRATEGY_LEG' || kind?.category === 'DARK' ? kind.category : 'OFF_BOOK';
}
