import type { EventBatch } from '@tickbridge/events';
import type { Clock } from '../clock';
import { foreseeLoss } from '../drop-tally';
import { factsOf, OUTLASTS_STATE } from '../event-filter';
import { converterFrom, FACT_SCHEMAS } from './fact-schemas';
import {
  costOfAll,
  type FileKind,
  folded,
  RANGE_OVERHEAD_BYTES,
  Segment,
  type SegmentFile,
  summaryOf,
} from './segment';
import { decodeSegment, encodeSegment, type SegmentLabel, type StoredBatch } from './segment-format';
import type { Storage } from './storage';

export const SPOOL_BYTES = 10 * 1024 ** 3;
/** What the files' descriptions may take in memory. Past it, the spool counts as full. */
export const INDEX_BYTES = 64 * 1024 * 1024;
const FILE_OVERHEAD_BYTES = 640;
/** State may fill this share of either limit, so that facts go on being saved when it has. */
const STATE_SHARE = 0.9;
const BLOCK_BYTES = 4096;
const FILE_NAME = /^(\d{12})\.(facts|whole)$/;

export interface SpoolOptions {
  storage: Storage;
  maxBytes?: number;
  prefix: string;
  group: string;
  clock: Clock;
  onLog?(level: 'info' | 'warn' | 'error', text: string): void;
}

/** A file whose bytes are not what was written, so reading it again will not help. */
export class DamagedFile extends Error {}

/**
 * The segments' files, and the room that they take. A segment has up to two: its facts, and the whole of it. So state
 * is dropped by deleting a file, which works on a full disk, and an earlier process's state is never even read.
 */
export class Spool {
  /** What an earlier process left, oldest first, for the queue to take. */
  readonly recovered: Segment[] = [];
  bytes = 0;
  faults = 0;
  /** Facts have been refused for want of room. A deletion clears it, as may whoever wants to try again. */
  isFull = false;
  private indexBytes = 0;
  private readonly garbage: SegmentFile[] = [];
  private readonly label: SegmentLabel;
  private readonly converters = new Map<string, (batch: StoredBatch) => EventBatch>();
  private readonly failing = new Set<string>();
  private closing: Promise<void> | null = null;

  private constructor(readonly options: SpoolOptions) {
    this.label = { prefix: options.prefix, group: options.group, schemas: FACT_SCHEMAS };
  }

  /** If it refuses what it finds, it changes nothing and closes the storage. */
  static async open(options: SpoolOptions): Promise<Spool> {
    const spool = new Spool(options);
    try {
      await spool.recover();
      return spool;
    } catch (error) {
      await spool.close();
      throw error;
    }
  }

  get hasGarbage(): boolean {
    return this.garbage.length > 0;
  }

  hasRoomForState({ cost }: Segment): boolean {
    return this.hasRoom(cost + BLOCK_BYTES, STATE_SHARE);
  }

  /** Gives the segment this file, if there is room. False if the disk failed. */
  async save(segment: Segment, kind: FileKind): Promise<boolean> {
    const { storage } = this.options;
    const batches = kind === 'facts' ? folded((segment.batches ?? []).map(factsOf)) : (segment.batches ?? []);
    const bytes = encodeSegment(this.label, batches);
    if (!this.hasRoom(bytes.length, 1)) {
      this.isFull = true;
      return true;
    }
    segment.summary ??= summaryOf(batches);
    const file = describe(segment, kind, batches, bytes.length);
    this.count(file, 1);
    if (!(await this.attempt('write', file, () => storage.write(file.name, bytes, kind === 'facts')))) {
      // At once and not as garbage, since the next try has the same name.
      await this.attempt('delete', file, () => storage.remove(file.name));
      this.count(file, -1);
      return false;
    }
    segment.files[kind] = file;
    if (segment.isRemoved || (kind === 'whole' && segment.state !== 'kept')) this.discard(segment, kind);
    return true;
  }

  async read(file: SegmentFile): Promise<EventBatch[]> {
    const { label, batches, fault } = decodeSegment(await this.options.storage.read(file.name));
    // A file that was torn when it was found still has its fault.
    if (label === null || batches.length !== file.length) throw new DamagedFile(`it ${fault ?? 'has been replaced'}`);
    return this.converted(label, batches);
  }

  discard(segment: Segment, kind: FileKind): void {
    const file = segment.files[kind];
    if (file !== null) this.garbage.push(file);
    segment.files[kind] = null;
  }

