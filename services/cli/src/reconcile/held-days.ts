import type { TradeEvent, TradeReportEvent } from '@tickbridge/events';
import { ExchangeFigures } from '@tickbridge/trades';

/** Trades and reports in memory at a time. */
export const MAX_HELD_EVENTS = 1_000_000;

interface HeldDay {
  instrumentId: string;
  trades: TradeEvent[];
  reports: TradeReportEvent[];
  figures: ExchangeFigures;
}

export function tooMany(instrumentId: string, most: number): Error {
  return new Error(`${instrumentId} has over ${most} trades and reports on that day, which is the limit`);
}

/** The instruments of one reading. When it is full, it leaves those that came last for the next. */
class HeldDays {
  readonly days: HeldDay[] = [];
  hasLeftAny = false;
  private readonly byId = new Map<string, HeldDay>();
  private count = 0;

  constructor(
    private readonly done: ReadonlySet<string>,
    private readonly most: number,
  ) {}

  /** Makes room for so many more of the instrument's events. Undefined if it belongs to another reading. */
  of({ instrumentId }: { instrumentId: string }, events: number): HeldDay | undefined {
    const { byId, days, most } = this;
    if (!byId.has(instrumentId)) {
      if (this.hasLeftAny || this.done.has(instrumentId)) return undefined;
      days.push({ instrumentId, trades: [], reports: [], figures: new ExchangeFigures() });
      byId.set(instrumentId, days[days.length - 1]);
    }
    while (byId.has(instrumentId) && this.count + events > most) {
      if (days.length === 1) throw tooMany(instrumentId, most);
      const left = days.pop() as HeldDay;
      byId.delete(left.instrumentId);
      this.count -= left.trades.length + left.reports.length;
      this.hasLeftAny = true;
    }
    if (byId.has(instrumentId)) this.count += events;
    return byId.get(instrumentId);
  }
}

/** Gives each instrument's whole day once, and reads the events again until all have had their turn. */
export async function* inReadings(
  read: (held: HeldDays) => Promise<unknown>,
  most = MAX_HELD_EVENTS,
): AsyncIterable<HeldDay> {
  const done = new Set<string>();
  for (let isDone = false; !isDone;) {
    const held = new HeldDays(done, most);
    await read(held);
    for (const { instrumentId } of held.days) done.add(instrumentId);
    yield* held.days;
    isDone = !held.hasLeftAny;
  }
}
