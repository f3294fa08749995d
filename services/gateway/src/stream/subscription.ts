import type { Status, Trade } from '../api/shapes';
import type { Frame } from '../market/frame';
import type { SharedBook, Watcher } from '../market/shared-book';

export interface Outlet {
  /** There is something to send, soon. */
  wake(): void;
  /** Sends what it can now. */
  flush(): void;
}

/** What one client has yet to be told of one book. It holds where the client is, not a queue of changes. */
export class Subscription implements Watcher {
  private shownFrame: Frame | null = null;
  private shownStatus: Status | null = null;
  private unsent: { replace: boolean; missed: number; trades: Trade[] } | null = null;

  constructor(
    private readonly wanted: { id: string; levels: number; trades: boolean },
    private readonly maxWaitingTrades: number,
    private readonly outlet: Outlet,
  ) {}

  changed(): void {
    this.outlet.wake();
  }

  traded(trade: Trade): void {
    if (!this.wanted.trades) return;
    // An uncrossing comes all at once, and a client that keeps up must lose none of it.
    if (this.unsent?.trades.length === this.maxWaitingTrades) this.outlet.flush();
    const unsent = (this.unsent ??= { replace: false, missed: 0, trades: [] });
    if (unsent.trades.push(trade) > this.maxWaitingTrades) {
      unsent.trades.shift();
      unsent.missed++;
    }
    this.outlet.wake();
  }

  replaceTrades(trades: Trade[]): void {
    if (!this.wanted.trades) return;
    this.unsent = { replace: true, missed: 0, trades };
    this.outlet.wake();
  }

  /** The messages that bring the client up to date. The book is first, since it may be STALE. */
  *messages({ frame, status }: Pick<SharedBook, 'frame' | 'status'>): Generator<string> {
    const { unsent } = this;
    const { id, levels } = this.wanted;
    if (frame !== null && frame !== this.shownFrame) {
      const message = frame.messageAfter(this.shownFrame, levels);
      this.shownFrame = frame;
      if (message !== null) yield `{"id":${JSON.stringify(id)},${message.slice(1)}`;
    }
    if (status !== this.shownStatus) {
      this.shownStatus = status;
      yield JSON.stringify({ id, type: 'status', status });
    }
    if (unsent !== null) {
      this.unsent = null;
      yield JSON.stringify({ id, type: 'trades', ...unsent });
    }
  }
}
