import type { Trade } from '../src/api/shapes';
import { byId, row, setText } from './dom';
import { exactTime, quantity, time, words } from './format';
import type { Fate, WatchedBook } from './watched-book';

const ROWS = 50;
const TONES: Record<string, string> = { BUY: 'bid', SELL: 'ask' };

let drawn: Trade[] | null = null;

function remarkOn({ action, category, aggressor, correction }: Trade, fate: Fate): string {
  if (action === 'CANCEL') return correction === 'VOID' ? 'voided' : 'cancellation';
  if (fate !== 'stands') return fate;
  if (correction !== null) return correction === 'VOID' ? 'reinstated' : 'resent';
  if (category !== 'LIT') return words(category);
  return aggressor === 'UNKNOWN' ? '–' : words(aggressor);
}

export function drawTape(watched: WatchedBook): void {
  const { trades, prices, missedTrades } = watched;
  if (trades === drawn) return;
  drawn = trades;
  const first = Math.max(0, trades.length - ROWS);
  const rows = trades.slice(first).map((trade, place) => {
    const at = first + place;
    const fate = trade.action === 'CANCEL' ? 'cancelled' : watched.fateOf(at);
    const made = row(
      { stands: TONES[trade.aggressor] ?? '', cancelled: 'void', 'perhaps cancelled': 'void perhaps' }[fate],
      time(trade.eventTime),
      trade.price === null ? '–' : prices.text(trade.price, trade.priceDecimals),
      trade.quantity === null ? '–' : quantity(trade.quantity, trade.quantityDecimals),
      remarkOn(trade, fate),
    );
    made.title = `${exactTime(trade.eventTime)} · ${words(trade.tradeType)} · ${trade.tradeId}`;
    return made;
  });
  byId('trades').replaceChildren(...rows.reverse());
  const note = trades.length === 0 ? 'none lately' : missedTrades > 0 ? `${missedTrades} skipped: slow link` : '';
  setText(byId('missed'), note);
}
