import type { FetchPosition, FetchResult, KafkaRecord } from '@tickbridge/kafka';
import type { Book } from '../book';
import type { FollowedBook } from './followed-book';
import { PartitionProgress } from './partition-progress';
import type { Stamp } from './publisher-trust';
import type { SharedKafka } from './shared-kafka';
import type { Tap } from './topic-fetch';

const ORIGIN = ['tradingDay', 'channel', 'epoch', 'marketSequence', 'eventTime'] as const;

type Origin = Pick<Book, (typeof ORIGIN)[number] | 'position'>;

/**
 * Ties a book to its depth events. Offsets start again in a topic that was made anew, so a position counts only once
 * the record there has proved to be the book's.
 */
export class DepthTap implements Tap {
  readonly key: string;
  readonly progress = new PartitionProgress();
  /** False until a verified value, an IMAGE or a STALE ties the book to the log. */
  anchored = false;
  lastEvent: Stamp | null = null;
  /** Where it reads next, or last did. */
  private cursor: FetchPosition = { partition: 0, offset: 0n };
  /** Why it is not being served. To be `unsure` is to doubt that the log is still the one that the book came from. */
  private halt: 'adrift' | { unsure: string | null } | null = 'adrift';
  /** The writer whose UPDATEs are known to go on from this book. */
  private writer: string | null = null;
  private refuted: Origin | null = null;
  private closed = false;

  constructor(
    private readonly book: FollowedBook,
    private readonly kafka: SharedKafka,
    private readonly owner: { changed(): void; failed(error: unknown): void },
  ) {
    this.key = book.heading.instrumentId;
  }

  get halted(): boolean {
    return this.halt !== null;
  }

  /** Mends whatever halted it. */
  async resume(): Promise<void> {
    const { halt, kafka, book } = this;
    if (halt === null) return;
    if (halt === 'adrift') this.cursor = await kafka.endOf(kafka.depth.decoder.topic, this.key);
    else if (await this.isStillThere()) this.writer = halt.unsure;
    else book.levels.trusted = this.anchored = false;
    this.readFrom(this.cursor.offset);
  }

  /** Goes on from a cached value, if it proves right. */
  async anchorAt(cached: Book): Promise<void> {
    if (this.book.version === 0) this.book.load(cached, false);
    if (this.refuted !== null && isSameEvent(this.refuted, cached)) return;
    const record = await this.lastEventOf(cached);
    if (record === 'refuted') this.refuted = cached;
    if (typeof record !== 'object' || this.anchored) return;
    this.book.load(cached, cached.state === 'LIVE');
    this.note(record);
    this.anchored = true;
    this.progress.current = false;
    this.readFrom(record.offset + 1n);
  }

  /** Whether a cached value is this very book. One that should have been, and is not, casts doubt on the log. */
  compare(cached: Book): boolean {
    if (!this.anchored || this.halted || cached.position === null) return false;
    if (isSameEvent(cached, this.book.heading)) return true;
    if (cached.position.offset < this.cursor.offset) this.doubt(this.writer, this.cursor.offset);
    return false;
  }

  close(): void {
    this.closed = true;
    this.kafka.depth.remove(this);
  }

  asked(): void {
    this.progress.asked(performance.now());
  }

  take(records: readonly KafkaRecord[], result: FetchResult): boolean {
    try {
      if (this.applyAll(records, result.partition)) {
        this.cursor = { partition: result.partition, offset: result.nextOffset };
        this.progress.answered(result, performance.now());
      }
    } catch (error) {
      this.book.levels.trusted = false;
      this.failed(error);
    }
    this.owner.changed();
    return this.progress.current;
  }

  lost(): void {
    this.book.levels.trusted = this.anchored = false;
    this.halt = 'adrift';
    this.owner.changed();
  }

  failed(error: unknown): void {
    this.owner.failed(error);
  }

  /** False if it halted on the way. */
  private applyAll(records: readonly KafkaRecord[], partition: number): boolean {
    const { book } = this;
    const { decoder } = this.kafka.depth;
    for (const record of records) {
      const event = decoder.decode(record, partition);
      if (!book.owns(event)) continue;
      // A new topic always has a new writer, and its IMAGE may lie before our offset.
      if (event.action === 'UPDATE' && book.levels.trusted && record.writer !== this.writer) {
        this.doubt(record.writer, record.offset);
        return false;
      }
      book.apply(event, { topic: decoder.topic, partition, offset: record.offset });
      this.anchored ||= event.action !== 'UPDATE';
      this.note(record);
    }
    return true;
  }

  private note({ timestamp, writer }: KafkaRecord): void {
    this.lastEvent = { timestamp, writer };
    this.writer = writer;
  }

  private doubt(writer: string | null, resumeAt: bigint): void {
    this.kafka.depth.remove(this);
    this.halt = { unsure: writer };
    this.cursor = { partition: this.cursor.partition, offset: resumeAt };
    this.asked();
  }

  private readFrom(offset: bigint): void {
    this.halt = null;
    this.cursor = { partition: this.cursor.partition, offset };
    if (!this.closed) this.kafka.depth.place(this, this.cursor);
  }

  private async isStillThere(): Promise<boolean> {
    const record = await this.lastEventOf(this.book.heading);
    return typeof record === 'object' && record.writer === this.lastEvent?.writer;
  }

  private async lastEventOf(origin: Origin): Promise<KafkaRecord | 'refuted' | 'awaited'> {
    const { position } = origin;
    const { decoder } = this.kafka.depth;
    if (position?.topic !== decoder.topic || position.partition !== this.cursor.partition) return 'refuted';
    const record = await this.kafka.recordAt(position);
    if (record === 'awaited') return record;
    if (record === null || record.value === null || `${record.key}` !== this.key) return 'refuted';
    await decoder.prepare([record]);
    const event = decoder.decode(record, position.partition);
    return this.book.owns(event) && isSameEvent({ ...event, position }, origin) ? record : 'refuted';
  }
}

function isSameEvent(a: Origin, b: Origin): boolean {
  return a.position?.offset === b.position?.offset && ORIGIN.every((field) => a[field] === b[field]);
}
