import { BatchCursor, Envelope, type EventBatch } from '@tickbridge/events';
import { type Instant, millisOf } from '@tickbridge/feed';
import { Histogram } from './histogram';

/** Ten steps to a decade, so that a quantile is never out by more than about a quarter. */
const STEPS = [1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8];
const FINE = [-4, -3, -2, -1].flatMap((power) => STEPS.map((step) => Number(`${step}e${power}`)));
/** In seconds. The bucket at 0 fills when our clock is behind the exchange's. */
const STAGE_BOUNDS = [0, 0.000_025, 0.000_05, ...FINE, 1, 2, 5, 10, 60];
/** Few, since a site has hundreds of lines. */
const LINE_BOUNDS = [0, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 1];

const STAGES = ['exchange', 'batch', 'acknowledgement', 'commit', 'redis'] as const;
type Stage = (typeof STAGES)[number];

/** What another thread needs to count into the same histograms. */
export type LatencyCells = Record<Stage, Float64Array> & { bounds: readonly number[] };

/** How long each stage of a packet's way takes. Nothing here is done for each event. */
export class Latencies {
  readonly stages: Readonly<Record<Stage, Histogram>>;
  /** By channel, lines A, B and so on. */
  readonly lines: ReadonlyMap<number, readonly Histogram[]>;
  private readonly envelope = new Envelope();

  constructor(
    channels: readonly { id: number; lines: readonly unknown[] }[],
    private readonly clock: { now(): Instant },
    cells?: LatencyCells,
  ) {
    this.stages = byStage((stage) => new Histogram(STAGE_BOUNDS, cells?.[stage]));
    this.lines = new Map(channels.map(({ id, lines }) => [id, lines.map(() => new Histogram(LINE_BOUNDS))]));
  }

  get cells(): LatencyCells {
    return { ...byStage((stage) => this.stages[stage].cells), bounds: STAGE_BOUNDS };
  }

  readonly heard = (channel: number, line: number, won: boolean, delayMillis: number): void => {
    this.lines.get(channel)?.[line]?.observe(delayMillis / 1000);
    if (won) this.stages.exchange.observe(delayMillis / 1000);
  };

  /** Each event counts with the age of its batch's first. That is read from the bytes, so it outlasts the spool. */
  readonly reached = (stage: Stage, batch: EventBatch): void => {
    if (batch.packets.length === 0) return;
    const first = new BatchCursor(batch);
    if (!first.next()) return;
    this.envelope.read(first.bytes, first.valueStart);
    const { receiveTime } = this.envelope;
    if (receiveTime.isNull) return;
    this.stages[stage].observe(millisOf(this.clock.now()) / 1e3 - receiveTime.approximate() / 1e9, batch.count);
  };
}

function byStage<Value>(valueOf: (stage: Stage) => Value): Record<Stage, Value> {
  return Object.fromEntries(STAGES.map((stage) => [stage, valueOf(stage)])) as Record<Stage, Value>;
}