  /** Deletes the discarded files. False if the disk failed. */
  async sweep(): Promise<boolean> {
    const { storage } = this.options;
    const deletions = this.garbage.splice(0, 16).map(async (file) => {
      const isGone = await this.attempt('delete', file, () => storage.remove(file.name));
      if (isGone) {
        this.count(file, -1);
        this.isFull = false;
      } else this.garbage.push(file);
      return isGone;
    });
    return (await Promise.all(deletions)).every(Boolean);
  }

  log(level: 'info' | 'warn' | 'error', text: string): void {
    this.options.onLog?.(level, text);
  }

  pathOf(name: string): string {
    return `${this.options.storage.place}/${name}`;
  }

  close(): Promise<void> {
    return (this.closing ??= this.options.storage.close());
  }

  private hasRoom(bytes: number, share: number): boolean {
    const { maxBytes = SPOOL_BYTES } = this.options;
    return this.bytes + inBlocks(bytes) <= share * maxBytes && this.indexBytes < share * INDEX_BYTES;
  }

  private count(file: SegmentFile, sign: 1 | -1): void {
    this.bytes += sign * file.diskBytes;
    this.indexBytes += sign * file.indexBytes;
  }

  /** A run of failures is logged once. */
  private async attempt(verb: 'write' | 'delete', { name }: SegmentFile, work: () => Promise<void>): Promise<boolean> {
    const kind = `${verb} ${name.split('.')[1]}`;
    try {
      await work();
    } catch (error) {
      this.faults++;
      if (!this.failing.has(kind))
        this.log('error', `Cannot ${verb} ${this.pathOf(name)}: ${(error as Error).message}`);
      this.failing.add(kind);
      return false;
    }
    this.failing.delete(kind);
    return true;
  }

  private converted({ schemas }: SegmentLabel, batches: StoredBatch[]): EventBatch[] {
    const convert = this.converters.get(schemas) ?? converterFrom(schemas);
    this.converters.set(schemas, convert);
    return batches.map(convert);
  }

  private async recover(): Promise<void> {
    const { storage } = this.options;
    const useless: string[] = [];
    let events = 0;
    for (const name of (await storage.list()).sort()) {
      const [, id, kind] = FILE_NAME.exec(name) ?? [];
      if (kind === undefined) continue;
      const found = kind === 'facts' ? await this.examine(name) : null;
      if (found === null || found.batches.length === 0) {
        useless.push(name);
        continue;
      }
      const segment = Object.assign(new Segment(Number(id)), { isOpen: false, isInherited: true, batches: null });
      segment.state = 'gone';
      segment.summary = summaryOf(found.batches);
      this.count((segment.files.facts = describe(segment, 'facts', found.batches, found.bytes)), 1);
      this.recovered.push(segment);
      for (const { count } of found.batches) events += count;
    }
    for (const name of useless) await storage.remove(name);
    if (events > 0) this.log('info', `The spool in ${storage.place} holds ${events} events from an earlier process`);
  }

  private async examine(name: string): Promise<{ batches: EventBatch[]; bytes: number }> {
    const { storage, prefix, group } = this.options;
    try {
      const file = await storage.read(name);
      const { label, batches, fault } = decodeSegment(file);
      if (label !== null && (label.prefix !== prefix || label.group !== group)) {
        throw new Error(`it belongs to prefix ${label.prefix} and group ${label.group}, not ${prefix} and ${group}`);
      }
      if (fault !== null) this.log('warn', `${this.pathOf(name)} ${fault}: keeping ${batches.length} intact batches`);
      return { batches: label === null ? [] : this.converted(label, batches), bytes: file.length };
    } catch (cause) {
      const remedy = 'Let the process that wrote it publish it, or set another spool.directory.';
      throw new Error(`Cannot take over ${this.pathOf(name)}: ${(cause as Error).message}. ${remedy}`, { cause });
    }
  }
}

function describe(segment: Segment, kind: FileKind, batches: readonly EventBatch[], bytes: number): SegmentFile {
  // The facts outlive the loss of the whole file.
  const loss = foreseeLoss(batches, (topic) => kind === 'facts' || !OUTLASTS_STATE[topic]);
  const ranges = kind === 'facts' ? (segment.summary?.packets.length ?? 0) : 0;
  return {
    name: `${String(segment.id).padStart(12, '0')}.${kind}`,
    length: batches.length,
    cost: costOfAll(batches),
    diskBytes: inBlocks(bytes),
    indexBytes: FILE_OVERHEAD_BYTES + loss.notices.bytes.length + ranges * RANGE_OVERHEAD_BYTES,
    loss,
  };
}

function inBlocks(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}
