import { type Book, type BookLevel, formatDecimal, type InstrumentEvent } from '@tickbridge/client';
import { formatTime } from '@tickbridge/events';

export interface LadderOptions {
  /** How many levels a side; 10 by default. */
  readonly levels?: number;
  readonly instrument?: Pick<InstrumentEvent, 'name' | 'mnemonic' | 'isin' | 'mic' | 'currency'>;
  /** Green bids, red asks and a yellow STALE. */
  readonly colour?: boolean;
}

const HEADINGS = ['ORDERS', 'QUANTITY', 'BID', 'ASK', 'QUANTITY', 'ORDERS'];
const COLOUR = { red: 31, green: 32, yellow: 33 } as const;

/** A book as lines of text, bids beside asks, best first. There is no final newline. */
export function renderLadder(book: Book, { levels = 10, instrument, colour = false }: LadderOptions = {}): string {
  const paint = (name: keyof typeof COLOUR, text: string): string =>
    colour ? `\x1b[${COLOUR[name]}m${text}\x1b[0m` : text;
  const names = [instrument?.name, instrument?.mnemonic, instrument?.isin, instrument?.mic, instrument?.currency];
  const status = [
    book.state === 'LIVE' ? 'LIVE' : paint('yellow', 'STALE (not to be trusted)'),
    book.closed && 'closed',
    book.eventTime !== null && `last event ${formatTime(book.eventTime)}`,
  ];
  const lines = [[book.instrumentId, `emm ${book.emm}`, ...names], status, []].map((parts) =>
    parts.filter(Boolean).join('  '),
  );

  const deepest = Math.max(book.bids.length, book.asks.length);
  if (deepest === 0) return [...lines, book.state === 'LIVE' ? 'The book is empty.' : 'No level is known.'].join('\n');
  const rows = [HEADINGS];
  for (let rank = 0; rank < Math.min(levels, deepest); rank++) {
    rows.push([...cells(book, book.bids.at(rank)).reverse(), ...cells(book, book.asks.at(rank))]);
  }
  const widths = HEADINGS.map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  for (const row of rows) {
    const padded = row.map((cell, column) => cell.padStart(widths[column]));
    const [bids, asks] = [padded.slice(0, 3).join('  '), padded.slice(3).join('  ').trimEnd()];
    lines.push((row === HEADINGS ? `${bids} | ${asks}` : `${paint('green', bids)} | ${paint('red', asks)}`).trimEnd());
  }
  if (deepest > levels) lines.push(`Levels in all: ${book.bids.length} bid, ${book.asks.length} ask.`);
  if (book.priceDecimals === null) lines.push('No standing data yet: prices are integers, in an unknown scale.');
  return lines.join('\n');
}

function cells(book: Book, level: BookLevel | undefined): string[] {
  if (level === undefined) return ['', '', ''];
  return [
    formatDecimal(level.price, book.priceDecimals) ?? 'MARKET',
    formatDecimal(level.quantity, book.quantityDecimals),
    `${level.orders ?? '-'}`,
  ];
}
