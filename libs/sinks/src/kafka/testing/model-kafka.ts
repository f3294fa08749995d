import { BatchCursor, TOPICS } from '@tickbridge/events';
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint } from '../checkpoint';
import type { GroupLog } from '../group-log';
import { KafkaSink, type QueueOptions } from '../kafka-sink';
import { CountingConsumer } from './counting-feed';
import type { SimulatedClock } from './simulated-clock';

interface ModelRecord {
  topic: number;
  value: Buffer;
  isCommitted: boolean;
}

/** Kafka's transactions as the publisher relies on them: epochs that fence, and one log whose aborts leave holes. */
export class ModelKafka {
  records: ModelRecord[] = [];
  checkpoints: Checkpoint[] = [];
  isDown = false;
  /** The chance that a call fails: half the time before it takes effect, and half the time after. */
  faultRate = 0;
  claims = 0;
  private epoch = 0;
  private open: { records: ModelRecord[]; checkpoint: Buffer } | null = null;
  private runs = 0;

  constructor(private readonly clock: SimulatedClock) {}

  openSink(options: Partial<QueueOptions> = {}, recordLimit = 1_000_000): Promise<KafkaSink> {
    const parts = { log: this.connect(), clock: this.clock, run: `run-${++this.runs}` };
    const recordLimits = TOPICS.map(() => recordLimit);
    return this.clock.until(KafkaSink.over({ ...parts, recordLimits }, { group: 'cash', live: true, ...options }));
  }

  consume(): CountingConsumer {
    const consumer = new CountingConsumer();
    for (const { topic, value, isCommitted } of this.records) if (isCommitted) consumer.take(topic, value);
    return consumer;
  }

  wipe(): void {
    this.records = [];
    this.checkpoints = [];
    this.epoch++;
  }

  connect(): GroupLog {
    let epoch = -1;
    let isClosed = false;
    const call = async <T>(effect: () => T): Promise<T> => {
      await new Promise<void>((resolve) => this.clock.after(1 + 10 * this.clock.random(), resolve));
      const luck = this.clock.random();
      if (isClosed || this.isDown || luck < this.faultRate / 2) throw new Error('The request was lost');
      const answer = effect();
      if (luck < this.faultRate) throw new Error('The answer was lost');
      return answer;
    };
    const unfenced = <T>(effect: () => T): Promise<T> =>
      call(() => {
        if (epoch !== this.epoch) throw new Error('Fenced');
        return effect();
      });
    return {
      peek: () => call(() => this.checkpoints.at(this.clock.random() < 0.3 ? -2 : -1) ?? null),
      claim: () =>
        call(() => {
          this.claims++;
          epoch = ++this.epoch;
          this.open = null;
          return this.checkpoints.at(-1) ?? null;
        }),
      marks: () => call(() => new Map()),
      send: ({ batches, leaveOut, checkpoint }) =>
        unfenced(() => {
          const start = this.records.length;
          const positions = batches.map((batch) => {
            const offsets = new Float64Array(batch.count).fill(-1);
            for (const event = new BatchCursor(batch); event.next();) {
              if (leaveOut(event)) continue;
              offsets[event.index] = this.records.length;
              this.records.push({ topic: event.topic, value: event.value(), isCommitted: false });
            }
            return { partitions: new Int32Array(batch.count), offsets };
          });
          this.open = { records: this.records.slice(start), checkpoint: encodeCheckpoint(checkpoint) };
          return positions;
        }),
      commit: () =>
        unfenced(() => {
          if (this.open === null) throw new Error('No transaction is open');
          for (const record of this.open.records) record.isCommitted = true;
          this.checkpoints.push(decodeCheckpoint(this.open.checkpoint, 'the model'));
          this.open = null;
        }),
      close: () => void (isClosed = true),
    };
  }
}
