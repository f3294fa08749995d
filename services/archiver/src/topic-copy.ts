import { type ArchiveWriter, MARK } from '@tickbridge/archive';
import type { TopicInfo } from '@tickbridge/events';
import { type KafkaReader, messageOf, OffsetLost, type Page, TopicCursor } from '@tickbridge/kafka';
import { Anchor } from './anchor';
import { Losses } from './losses';
import type { ArchiveOptions } from './options';
import { type FindSchema, HEADER_BYTES, TopicSchemas } from './schemas';

const RETRY_MILLIS = 2000;
const ADVICE = 'To go on without what cannot be read, run once with --accept-loss';

export interface Copying {
  readonly options: ArchiveOptions;
  readonly reader: KafkaReader;
  readonly find: FindSchema;
  readonly writer: ArchiveWriter;
  readonly partitions: readonly number[];
}

/** Hands one topic's committed records to the writer, each once. At a fault it stays where it is, and tries again. */
export class TopicCopy {
  /** Why it cannot go on, until it does. */
  fault: string | null = null;
  /** The writer has all that was written before this, in milliseconds since 1970; 0 until it has caught up. */
  completeUntil = 0;
  /** How far it has come on the way there, by its records' times. */
  reached = 0;
  /** Since the last commit. */
  events = 0;
  private readonly name: string;
  private readonly schemas: TopicSchemas;
  private readonly losses: Losses;
  /** By partition, the offset after the last that the writer has. */
  private readonly next = new Map<number, bigint>();
  /** By partition. */
  private readonly anchors: Anchor[] = [];
  private cursor: TopicCursor | null = null;
  private endTakenAt = 0;
  private retryAt = 0;

  constructor(
    readonly topic: TopicInfo,
    private readonly copying: Copying,
  ) {
    this.name = `${copying.options.prefix}.${topic.topic}`;
    this.schemas = new TopicSchemas(topic, copying.find);
    this.losses = new Losses(topic.topic, copying.writer.marks);
    for (const partition of copying.partitions) {
      const mark = copying.writer.marks.get(MARK.offset(topic.topic, partition));
      if (mark !== undefined) this.next.set(partition, BigInt(mark));
      this.anchors[partition] = new Anchor(copying.writer.marks.get(MARK.anchor(topic.topic, partition)));
    }
  }

  get marks(): [string, string][] {
    const { topic } = this.topic;
    const places = [...this.next].flatMap(([partition, at]): [string, string][] => [
      [MARK.offset(topic, partition), String(at)],
      [MARK.anchor(topic, partition), JSON.stringify(this.anchors[partition])],
    ]);
    return [...this.losses.marks, ...places];
  }

  /** The next records, with no wait for more. Null if there was a fault. */
  async fetch(): Promise<Iterable<Page> | null> {
    if (performance.now() < this.retryAt) return null;
    const { reader, options, partitions } = this.copying;
    try {
      const at = [...this.next].map(([partition, offset]) => ({ partition, offset }));
      const isRenewed = this.cursor === null || (this.cursor.isAtEnd && !options.once);
      this.cursor ??= await TopicCursor.open(reader, this.name, { at, only: partitions });
      for (const partition of this.topic.compacted ? [] : partitions.filter((each) => !this.next.has(each))) {
        const first = this.cursor.offsets[partition];
        if (first > 0n) this.losses.expired(partition, 0, Number(first), 0);
      }
      if (isRenewed) {
        this.endTakenAt = Date.now();
        await this.cursor.endAtLastWrite();
      }
      const pages = await this.cursor.read(0);
      // Asked after the read, so that no moment is left in which the topic could change unseen.
      if (await this.isSameLog()) return pages;
      throw new OffsetLost(`${this.name} was made anew, or has lost its end: it lacks a record that was archived.`);
    } catch (error) {
      if (!(error instanceof OffsetLost)) this.fail(`cannot read ${this.name}: ${messageOf(error)}`);
      else if (!options.acceptLoss) this.fail(`${error.message} ${ADVICE}`);
      else await this.passLoss().catch((cause: unknown) => this.fail(messageOf(cause)));
      return null;
    }
  }

