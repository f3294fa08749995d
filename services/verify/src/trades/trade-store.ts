import { BatchCursor, decodeEvent, type Events, formatDay, WRITERS } from '@tickbridge/events';
import { entryOf } from '../evidence';

/** About five million trades, with their reports and statistics. */
export const MAX_STORED_BYTES = 4 * 1024 ** 3;
/** One instrument's day is decoded at once. About 300,000 trades. */
const MAX_DAY_BYTES = MAX_STORED_BYTES / 16;
const PAGE_BYTES = { first: 1024, most: 1024 * 1024 };

type Stored = 'trades' | 'trade-reports' | 'statistics' | 'notices';

interface Page {
  readonly bytes: Buffer;
  used: number;
}

/** One instrument's events of one day. */
export class StoredDay {
  private readonly pages: Page[] = [];
  bytes = 0;

  constructor(
    readonly instrumentId: string,
    readonly tradingDay: string,
  ) {}

  add({ bytes, frameStart, valueEnd }: BatchCursor): void {
    const size = valueEnd - frameStart;
    this.bytes += size;
    let page = this.pages.at(-1);
    if (page === undefined || page.used + size > page.bytes.length) {
      const room = Math.min(2 * (page?.used ?? 0) + PAGE_BYTES.first, PAGE_BYTES.most);
      this.pages.push((page = { bytes: Buffer.allocUnsafeSlow(Math.max(size, room)), used: 0 }));
    }
    page.used += bytes.copy(page.bytes, page.used, frameStart, valueEnd);
  }

  events<T extends Stored>(topic: T): Events[T][] {
    const events: Events[T][] = [];
    for (const { bytes, used } of this.pages) {
      for (const event = new BatchCursor({ bytes: bytes.subarray(0, used) }); event.next();)
        if (event.topic === WRITERS[topic].number) events.push(decodeEvent(topic, event.value()));
    }
    return events;
  }
}

/** Keeps events as they are encoded, outside the heap, so that one instrument at a time is decoded at the end. */
export class TradeStore {
  private readonly days = new Map<string, StoredDay>();
  private bytes = 0;

  constructor(
    private readonly most = MAX_STORED_BYTES,
    private readonly mostOfOne = MAX_DAY_BYTES,
  ) {}

  add(event: BatchCursor): void {
    if ((this.bytes += event.valueEnd - event.frameStart) > this.most)
      throw new Error(`the trades, reports and statistics take over ${this.most} bytes: verify fewer files at a time`);
    const id = event.key();
    const day = entryOf(this.days, `${event.tradingDay} ${id}`, () => new StoredDay(id, formatDay(event.tradingDay)));
    day.add(event);
    if (day.bytes > this.mostOfOne)
      throw new Error(
        `the trades, reports and statistics of ${id} take over ${this.mostOfOne} bytes: verify fewer files at a time`,
      );
  }

  all(): StoredDay[] {
    return [...this.days.values()];
  }
}
