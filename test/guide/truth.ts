import { readFileSync } from 'node:fs';

export const parseLines = (text: string) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

/** What the simulator says of one share's book. Its prices have four decimals, and its quantities none. */
export function truthOf(file: string, instrumentId: string) {
  return parseLines(readFileSync(file, 'utf8')).filter((row) => row.instrumentId === instrumentId && row.emm === 1);
}

export const priceText = (price: string | null) => (price === null ? null : (Number(price) / 1e4).toFixed(4));

/** The book after each change, with its number. */
export function booksOf(truth) {
  const sides = { BID: new Map(), ASK: new Map() };
  const ladder = (side: string, sign: number) =>
    [...sides[side]]
      .filter(([, quantity]) => quantity !== '0')
      .sort(([a], [b]) => (a === null ? -1 : b === null ? 1 : sign * (a - b)))
      .map(([price, quantity]) => [priceText(price), quantity]);
  return truth
    .filter(({ kind }) => kind === 'levels')
    .map(({ seq, clear, levels }) => {
      if (clear) Object.values(sides).forEach((side) => side.clear());
      for (const [side, price, quantity] of levels) sides[side].set(price, quantity);
      return { seq: Number(seq), bids: ladder('BID', -1), asks: ladder('ASK', 1) };
    });
}
