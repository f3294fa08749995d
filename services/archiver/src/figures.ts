import { Counter, Gauge, Registry } from 'prom-client';

/** What /metrics and /readyz say. */
export class Figures {
  readonly registry = new Registry();
  /** By topic, how far the files have come, in milliseconds since 1970. */
  readonly reached = new Map<string, number>();
  /** By topic, for those whose records expire. */
  readonly retentionMillis = new Map<string, number>();
  private readonly events: Counter;

  constructor(
    shares: number,
    readonly faults: () => string[],
  ) {
    const registers = [this.registry];
    const labelNames = ['topic'];
    const byTopic = (
      name: string,
      help: string,
      millis: Map<string, number>,
      seconds: (millis: number) => number,
    ): Gauge =>
      new Gauge({
        ...{ name: `tickbridge_archive_${name}`, help, labelNames, registers },
        collect() {
          this.reset();
          for (const [topic, value] of millis) this.set({ topic }, seconds(value));
        },
      });
    const ageOf = (time: number): number => Math.max(0, Date.now() - time) / 1000;
    byTopic('lag_seconds', 'The age of the oldest record that may be in no file yet.', this.reached, ageOf);
    byTopic('retention_seconds', 'How long Kafka keeps a record.', this.retentionMillis, (millis) => millis / 1000);
    this.events = new Counter({
      name: 'tickbridge_archive_events_total',
      help: 'Events put in files.',
      labelNames,
      registers,
    });
    new Gauge({ name: 'tickbridge_archive_shares', help: 'How many processes share the prefix.', registers }).set(
      shares,
    );
    new Gauge({
      ...{ name: 'tickbridge_archive_faults', help: 'How many faults hold it up. /readyz names them.', registers },
      collect() {
        this.set(faults().length);
      },
    });
  }

  committed(topic: string, events: number, reached: number): void {
    this.events.inc({ topic }, events);
    if (reached > 0) this.reached.set(topic, reached);
  }
}
