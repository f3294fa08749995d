import type { Trade } from '../src/api/shapes';
import { byId, row, setText } from './dom';
import { exactTime, quantity, time, words } from './format';
import type { WatchedBook } from './watched-book';

const TONES: Record<string, string> = { BUY: 'bid', SELL: 'ask' };

let drawn: Trade[] | null = null;

function remarkOn({ action, category, aggressor }: Trade, cancelled: boolean): string {
  if (action === 'CANCEL') return 'cancellation';
  if (cancelled) return 'cancelled';
  if (category !== 'LIT') return words(category);
  return aggressor === 'UNKNOWN' ? '–' : words(aggressor);
}

export function drawTape(watched: WatchedBook): void {
  const { trades, prices, missedTrades } = watched;
  if (trades === drawn) return;
  drawn = trades;
  const cancelled = watched.cancelled();
  const rows = trades.toReversed().map((trade) => {
    const isVoid = trade.action === 'CANCEL' || cancelled.has(trade.tradeId);
    const made = row(
      isVoid ? 'void' : (TONES[trade.aggressor] ?? ''),
      time(trade.eventTime),
      trade.price === null ? '–' : prices.text(trade.price, trade.priceDecimals),
      trade.quantity === null ? '–' : quantity(trade.quantity, trade.quantityDecimals),
      remarkOn(trade, isVoid),
    );
    made.title = `${exactTime(trade.eventTime)} · ${words(trade.tradeType)} · ${trade.tradeId}`;
    return made;
  });
  byId('trades').replaceChildren(...rows);
  const note = trades.length === 0 ? 'none lately' : missedTrades > 0 ? `${missedTrades} skipped: slow link` : '';
  setText(byId('missed'), note);
}
