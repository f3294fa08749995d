import { closeSync, fdatasync, openSync, rmSync, writeFileSync } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { readCaptures, TcpSegment } from '@tickbridge/capture';
import { MILLIS_PER_DAY } from '@tickbridge/events';
import { millisOf } from '@tickbridge/feed';
import { lockDirectory } from '@tickbridge/lock';
import { SPOOL_BYTES } from '@tickbridge/outbox';
import { PCAP_HEADER, recordOf } from './segment-records';

const FILE_BYTES = 4 * 1024 * 1024;
/** Of what is published already. It holds fewer messages than the ledger remembers, so none is published twice. */
export const KEPT_BYTES = 1024 ** 3;
const FILE_NAME = /^\d{12}\.pcap$/;

interface SpoolFile {
  number: number;
  bytes: number;
  /** The capture time of its last segment, or null until the tap has had them all. */
  takenAt: number | null;
}

export interface SpoolOptions {
  directory: string;
  maxBytes?: number;
  onWarning(text: string): void;
}

/** It neither throws nor rejects: it aborts its signal. */
export interface SpoolReader {
  take(segment: TcpSegment): void;
  /** What to wait for, if the sink can take no more for now. */
  wait(): Promise<void> | undefined;
  signal: AbortSignal;
}

/**
 * The day's order entry on disk, written before the tap has it. It is the input that is kept and not the events, since
 * the ledger makes reading it twice harmless: so a new run publishes what the last could not, and knows all that it knew.
 */
export class CaptureSpool {
  /** Settles once the tap has had every segment. Null while it has. */
  catchingUp: Promise<void> | null = null;
  private reader: SpoolReader | null = null;
  private current: { file: SpoolFile; descriptor: number; day: number } | null = null;
  /** While catching up, the segments that are in no closed file. */
  private tail: TcpSegment[] = [];
  private lastMillis = 0;
  private isUnsynced = false;
  /** It is full or its disk has failed. `tidy` lets it try again. */
  private isResting = false;
  private hasWarned = false;
  private attach: (reader: SpoolReader) => void = () => undefined;
  private readonly maxBytes: number;

  private constructor(
    private readonly options: SpoolOptions,
    private readonly files: SpoolFile[],
    private readonly unlock: () => Promise<void>,
  ) {
    this.maxBytes = options.maxBytes ?? SPOOL_BYTES;
    this.catchingUp = new Promise<SpoolReader>((resolve) => (this.attach = resolve)).then((reader) =>
      this.catchUp(reader),
    );
  }

  static async open(options: SpoolOptions): Promise<CaptureSpool> {
    const { directory } = options;
    let handle: FileHandle | undefined;
    try {
      await mkdir(directory, { recursive: true, mode: 0o700 });
      const held = (handle = await open(directory, 'r'));
      const unlock = await lockDirectory(directory, held);
      if (unlock === null) throw new Error('another tap of this prefix and group is using it');
      const files: SpoolFile[] = [];
      for (const name of (await readdir(directory)).filter((each) => FILE_NAME.test(each)).sort()) {
        files.push({ number: parseInt(name, 10), bytes: (await stat(join(directory, name))).size, takenAt: null });
      }
      return new CaptureSpool(options, files, () => unlock().then(() => held.close()));
    } catch (cause) {
      await handle?.close();
      throw new Error(`Cannot use ${directory} for the spool: ${(cause as Error).message}`, { cause });
    }
  }