  /** True if there were any. What it throws is the writer's failure. */
  async take(pages: Iterable<Page>): Promise<boolean> {
    const { schemas, cursor, events } = this;
    const { writer, partitions } = this.copying;
    let oldest = Infinity;
    const iterator = pages[Symbol.iterator]();
    for (let page = this.pageOf(iterator); page !== null; page = this.pageOf(iterator)) {
      const { partition, records } = page;
      const anchor = this.anchors[partition];
      const untaken = anchor.untaken(records);
      if (untaken.length > 0) this.losses.reached(partition, untaken[0].timestamp);
      for (const { value, offset, timestamp } of untaken) {
        // A null value only deletes a key from a compacted topic.
        if (value === null) continue;
        const at = Number(offset);
        if (schemas.matches(value) || (await this.learn(value, partition, offset))) {
          writer.add(schemas.schema, schemas.day, value, HEADER_BYTES, value.length, partition, at + anchor.shift);
          this.events++;
        } else if (this.cursor === null) {
          this.next.set(partition, offset);
          return false;
        } else this.losses.unreadable(partition, at + anchor.shift, timestamp);
        anchor.take(at, timestamp);
      }
      this.next.set(partition, records[records.length - 1].offset + 1n);
      oldest = Math.min(oldest, records[0].timestamp);
    }
    if (cursor === null || this.cursor === null) return false;
    const { offsets, isAtEnd } = cursor;
    for (const partition of partitions) this.next.set(partition, offsets[partition]);
    if (isAtEnd) this.reached = this.completeUntil = this.endTakenAt;
    else if (oldest < Infinity) this.reached = Math.max(oldest, this.completeUntil);
    if (this.fault !== null) this.copying.options.log.info(`${this.name} is being archived again`);
    this.fault = null;
    return this.events > events;
  }

  /** A batch is unpacked only here, and may be damaged. */
  private pageOf(iterator: Iterator<Page>): Page | null {
    try {
      return (iterator.next().value as Page | undefined) ?? null;
    } catch (error) {
      this.fail(messageOf(error));
      return null;
    }
  }

  /** Whether the record can be read now. If it may not be passed over either, that is a fault. */
  private async learn(value: Buffer, partition: number, offset: bigint): Promise<boolean> {
    const { acceptLoss, log } = this.copying.options;
    const place = `${this.name}, partition ${partition}, offset ${offset}`;
    try {
      const why = await this.schemas.learn(value);
      if (why === null) return true;
      if (acceptLoss) log.error(`The archive lacks the record at ${place}: ${why}`);
      else this.fail(`cannot read the record at ${place}: ${why}. ${ADVICE}`);
    } catch (error) {
      this.fail(`cannot get a schema of ${this.name} from the registry: ${messageOf(error)}`);
    }
    return false;
  }

  /** One partition's word is enough. The newest record is the least likely to have expired. */
  private async isSameLog(): Promise<boolean> {
    const { anchors, copying } = this;
    for (const partition of copying.partitions.toSorted((a, b) => anchors[b].timestamp - anchors[a].timestamp)) {
      const holds = await this.holds(partition);
      if (holds !== null) return holds;
    }
    return true;
  }

  private holds(partition: number): Promise<boolean | null> {
    return this.anchors[partition].holds(this.copying.reader, this.name, partition, this.topic.compacted);
  }

  private async passLoss(): Promise<void> {
    const { reader, options, writer } = this.copying;
    const [logs, ends] = await Promise.all([reader.offsets(this.name), reader.highWatermarks(this.name)]);
    const isSame = await this.isSameLog();
    for (const [partition, offset] of this.next) {
      const { earliest } = logs[partition];
      const isAnew = offset > ends[partition] || !((await this.holds(partition)) ?? isSame);
      if (offset >= earliest && !isAnew) continue;
      options.log.error(`${this.name}, partition ${partition}, has lost offset ${offset}: going on from ${earliest}`);
      const since = this.completeUntil || Number(writer.marks.get(MARK.complete(partition)) ?? 0);
      const anchor = this.anchors[partition];
      const first = Number(offset) + anchor.shift;
      if (isAnew) anchor.leave(offset);
      this.losses.expired(partition, first, Number(earliest) + anchor.shift, since);
      this.next.set(partition, earliest);
    }
    this.cursor = null;
  }

  private fail(fault: string): void {
    const { log, signal, once } = this.copying.options;
    if (fault !== this.fault && !signal.aborted && !once) log.error(fault);
    this.fault = fault;
    this.cursor = null;
    this.retryAt = performance.now() + RETRY_MILLIS;
  }
}
