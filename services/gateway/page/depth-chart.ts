import type { Book, Level } from '../src/api/shapes';
import { byId, element, setText } from './dom';
import { type PriceFormat, quantity } from './format';

/** In the units of the SVG's view box. */
const [WIDTH, HEIGHT, TOP, MARGIN] = [1000, 100, 8, 30];

interface Step {
  price: bigint;
  /** The quantity at this price or better, market orders included. */
  total: bigint;
}

const plot = byId('plot');
/** Where the pointer is, in the view box. */
let pointer: number | null = null;
let describe: (x: number) => string = () => '';

function showReadout(): void {
  setText(byId('readout'), pointer === null ? 'cumulative quantity' : describe(pointer));
}

plot.addEventListener('pointermove', ({ clientX }) => {
  const { left, width } = plot.getBoundingClientRect();
  pointer = ((clientX - left) / width) * WIDTH;
  showReadout();
});
plot.addEventListener('pointerleave', () => {
  pointer = null;
  showReadout();
});

function stepsOf(levels: Level[] = []): Step[] {
  let total = 0n;
  return levels.flatMap((level) => {
    total += BigInt(level.quantity);
    return level.price === null ? [] : [{ price: BigInt(level.price), total }];
  });
}

/** Only positions are floating point, and only after the lowest price has been taken off. */
export function drawDepthChart(book: Book | null, prices: PriceFormat): void {
  const [bids, asks] = [stepsOf(book?.bids), stepsOf(book?.asks)];
  const steps = [...bids, ...asks].sort((a, b) => Number(a.price - b.price));
  const [low, high] = [steps.at(0)?.price ?? 0n, steps.at(-1)?.price ?? 0n];
  const peak = steps.reduce((most, { total }) => (total > most ? total : most), 0n);
  const xOf = (price: bigint): number =>
    high === low ? WIDTH / 2 : MARGIN + ((WIDTH - 2 * MARGIN) * Number(price - low)) / Number(high - low);
  const outline = (side: Step[], edge: number): string => {
    if (side.length === 0) return '';
    const stairs = side.map(
      ({ price, total }) => `H${xOf(price)}V${HEIGHT - ((HEIGHT - TOP) * Number(total)) / Number(peak)}`,
    );
    return `M${xOf(side[0].price)} ${HEIGHT}${stairs.join('')}H${edge}V${HEIGHT}`;
  };
  // The outer edges lie beyond the view box, so that they are not stroked.
  byId('bid-area').setAttribute('d', outline(bids, -MARGIN));
  byId('ask-area').setAttribute('d', outline(asks, WIDTH + MARGIN));

  const priceText = (price: bigint): string => prices.text(price, book?.priceDecimals ?? null);
  const quantityText = (total: bigint): string => quantity(total, book?.quantityDecimals ?? null);
  setText(byId('peak'), steps.length === 0 ? '' : quantityText(peak));
  const ends = steps.length === 0 ? [] : [low, high];
  byId('axis').replaceChildren(...ends.map((price) => element('span', '', priceText(price))));
  describe = (x) => {
    const [bid, ask] = [bids.findLast(({ price }) => xOf(price) >= x), asks.findLast(({ price }) => xOf(price) <= x)];
    return [
      bid && `${quantityText(bid.total)} bid at ${priceText(bid.price)} or more`,
      ask && `${quantityText(ask.total)} offered at ${priceText(ask.price)} or less`,
    ]
      .filter(Boolean)
      .join(' · ');
  };
  showReadout();
}
