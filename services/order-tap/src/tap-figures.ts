import { createHistogram } from 'node:perf_hooks';
import type { Draft } from '@tickbridge/optiq-oeg';
import { collectDefaultMetrics, Counter, exponentialBuckets, Gauge, Histogram, Registry } from 'prom-client';
import type { SegmentCounts, SegmentTap } from './segment-tap';

const STAGES = {
  to_engine: 'toEngineLatency',
  engine: 'engineLatency',
  from_engine: 'fromEngineLatency',
  round_trip: 'roundTripLatency',
} as const;

export type Stage = keyof typeof STAGES;

/** An hour. A longer time is a wrong clock, as a negative one is. */
const LONGEST_NANOS = 3_600_000_000_000;

const COUNTS: Record<keyof SegmentCounts, [name: string, help: string]> = {
  connections: ['connections', 'Order-entry connections seen.'],
  frames: ['frames', 'Messages in both directions.'],
  messages: ['messages', "The gateway's numbered messages."],
  repeats: ['repeats', 'Those of them that had been seen before.'],
  conflicts: ['conflicts', 'Messages with a number that the gateway had used for another.'],
  unknownMessages: ['unknown_messages', "The gateway's messages of an unknown template."],
  gaps: ['gaps', 'GAP events.'],
  missedMessages: ['missed_messages', 'Messages in those gaps.'],
  missedBytes: ['missed_bytes', 'Bytes that did not come in time or made no sense, in both directions.'],
};

/** In nanoseconds, to three figures. */
export interface Latency {
  stage: Stage;
  count: number;
  median: number;
  p99: number;
  max: number;
}

/** What the tap tells of itself. No label or value comes from an order, but for its times. */
export class TapFigures {
  readonly registry = new Registry();
  readonly events = { executions: 0, sessions: 0, declarations: 0 };
  readonly places = { asked: 0, found: 0 };
  private readonly stages = (Object.keys(STAGES) as Stage[]).map((stage) => ({ stage, spread: createHistogram() }));
  private readonly histogram = new Histogram({
    name: 'tickbridge_tap_latency_seconds',
    help: "Each stage of a message's path, by the exchange's own timestamps.",
    labelNames: ['stage'],
    buckets: exponentialBuckets(1e-6, 2, 21),
    registers: [this.registry],
  });

  count(draft: Draft, place: number): void {
    this.events[draft.topic]++;
    if (draft.topic !== 'executions') return;
    if (draft.query !== undefined) this.places.asked++;
    if (draft.body.ordersAhead !== undefined) this.places.found++;
    // The events of one message share its times.
    if (place > 0) return;
    for (const { stage, spread } of this.stages) {
      const nanos = Number(draft.body[STAGES[stage]] ?? -1);
      if (nanos < 0 || nanos > LONGEST_NANOS) continue;
      spread.record(Math.max(nanos, 1));
      this.histogram.observe({ stage }, nanos / 1e9);
    }
  }

  latencies(): Latency[] {
    return this.stages
      .filter(({ spread }) => spread.count > 0)
      .map(({ stage, spread }) => {
        const { count, max } = spread;
        return { stage, count, median: spread.percentile(50), p99: spread.percentile(99), max };
      });
  }

  /** Adds the figures that are read when scraped. */
  watch(source: SegmentTap, publicFeed: { orderEvents: number }, spool: { bytes: number } | null): void {
    const registers = [this.registry];
    const total = (name: string, help: string, value: () => number): void => {
      const collect = (): void => {
        counter.reset();
        counter.inc(value());
      };
      const counter = new Counter({ name: `tickbridge_tap_${name}_total`, help, registers, collect });
    };
    for (const [key, [name, help]] of Object.entries(COUNTS))
      total(name, help, () => source.counts[key as keyof SegmentCounts]);
    for (const topic of ['executions', 'sessions', 'declarations'] as const)
      total(topic, `Events on ${topic}.`, () => this.events[topic]);
    total('public_events', 'Events read of the public orders.', () => publicFeed.orderEvents);
    total('places_asked', 'Changes to orders whose place in the queue was looked for.', () => this.places.asked);
    total('places_found', 'Those whose place was found.', () => this.places.found);
    const waiting: Gauge = new Gauge({
      name: 'tickbridge_tap_waiting',
      help: 'Messages that wait for the public feed.',
      registers,
      collect: () => waiting.set(source.tap.outbox.waiting),
    });
    const spooled: Gauge = new Gauge({
      name: 'tickbridge_tap_spool_bytes',
      help: 'What the spool takes on disk.',
      registers,
      collect: () => spooled.set(spool?.bytes ?? 0),
    });
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 50 });
  }
}
