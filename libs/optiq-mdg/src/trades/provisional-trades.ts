import { type Envelope, type Int64, parseDay, type TradeReportEvent } from '@tickbridge/events';
import { DayMemory, type Listing } from '@tickbridge/market';
import { exactly } from '@tickbridge/trades';
import type { TradeKind } from '../mapping/codes/trade-types';

/** In a day. */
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
  /** How many final prices are still to come, by book, quantity and type. */
  private readonly awaited = new DayMemory<number>(PROVISIONAL_TRADES_REMEMBERED);
  /** The short trades that are counted there, by their times, so that their reports are not counted too. */
  private readonly heard = new DayMemory<true>(PROVISIONAL_TRADES_REMEMBERED);

  has(instrumentId: string): boolean {
    return this.instruments.size > 0 && this.instruments.has(instrumentId);
  }

  /** Takes each short trade, and says whether it is a final price. `isMatch`: an execution summary has announced it. */
  repeats(
    { tradingDay: day, eventTime }: Envelope,
    { instrument, emm }: Listing,
    { action, tradeType }: TradeKind,
    quantity: Int64,
    isMatch: boolean,
  ): boolean {
    const finalType = FINAL_TYPES.get(tradeType);
    if (finalType === undefined && !this.has(instrument.id)) return false;
    const fill = fillOf(day, instrument.id, emm, exactly(quantity.toBigInt(), instrument.quantityDecimals));
    if (finalType !== undefined) {
      this.heard.set(day, `${fill} ${eventTime.toBigInt()}`, true);
      this.expect(day, instrument.id, `${fill} ${finalType}`);
    } else if (action === 'CANCEL') {
      // Once the provisional trade is cancelled, one at the final price is all that stands for it.
      [...FINAL_TYPES.values()].some((type) => this.settle(day, `${fill} ${type}`));
    } else if (!isMatch) {
      return this.settle(day, `${fill} ${tradeType}`);
    }
    return false;
  }

  /** A process that started after the trade has only its report. */
  learn(report: TradeReportEvent): void {
    const { action, tradeType, instrumentId, emm, eventTime, quantity, quantityDecimals } = report;
    const finalType = FINAL_TYPES.get(tradeType);
    if (finalType === undefined || action !== 'NEW') return;
    const day = parseDay(report.tradingDay);
    const fill = fillOf(day, instrumentId, emm, exactly(quantity, quantityDecimals));
    if (this.heard.get(`${fill} ${eventTime}`) === undefined) this.expect(day, instrumentId, `${fill} ${finalType}`);
  }

  private expect(day: number, instrumentId: string, key: string): void {
    this.instruments.add(instrumentId);
    this.awaited.set(day, key, (this.awaited.get(key) ?? 0) + 1);
  }

  /** False if none was awaited. */
  private settle(day: number, key: string): boolean {
    const count = this.awaited.get(key) ?? 0;
    if (count > 0) this.awaited.set(day, key, count - 1);
    return count > 0;
  }
}

function fillOf(day: number, instrumentId: string, emm: number, size: string): string {
  return `${day} ${instrumentId} ${emm} ${size}`;
}
