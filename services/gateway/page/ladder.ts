import type { Book, Level } from '../src/api/shapes';
import { byId, row, setText } from './dom';
import { type PriceFormat, quantity } from './format';

const ROWS = 12;

/** Rows stay in place and only their text changes, so that the spread never moves. Both lists are best first. */
const rowsOf = (): HTMLElement[] => Array.from({ length: ROWS }, () => row('', '', '', '', '', ''));
const [bidRows, askRows] = [rowsOf(), rowsOf()];
byId('bids').append(...bidRows);
byId('asks').append(...askRows.toReversed());

function spreadOf(book: Book, prices: PriceFormat): string {
  const [bid, ask] = [book.bids.at(0), book.asks.at(0)];
  if (!bid || !ask) return bid ? 'no asks' : ask ? 'no bids' : 'no orders';
  if (bid.price === null || ask.price === null) return 'market orders are waiting';
  const spread = BigInt(ask.price) - BigInt(bid.price);
  const [label, size] = spread < 0n ? ['crossed by', -spread] : ['spread', spread];
  return `${label} ${prices.text(size, book.priceDecimals)}`;
}

export function drawLadder(book: Book | null, prices: PriceFormat): void {
  const [bids, asks] = [book?.bids.slice(0, ROWS) ?? [], book?.asks.slice(0, ROWS) ?? []];
  const largest = Math.max(1, ...[...bids, ...asks].map((level) => Number(level.quantity)));
  const draw = (target: HTMLElement, level: Level | undefined, side: 'bid' | 'ask'): void => {
    const texts = ['', '', '', '', ''];
    if (book && level) {
      texts[0] = String(level.orders ?? '');
      texts[1] = quantity(level.quantity, book.quantityDecimals);
      texts[2] = prices.text(level.price, book.priceDecimals);
    }
    if (side === 'ask') texts.reverse();
    texts.forEach((text, at) => setText(target.children[at], text));
    target.style.setProperty('--share', `${(100 * Number(level?.quantity ?? 0)) / largest}%`);
  };
  bidRows.forEach((target, rank) => draw(target, bids.at(rank), 'bid'));
  askRows.forEach((target, rank) => draw(target, asks.at(rank), 'ask'));
  setText(byId('spread'), book === null ? '' : spreadOf(book, prices));
}
