import { setTimeout as sleep } from 'node:timers/promises';
import type { Datagram } from '@tickbridge/feed';
import { recordBytes, writeRecord } from './pcap-encoding';
import type { RotatingFiles } from './rotating-files';

/** Holds the largest datagram. */
export const CHUNK_BYTES = 128 * 1024;
/** What may wait for the disk: over 2 s of two full 100 Mbps lines. */
export const RECORD_QUEUE_BYTES = 64 * 1024 * 1024;
/** Chunks that are kept for reuse. */
const SPARE_CHUNKS = 8;
/** A chunk that is not full is written within this time, and a write that failed is tried again. */
const FLUSH_MILLIS = 250;
const CLOSE_MILLIS = 2000;

export interface RecorderOptions {
  files: Pick<RotatingFiles, 'append' | 'close' | 'bytes'>;
  queueBytes?: number;
  /** How long `close` waits for the disk. */
  closeMillis?: number;
  onLog(level: 'info' | 'warn', text: string): void;
}

export interface RecorderStats {
  /** Datagrams written. */
  written: number;
  /** Those that found the queue full. */
  dropped: number;
  /** Writes that failed. */
  faults: number;
  /** What the files take. */
  bytes: number;
}

interface Chunk {
  buffer: Buffer;
  length: number;
  datagrams: number;
}

/** Records datagrams without ever waiting for the disk. What the disk cannot take in time is dropped and counted. */
export class Recorder {
  private readonly counts = { written: 0, dropped: 0, faults: 0 };
  /** Oldest first. They stay until they are written. */
  private readonly full: Chunk[] = [];
  private readonly spare: Buffer[] = [];
  private readonly maxChunks: number;
  private readonly timer = setInterval(() => this.flush(), FLUSH_MILLIS).unref();
  private filling: Chunk | null = null;
  private writing: Promise<void> | null = null;
  private packets = 0;
  private isFailing = false;
  private isDropping = false;

  constructor(private readonly options: RecorderOptions) {
    this.maxChunks = Math.ceil((options.queueBytes ?? RECORD_QUEUE_BYTES) / CHUNK_BYTES);
  }

  write(datagram: Datagram): void {
    if (this.filling !== null && this.filling.length + recordBytes(datagram) > CHUNK_BYTES) {
      this.seal();
      if (!this.isFailing) this.startWriting();
    }
    if (this.filling === null && this.full.length >= this.maxChunks) return this.drop();
    const chunk = (this.filling ??= {
      buffer: this.spare.pop() ?? Buffer.allocUnsafeSlow(CHUNK_BYTES),
      length: 0,
      datagrams: 0,
    });
    chunk.length = writeRecord(chunk.buffer, chunk.length, datagram, this.packets++);
    chunk.datagrams++;
  }

  stats(): RecorderStats {
    return { ...this.counts, bytes: this.options.files.bytes };
  }

  /** Never rejects, and gives up on a disk that does not answer. */
  async close(): Promise<void> {
    const { files, closeMillis = CLOSE_MILLIS, onLog } = this.options;
    clearInterval(this.timer);
    this.seal();
    const finish = async (): Promise<void> => {
      await this.writing;
      await this.startWriting();
      await files.close();
    };
    const patience = new AbortController();
    await Promise.race([finish(), sleep(closeMillis, undefined, { signal: patience.signal })])
      .catch((error: Error) => onLog('warn', `the recording could not be closed: ${error.message}`))
      .finally(() => patience.abort());
    const left = this.full.reduce((sum, { datagrams }) => sum + datagrams, 0);
    if (left > 0) onLog('warn', `the recording lacks its last ${left} datagrams, which the disk did not take`);
  }

  private drop(): void {
    this.counts.dropped++;
    if (!this.isDropping) this.options.onLog('warn', 'the recording is dropping datagrams: its disk is not keeping up');
    this.isDropping = true;
  }

  private seal(): void {
    if (this.filling !== null) this.full.push(this.filling);
    this.filling = null;
  }

  private flush(): void {
    // Behind others, a chunk goes on filling, or the queue would fill with nearly empty ones.
    if (this.full.length === 0) this.seal();
    this.startWriting();
  }

  private startWriting(): Promise<void> | null {
    if (this.full.length > 0) this.writing ??= this.drain().finally(() => (this.writing = null));
    return this.writing;
  }

  private async drain(): Promise<void> {
    const { full, spare, counts, options } = this;
    try {
      while (full.length > 0) {
        const taken = await options.files.append(full.map(({ buffer, length }) => buffer.subarray(0, length)));
        for (const { buffer, datagrams } of full.splice(0, taken)) {
          counts.written += datagrams;
          if (spare.length < SPARE_CHUNKS) spare.push(buffer);
        }
      }
      if (this.isFailing || this.isDropping) options.onLog('info', 'the recording has caught up');
      this.isFailing = this.isDropping = false;
    } catch (error) {
      counts.faults++;
      if (!this.isFailing) options.onLog('warn', `cannot record, and will try again: ${(error as Error).message}`);
      this.isFailing = true;
    }
  }
}
