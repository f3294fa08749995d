import type { Trade } from '../src/api/shapes';
import { byId, element, fill, setText } from './dom';
import { quantity, since, time } from './format';
import type { WatchedBook } from './watched-book';

/** In the units of the SVG's view box. */
const [WIDTH, HEIGHT, MARGIN] = [1000, 100, 8];

interface Point {
  trade: Trade;
  x: number;
  y: number;
}

const plot = byId('price-plot');
/** Where the pointer is, in the view box. */
let pointer: number | null = null;
let mark: () => void = () => undefined;

plot.addEventListener('pointermove', ({ clientX }) => {
  const { left, width } = plot.getBoundingClientRect();
  pointer = ((clientX - left) / width) * WIDTH;
  mark();
});
plot.addEventListener('pointerleave', () => {
  pointer = null;
  mark();
});

/** From 0 to 1. Only positions are floating point, and only after the least value has been taken off. */
function shareOf(value: bigint, least: bigint, most: bigint, whereEqual: number): number {
  return most === least ? whereEqual : Number(value - least) / Number(most - least);
}

/** The lit trades that the page has been given, as steps, with the reference price where it is in range. */
export function drawPriceChart(watched: WatchedBook): void {
  const { prices, todaysQuote: quote } = watched;
  const standing = watched.standingTrades();
  const decimals = standing.at(-1)?.priceDecimals ?? null;
  const trades = standing.filter(({ priceDecimals }) => priceDecimals === decimals);
  const values = trades.map(({ price }) => BigInt(price ?? 0));
  const low = values.reduce((least, value) => (value < least ? value : least), values[0] ?? 0n);
  const high = values.reduce((most, value) => (value > most ? value : most), low);
  const ends = trades.length === 0 ? [] : [trades[0].eventTime, trades[trades.length - 1].eventTime];
  const yOf = (price: bigint): number => HEIGHT - MARGIN - (HEIGHT - 2 * MARGIN) * shareOf(price, low, high, 0.5);
  const points = trades.map((trade, at): Point => {
    const x = (WIDTH - MARGIN) * shareOf(BigInt(trade.eventTime), BigInt(ends[0]), BigInt(ends[1]), 1);
    return { trade, x, y: yOf(values[at]) };
  });

  const line = points.map(({ x, y }, at) => (at === 0 ? `M0 ${y}H${x}` : `H${x}V${y}`)).join('');
  byId('price-line').setAttribute('d', line);
  byId('price-area').setAttribute('d', line && `${line}V${HEIGHT}H0Z`);
  const reference =
    line && quote?.priceDecimals === decimals && quote.referencePrice ? BigInt(quote.referencePrice) : null;
  const isInRange = reference !== null && reference >= low && reference <= high;
  byId('reference-line').setAttribute('d', isInRange ? `M0 ${yOf(reference)}H${WIDTH}` : '');
  const priceText = (price: bigint | string | null): string => prices.text(price, decimals);
  const scale = line === '' ? [] : high === low ? ['', priceText(low)] : [priceText(high), '', priceText(low)];
  const labels = (texts: string[]): HTMLElement[] => texts.map((text) => element('span', '', text));
  fill('price-scale', labels(scale));
  fill('time-axis', labels(ends.map((nanos) => time(nanos, 'seconds'))));

  mark = () => {
    const point = points.findLast(({ x }) => x <= (pointer ?? WIDTH)) ?? points.at(0);
    byId('price-mark').setAttribute('d', point ? `M${point.x} ${point.y}h0` : '');
    let text = point ? `lit trades ${since(ends[0])}` : 'no lit trade lately';
    if (point && pointer !== null) {
      const { eventTime, price, quantity: size, quantityDecimals } = point.trade;
      text = `${time(eventTime)} · ${size === null ? '' : `${quantity(size, quantityDecimals)} at `}${priceText(price)}`;
    }
    setText(byId('price-readout'), text);
  };
  mark();
}
