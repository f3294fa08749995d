import {
  type BatchCursor,
  batchOfEvent,
  currentIds,
  decodeEvent,
  type EventBatch,
  formatDay,
  joinBatches,
  TOPIC_NAMES,
  type TradeEvent,
  type TradeReportEvent,
} from '@tickbridge/events';
import type { CapturePass } from './marks';
import { FACT_TOPICS } from './read-back';
import type { Run } from './run';

const BATCH_EVENTS = 1000;

type Fact = TradeEvent | TradeReportEvent;

const idOf = (fact: Fact): string | null =>
  'reportId' in fact ? fact.reportId && `report ${fact.reportId}` : fact.tradeId;

/** What earlier passes have published of a day's captures, and the trades and reports of theirs that a new pass adds. */
export class EarlierPasses {
  private readonly published = new Set<string | null>([null]);
  /** Channels whose trades were corrected after the exchange's failover. A trade may stand there under another id. */
  private readonly corrected = new Set<number>();
  private readonly unfilled = new Set<number>();
  private readonly missing = new Map<string | null, EventBatch>();

  private constructor(
    private readonly day: string,
    readonly channels: ReadonlySet<number>,
    private readonly run: Run,
  ) {}

  static async read(day: number, passes: readonly CapturePass[], run: Run): Promise<EarlierPasses> {
    const earlier = new EarlierPasses(formatDay(day), new Set(passes.flatMap(({ channels }) => channels)), run);
    for (const topic of earlier.channels.size > 0 ? FACT_TOPICS : []) {
      for await (const fact of run.readBack.events(topic, passes[0].from)) {
        if (!earlier.channels.has(fact.channel) || fact.tradingDay !== earlier.day) continue;
        const ids = 'reportId' in fact ? currentIds(fact) : null;
        // A wholesale trade's id can be brought up to date only by its report.
        earlier.published
          .add(ids === null ? idOf(fact) : ids.reportId && `report ${ids.reportId}`)
          .add(ids?.tradeId ?? null);
        if (topic === 'trades' && fact.origin === 'HANDLER') earlier.corrected.add(fact.channel);
      }
    }
    return earlier;
  }

  /** Takes the new pass's events of those channels. */
  hear(event: BatchCursor): void {
    const topic = FACT_TOPICS.find((name) => name === TOPIC_NAMES[event.topic]);
    if (topic === undefined) return;
    const fact: Fact = decodeEvent(topic, event.value());
    if (this.published.has(idOf(fact))) {
      // Its CANCEL is out already, and could not name it.
      if ('originalTradeId' in fact) this.missing.delete(fact.originalTradeId);
    } else if (this.corrected.has(fact.channel) || fact.tradingDay !== this.day) this.unfilled.add(fact.channel);
    else this.missing.set(idOf(fact), batchOfEvent(event));
  }

  /** Once the new pass has come to its end. */
  async fill(): Promise<void> {
    const { run, day, unfilled } = this;
    for (const frames = [...this.missing.values()]; frames.length > 0;) {
      run.publish(joinBatches(frames.splice(0, BATCH_EVENTS)));
      if (run.target.congested) await run.target.drained();
    }
    if (unfilled.size === 0) return;
    const channels = [...unfilled].join(', ');
    run.fault(`${day}: trades of channels ${channels} cannot be matched with those that were loaded: use a new prefix`);
  }
}
