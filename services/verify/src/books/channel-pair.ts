import type { Evidence } from '../evidence';
import { Disagreement } from './disagreement';
import { sidesText } from './level-text';
import type { PublishedBook } from './published-book';

/** The changes, of all books together, that wait for a channel that lags or has stopped. Past them, some are not compared. */
export const MAX_WAITING = 500_000;
const EMPTY = sidesText(() => '');

export type Part = 'depth' | 'BBO';

interface View {
  readonly book: PublishedBook;
  /** Null while it is not known. */
  text: string | null;
  readonly waiting: { millis: number; text: string | null }[];
}

/** Sets two channels' views of one book against each other, at the same time of the matching engine. */
export class ChannelPair {
  private readonly views: View[];
  private readonly disagreement = new Disagreement();

  constructor(
    readonly part: Part,
    books: readonly [PublishedBook, PublishedBook],
    private readonly evidence: Evidence,
    /** Shared by all pairs. */
    private readonly waiting: { count: number },
  ) {
    this.views = books.map((book) => ({ book, text: null, waiting: [] }));
  }

  take(book: PublishedBook, millis: number, text: string | null): void {
    const view = this.views[Number(book !== this.views[0].book)];
    if (this.waiting.count >= MAX_WAITING && view.waiting.length > 0) {
      this.waiting.count -= view.waiting.splice(0).length;
      view.text = null;
      this.disagreement.update(false, millis);
    }
    view.waiting.push({ millis, text });
    this.waiting.count++;
    this.advance();
  }

  /** Goes on as far as both channels have come. */
  advance(): void {
    const [a, b] = this.views;
    const reached = Math.min(a.book.clock.millis, b.book.clock.millis);
    for (;;) {
      const next = (a.waiting[0]?.millis ?? Infinity) <= (b.waiting[0]?.millis ?? Infinity) ? a : b;
      const change = next.waiting.at(0);
      const now = Math.min(change?.millis ?? Infinity, reached);
      const traits = a.book.traits | b.book.traits;
      const time = this.disagreement.overdue(now);
      if (time !== null) {
        const what = `its ${this.part} is not that of channel ${b.book.clock.id}`;
        this.evidence.differ('channels', traits, { ...a.book.place, time, what, values: `${a.text}; ${b.text}` });
      }
      if (change === undefined || change.millis > reached) return;
      next.waiting.shift();
      this.waiting.count--;
      next.text = change.text;
      const isKnown = a.text !== null && b.text !== null;
      this.disagreement.update(isKnown && a.text !== b.text, now);
      if (isKnown && a.text === b.text && a.text !== EMPTY) this.evidence.agree('channels', a.book.clock.id, traits);
    }
  }
}