  get bytes(): number {
    return this.files.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Gives the reader all that the spool has, and from then on each segment as it comes. */
  start(reader: SpoolReader): void {
    this.reader = reader;
    this.attach(reader);
  }

  /** Returns a promise only if the segment can wait nowhere but in the capture. */
  append(segment: TcpSegment): Promise<void> | undefined {
    const isSaved = this.save(segment);
    const { reader, catchingUp } = this;
    if (catchingUp !== null || reader === null) {
      this.tail.push(Object.assign(new TcpSegment(), segment, { payload: Buffer.from(segment.payload) }));
      return isSaved ? undefined : (catchingUp ?? undefined);
    }
    reader.take(segment);
    const room = reader.wait();
    if (room === undefined) return undefined;
    this.closeFile();
    this.catchingUp = room.then(() => this.catchUp(reader));
    return undefined;
  }

  /** Call it about once a second. All that was captured before `publishedUntil` is in Kafka. */
  tidy(publishedUntil: number | null): void {
    const { files, current } = this;
    this.isResting = false;
    if (this.isUnsynced && current !== null) fdatasync(current.descriptor, () => undefined);
    this.isUnsynced = false;
    if (publishedUntil === null) return;
    for (let excess = this.bytes - Math.min(KEPT_BYTES, this.maxBytes / 2); files.length > 0;) {
      const [{ takenAt, number, bytes }] = files;
      if (takenAt === null || takenAt >= publishedUntil) return;
      if (excess <= 0 && dayOf(takenAt) >= dayOf(publishedUntil)) return;
      if (!this.attempt(() => rmSync(this.pathOf(number), { force: true }))) return;
      files.shift();
      excess -= bytes;
    }
  }

  /** Call it once all that the tap has had is in Kafka. Old days must not pile up here, since the ledger forgets them. */
  keepOnlyDayOf(millis: number): void {
    if (this.catchingUp !== null) return;
    this.closeFile();
    for (const { takenAt, number } of this.files) {
      if (dayOf(takenAt ?? millis) !== dayOf(millis)) this.attempt(() => rmSync(this.pathOf(number), { force: true }));
    }
  }

  async close(): Promise<void> {
    this.closeFile();
    await this.unlock();
  }

  private async catchUp(reader: SpoolReader): Promise<void> {
    const { signal } = reader;
    const isWaiting = (file: SpoolFile): boolean => file.takenAt === null && file !== this.current?.file;
    for (let file; (file = this.files.find(isWaiting)) !== undefined;) {
      let takenAt = 0;
      const onSegment = (segment: TcpSegment): Promise<void> | undefined => {
        takenAt = millisOf(segment);
        reader.take(segment);
        return reader.wait();
      };
      const [{ fault }] = await readCaptures([this.pathOf(file.number)], {
        onDatagram() {},
        onSegment,
        anyOrder: true,
        signal,
      });
      if (signal.aborted) return;
      if (fault !== null) this.options.onWarning(`the spool's ${fault.message}`);
      file.takenAt = takenAt;
    }
    for (const segment of this.tail.splice(0)) reader.take(segment);
    this.catchingUp = null;
  }

  private save(segment: TcpSegment): boolean {
    if (this.isResting) return false;
    const record = recordOf(segment);
    const day = dayOf(millisOf(segment));
    const limit = Math.min(FILE_BYTES, this.maxBytes / 16);
    const isSaved = this.attempt(() => {
      if (this.current !== null && (this.current.file.bytes >= limit || this.current.day !== day)) this.closeFile();
      const { file, descriptor } = (this.current ??= this.openFile(day, limit));
      // Counted first, so that half a record ends its file.
      const { bytes } = file;
      file.bytes += limit;
      writeFileSync(descriptor, bytes === 0 ? Buffer.concat([PCAP_HEADER, record]) : record);
      file.bytes = (bytes || PCAP_HEADER.length) + record.length;
    });
    this.lastMillis = millisOf(segment);
    this.isUnsynced = true;
    if (isSaved) this.hasWarned = false;
    return isSaved;
  }

  private openFile(day: number, limit: number): NonNullable<CaptureSpool['current']> {
    if (this.bytes + limit > this.maxBytes) throw new Error('it is full');
    const file = { number: (this.files.at(-1)?.number ?? 0) + 1, bytes: 0, takenAt: null };
    const descriptor = openSync(this.pathOf(file.number), 'w', 0o600);
    this.files.push(file);
    return { file, descriptor, day };
  }

  private closeFile(): void {
    const { current } = this;
    if (current === null) return;
    this.current = null;
    this.tail = [];
    if (this.catchingUp === null) current.file.takenAt = this.lastMillis;
    fdatasync(current.descriptor, () => this.attempt(() => closeSync(current.descriptor)));
  }

  private attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      const cause = `${this.options.directory}: ${(error as Error).message}`;
      if (!this.hasWarned)
        this.options.onWarning(`a crash now would lose what Kafka has not taken: the spool ${cause}`);
      this.hasWarned = this.isResting = true;
      return false;
    }
  }

  private pathOf(number: number): string {
    return join(this.options.directory, `${String(number).padStart(12, '0')}.pcap`);
  }
}

const dayOf = (millis: number): number => Math.floor(millis / MILLIS_PER_DAY);
