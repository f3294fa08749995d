import { type Events, formatDecimal, streamEvents, toJson } from 'tickbridge/client';
import { exchangeOrder } from './exchange-order.mjs';
import { servers } from './servers.mjs';

const [instrumentId = 'optiq:1000001', emm = '1'] = process.argv.slice(2);

async function read<Topic extends 'trades' | 'bbo'>(topic: Topic): Promise<Events[Topic][]> {
  const events: Events[Topic][] = [];
  for await (const event of streamEvents(servers, topic, { from: 'beginning', stopAtEnd: true })) {
    if (event.instrumentId === instrumentId && event.emm === Number(emm)) events.push(event);
  }
  // The sort is stable, so events with one number stay in offset order.
  return events.sort(exchangeOrder);
}

// Trades first: the BBO that a trade met was committed no later than the trade, so it is there by now.
const trades = await read('trades');
const quotes = await read('bbo');

let next = 0;
for (const trade of trades.filter(({ action }) => action === 'NEW')) {
  while (next < quotes.length && exchangeOrder(quotes[next], trade) < 0) next++;
  const last = next === 0 ? null : quotes[next - 1];
  const met =
    trade.marketSequence !== null && last?.tradingDay === trade.tradingDay && last.channel === trade.channel
      ? last
      : null;
  console.log(
    toJson({
      marketSequence: trade.marketSequence,
      price: formatDecimal(trade.price, trade.priceDecimals),
      quantity: formatDecimal(trade.quantity, trade.quantityDecimals),
      aggressor: trade.aggressor,
      bid: met && [
        formatDecimal(met.bidPrice, met.priceDecimals),
        formatDecimal(met.bidQuantity, met.quantityDecimals),
      ],
      ask: met && [
        formatDecimal(met.askPrice, met.priceDecimals),
        formatDecimal(met.askQuantity, met.quantityDecimals),
      ],
    }),
  );
}
