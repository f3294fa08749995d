import { type Int64, parseDay, type TradeReportEvent } from '@tickbridge/events';
import { DayMemory, type Listing } from '@tickbridge/market';
import type { TradeKind } from '../mapping/codes/trade-types';
import { exactly } from './compare-trades';

/** Of a day's different books and quantities. */
export const PROVISIONAL_TRADES_REMEMBERED = 100_000;

const FINAL_TYPES = new Map<string | null, TradeKind['tradeType']>([
  ['CONVENTIONAL_PROVISIONAL', 'CONVENTIONAL'],
  ['LEG_CONVENTIONAL_PROVISIONAL', 'LEG_CONVENTIONAL'],
]);

/**
 * Total-return and market-on-close futures trade at a provisional price, and the final one follows after the close.
 * Should it come as a second short trade, that has no id, and is known by its book, its type and its quantity.
 */
export class ProvisionalTrades {
  private readonly instruments = new Set<string>();
  private readonly awaited = new DayMemory<true>(PROVISIONAL_TRADES_REMEMBERED);

  has(instrumentId: string): boolean {
    return this.instruments.size > 0 && this.instruments.has(instrumentId);
  }

  /** Notes a short trade if it is provisional, and says whether it could be the final price of one. */
  repeats(day: number, { instrument, emm }: Listing, { tradeType }: TradeKind, quantity: Int64): boolean {
    const finalType = FINAL_TYPES.get(tradeType);
    if (finalType === undefined && !this.has(instrument.id)) return false;
    const size = exactly(quantity.toBigInt(), instrument.quantityDecimals);
    if (finalType === undefined) return this.awaited.get(keyOf(day, instrument.id, emm, tradeType, size)) === true;
    this.expect(day, instrument.id, keyOf(day, instrument.id, emm, finalType, size));
    return false;
  }

  /** A process that started after the trade has only its report. */
  learn({ tradeType, tradingDay, instrumentId, emm, quantity, quantityDecimals }: TradeReportEvent): void {
    const finalType = FINAL_TYPES.get(tradeType);
    if (finalType === undefined) return;
    const day = parseDay(tradingDay);
    this.expect(day, instrumentId, keyOf(day, instrumentId, emm, finalType, exactly(quantity, quantityDecimals)));
  }

  private expect(day: number, instrumentId: string, key: string): void {
    this.instruments.add(instrumentId);
    this.awaited.set(day, key, true);
  }
}

function keyOf(day: number, instrumentId: string, emm: number, finalType: string, size: string): string {
  return `${day} ${instrumentId} ${emm} ${finalType} ${size}`;
}
