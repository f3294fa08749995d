import { formatDecimal, streamEvents, toJson, type TradeEvent } from 'tickbridge/client';
import { exchangeOrder } from './exchange-order.mjs';
import { servers } from './servers.mjs';

const [instrumentId = 'optiq:1000001', flag] = process.argv.slice(2);
const MINUTE = 60_000_000_000n;

type Priced = TradeEvent & { price: bigint; quantity: bigint };

/** The day's trades by minute. They are kept, because a cancellation may take away a bar's high. */
const minutes = new Map<bigint, Priced[]>();
let day = '';

function change(trade: Priced, edit: (trades: Priced[]) => Priced[]): void {
  const minute = trade.eventTime / MINUTE;
  const all = edit(minutes.get(minute) ?? []);
  minutes.set(minute, all);
  if (trade.category !== 'LIT') return;
  const lit = all.filter(({ category }) => category === 'LIT');
  const prices = lit.map(({ price }) => price);
  const sorted = prices.toSorted((a, b) => Number(a - b));
  const [open, high, low, close] = [prices.at(0), sorted.at(-1), sorted.at(0), prices.at(-1)].map((price) =>
    formatDecimal(price ?? null, trade.priceDecimals),
  );
  const total = lit.reduce((sum, { quantity }) => sum + quantity, 0n);
  const start = new Date(Number(minute) * 60_000).toISOString();
  console.log(toJson({ start, open, high, low, close, volume: formatDecimal(total, trade.quantityDecimals) }));
}

/** Most cancellations name no trade, and give only its price and quantity. */
function mayCancel(cancel: TradeEvent, trade: TradeEvent): boolean {
  if (cancel.originalTradeId !== null) return trade.tradeId === cancel.originalTradeId;
  return trade.emm === cancel.emm && trade.price === cancel.price && trade.quantity === cancel.quantity;
}

for await (const event of streamEvents(servers, 'trades', { from: 'beginning', stopAtEnd: flag === '--stop-at-end' })) {
  if (event.instrumentId !== instrumentId) continue;
  if (event.tradingDay > day) {
    day = event.tradingDay;
    minutes.clear();
  }
  const { action, price, quantity } = event;
  if (action === 'NEW' && price !== null && quantity !== null) {
    const trade = { ...event, price, quantity };
    // A trade whose packet was late comes after those that followed it.
    change(trade, (trades) => [...trades, trade].sort(exchangeOrder));
  } else if (action === 'CANCEL') {
    const found = [...minutes.values()].flat().filter((trade) => mayCancel(event, trade));
    if (found.length === 1) change(found[0], (trades) => trades.filter((trade) => trade !== found[0]));
    else console.error(`${event.tradeId} cancels one of ${found.length} trades: trade-reports says which`);
  }
}
