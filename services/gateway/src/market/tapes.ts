import type { Trade } from '../api/shapes';
import type { Limits } from '../limits';

/** The recent trades of each book. Past the limit on all of them, the book that has been quiet longest is forgotten. */
export class Tapes {
  /** In order of their last trade. */
  private readonly tapes = new Map<string, Trade[]>();
  private count = 0;

  constructor(private readonly limits: Pick<Limits, 'recentTrades' | 'tapeTrades'>) {}

  add(book: string, trade: Trade): void {
    const tape = this.tapes.get(book) ?? [];
    // A trade that was lost may be published hours later, and must not push out the recent ones.
    if (tape.length === this.limits.recentTrades && BigInt(trade.eventTime) < BigInt(tape[0].eventTime)) return;
    this.tapes.delete(book);
    this.tapes.set(book, tape);
    if (tape.push(trade) > this.limits.recentTrades) tape.shift();
    else this.count++;
    if (this.count <= this.limits.tapeTrades) return;
    const [[quietest, forgotten]] = this.tapes;
    this.tapes.delete(quietest);
    this.count -= forgotten.length;
  }

  /** The oldest first. */
  recent(book: string): Trade[] {
    return [...(this.tapes.get(book) ?? [])];
  }

  clear(): void {
    this.tapes.clear();
    this.count = 0;
  }
}
