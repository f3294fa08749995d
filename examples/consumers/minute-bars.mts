import { formatDecimal, makeBars, streamEvents, toJson, type TradeEvent } from 'tickbridge/client';
import { servers } from './servers.mjs';

const [instrumentId = 'optiq:1000001', flag] = process.argv.slice(2);
const NO_TRADES = { open: null, high: null, low: null, close: null, volume: '0', ambiguous: false };

/** The whole day is kept, because a cancellation may take away the high of any bar. */
let day: TradeEvent[] = [];
let printed = new Map<string, string>();

function printChanges(): void {
  const lines = new Map([...printed.keys()].map((start) => [start, toJson({ start, ...NO_TRADES })]));
  for (const { ambiguous, ...bar } of makeBars(day, '1m')) {
    const start = new Date(Number(bar.start / 1_000_000n)).toISOString();
    const [open, high, low, close] = [bar.open, bar.high, bar.low, bar.close].map((price) =>
      formatDecimal(price, bar.priceDecimals),
    );
    const volume = formatDecimal(bar.volume, bar.quantityDecimals);
    lines.set(start, toJson({ start, open, high, low, close, volume, ambiguous }));
  }
  for (const [start, line] of lines) if (line !== printed.get(start)) console.log(line);
  printed = lines;
}

setInterval(printChanges, 1000).unref();
for await (const event of streamEvents(servers, 'trades', { from: 'beginning', stopAtEnd: flag === '--stop-at-end' })) {
  if (event.instrumentId !== instrumentId || event.emm !== 1) continue;
  const today = day.at(0)?.tradingDay ?? event.tradingDay;
  if (event.tradingDay > today) {
    printChanges();
    [day, printed] = [[], new Map()];
  }
  if (event.tradingDay >= today) day.push(event);
}
printChanges();
