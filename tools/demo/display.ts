import { type Book, type BookLevel, formatDecimal } from '@tickbridge/client';
import { renderLadder } from '../../services/cli/src/watch/ladder';
import { total, type View } from './watch';

export interface Display {
  readonly intervalMillis: number;
  show(view: View): void;
}

const MAX_LEVELS = 10;
/** What a ladder takes besides its levels: two titles, a gap, the headings and the count. */
const LADDER_TRIM_LINES = 5;
const WAITING = 'Waiting for the first book.';
const WRAP_OFF = '\x1b[?7l';
const WRAP_ON = '\x1b[?7h';

const toRow = (row: number): string => `\x1b[${row + 1};1H`;

function rates({ channels, packetsPerSecond, messagesPerSecond, trouble }: View): string {
  const books = `${total(channels, 'books')} books, ${total(channels, 'staleBooks')} stale`;
  const text = `${packetsPerSecond} packets/s, ${messagesPerSecond} messages/s; ${books}; ${total(channels, 'gaps')} gaps`;
  return trouble === null ? text : `Not ready: ${trouble.replaceAll('\n', ' ')}`;
}

function best(book: Book, level: BookLevel | undefined): string {
  if (level === undefined) return 'none';
  const price = formatDecimal(level.price, book.priceDecimals) ?? 'MARKET';
  return `${formatDecimal(level.quantity, book.quantityDecimals)} @ ${price}`;
}

/** For a pipe or a file: the guide once, then a line now and then. */
class PlainLines implements Display {
  readonly intervalMillis = 2_000;

  constructor(guide: string[]) {
    console.log([...guide, ''].join('\n'));
  }

  show(view: View): void {
    const { book } = view;
    const top =
      book &&
      `${book.instrumentId} ${book.state} bid ${best(book, book.bids.at(0))}, ask ${best(book, book.asks.at(0))}`;
    console.log(`${top ?? WAITING} | ${rates(view)}`);
  }
}

/** Rewrites only the lines that changed, so that the guide can be selected and copied. */
class Screen implements Display {
  readonly intervalMillis = 250;
  private shown: string[] | null = null;

  constructor(private readonly guide: string[]) {
    process.stdout.on('resize', () => (this.shown = null));
  }

  show(view: View): void {
    const { stdout } = process;
    // The last row is the cursor's. A terminal that gives no size is taken for the usual one.
    const rows = (stdout.rows || 24) - 1;
    const head = [...this.guide, '', rates(view), ''];
    const levels = Math.max(1, Math.min(MAX_LEVELS, rows - head.length - LADDER_TRIM_LINES));
    const ladder =
      view.book && renderLadder(view.book, { levels, instrument: view.instrument, colour: stdout.hasColors() });
    // What does not fit is cut from the top, where the guide is.
    const lines = [...head, ...(ladder ?? WAITING).split('\n')].slice(-rows);

    // Scrolling the old screen away keeps it in the terminal's history, as clearing it might not.
    const start = this.shown === null ? '\n'.repeat(rows) : '';
    const changes = lines.map((line, row) => (line === this.shown?.[row] ? '' : `${toRow(row)}\x1b[K${line}`));
    stdout.write(`${start}${WRAP_OFF}${changes.join('')}${WRAP_ON}${toRow(lines.length)}\x1b[J`);
    this.shown = lines;
  }
}

export function openDisplay(guide: string[]): Display {
  return process.stdout.isTTY && process.env.TERM !== 'dumb' ? new Screen(guide) : new PlainLines(guide);
}
