import { ALL_TOPICS, BatchCursor, EMPTY_BATCH, type EventBatch, type Sink } from '@tickbridge/events';
import { naming, WriteQueue } from '@tickbridge/files';
import { ArchiveWriter, type WriterOptions } from './archive-writer';
import { EventSchema } from './event-schema';

/** How often a live tap's events are shown. */
const LIVE_COMMIT_MILLIS = 60_000;
/** Stands in the queue for that moment. */
const TIME_TO_COMMIT: EventBatch = { ...EMPTY_BATCH };

/** Writes batches as an archive. With no Kafka to give an offset, it counts each topic's events. */
export class ArchiveSink implements Sink {
  /** What earlier runs had committed of their batches' marks. */
  readonly marks = new Map<string, string>();
  /** By topic number, the next event's offset. */
  readonly offsets: number[];
  private readonly schemas = ALL_TOPICS.map((topic) => new EventSchema(topic));
  private readonly queue: WriteQueue;
  private readonly timer: NodeJS.Timeout | undefined;
  private changed = new Map<string, string | null>();
  private committed: number[];
  private lastDay: number | null = null;
  private closing: Promise<void> | null = null;

  private constructor(
    private readonly options: WriterOptions,
    private readonly writer: ArchiveWriter,
  ) {
    const { directory, source } = options;
    for (const [key, value] of writer.marks) if (key.startsWith('mark:')) this.marks.set(key.slice(5), value);
    this.offsets = ALL_TOPICS.map(({ topic }) => Number(writer.marks.get(`offset:${topic}`) ?? 0));
    this.committed = [...this.offsets];
    this.queue = new WriteQueue(directory, (batch) => naming(directory, this.append(batch)));
    if (source === 'tap') this.timer = setInterval(() => this.write(TIME_TO_COMMIT), LIVE_COMMIT_MILLIS).unref();
  }

  static open(options: WriterOptions): Promise<ArchiveSink> {
    const opening = Promise.resolve().then(() => new ArchiveSink(options, new ArchiveWriter(options)));
    return naming(options.directory, opening);
  }

  get congested(): boolean {
    return this.queue.congested;
  }

  write(batch: EventBatch): void {
    this.queue.write(batch);
  }

  drained(): Promise<void> {
    return this.queue.drained();
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    return (this.closing ??= this.queue
      .end()
      .then(() => naming(this.options.directory, this.commit('all')))
      .finally(() => this.writer.close()));
  }

  private async append(batch: EventBatch): Promise<void> {
    if (batch === TIME_TO_COMMIT) return this.commit('quiet');
    const { writer, schemas, offsets } = this;
    const cursor = new BatchCursor(batch);
    if (cursor.next()) {
      // A backfill goes by rising day, and a kill costs it only the day in hand.
      const isLater = cursor.tradingDay > (this.lastDay ?? Infinity);
      if (isLater && this.options.source === 'backfill') await this.commit('all');
      this.lastDay = Math.max(cursor.tradingDay, this.lastDay ?? -Infinity);
      do {
        const { topic, tradingDay, bytes, valueStart, valueEnd } = cursor;
        writer.add(schemas[topic], tradingDay, bytes, valueStart, valueEnd, -1, offsets[topic]++);
      } while (cursor.next());
    }
    if (this.options.source === 'replay') return;
    for (const [key, value] of batch.marks ?? []) this.changed.set(`mark:${key}`, value);
  }

  private async commit(finish: 'all' | 'quiet'): Promise<void> {
    const { changed, offsets, committed } = this;
    for (const { topic, number } of this.options.source === 'replay' ? [] : ALL_TOPICS) {
      if (offsets[number] !== committed[number]) changed.set(`offset:${topic}`, String(offsets[number]));
    }
    await this.writer.commit(changed, finish);
    this.changed = new Map();
    this.committed = [...offsets];
  }
}
