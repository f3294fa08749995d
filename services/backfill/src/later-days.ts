import { type EventBatch, filterEvents, formatDay, WRITERS } from '@tickbridge/events';
import type { ReadBack } from './read-back';

/** A compacted topic keeps an instrument's last record, so a day that comes late must not follow a later one there. */
export class LaterDays {
  /** Each instrument's day in the topic. Null until a late day needs it. */
  private days: Map<string, string> | null = null;
  /** That of the input in hand, if it is late. */
  private lateDay: string | null = null;

  /** `latest` is the latest day that earlier runs loaded, as YYYYMMDD. */
  constructor(
    private readonly readBack: ReadBack,
    private readonly latest: string,
  ) {}

  /** Before each input, by rising day. */
  async prepare(day: number | null): Promise<void> {
    const date = day === null ? null : formatDay(day);
    this.lateDay = this.readBack.compacts && date !== null && date.replaceAll('-', '') < this.latest ? date : null;
    if (this.lateDay === null || this.days !== null) return;
    this.days = new Map();
    for await (const { instrumentId, tradingDay } of this.readBack.events('instruments')) {
      this.days.set(instrumentId, tradingDay);
    }
  }

  withoutSuperseded(batch: EventBatch): EventBatch {
    const { days, lateDay } = this;
    if (days === null || lateDay === null) return batch;
    return filterEvents(
      batch,
      (event) => event.topic !== WRITERS.instruments.number || (days.get(event.key()) ?? '') <= lateDay,
    );
  }
}
