import { type FileHandle, mkdir, open, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import {
  ALL_TOPICS,
  BatchCursor,
  decodeEvent,
  type EventBatch,
  type Sink,
  toExactJson,
  type TopicInfo,
  TOPICS,
} from '@tickbridge/events';
import { bookJson } from '../latest/json';
import { LatestState } from '../latest/latest-state';

export interface FileSinkOptions {
  readonly directory: string;
  readonly prefix: string;
  /** The topics that the run writes: the market's by default. */
  readonly topics?: readonly TopicInfo[];
}

/** With more than this waiting for the disk, the sink is congested. */
export const FILE_CONGESTED_BYTES = 4 * 1024 * 1024;
/** With more than this, as from a source that does not wait, it fails. */
export const FILE_QUEUE_LIMIT_BYTES = 256 * 1024 * 1024;

const BOOKS_FILE = 'books.jsonl';
const BOOKS_WRITE_CHARACTERS = 1024 * 1024;

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'it is not a directory',
  ENOTDIR: 'it, or a part of its path, is not a directory',
  EISDIR: 'it is a directory',
  EACCES: 'permission is denied',
  EROFS: 'the file system is read-only',
};

/** Writes each topic's events as JSON Lines, and on closing the final books. */
export class FileSink implements Sink {
  private readonly latest = new LatestState({ booksOnly: true });
  private readonly files = new Map<string, FileHandle>();
  private readonly queue: EventBatch[] = [];
  private queuedBytes = 0;
  /** Never rejects: a failure is kept in `failure`. */
  private pumping: Promise<void> | null = null;
  private waiting: (() => void)[] = [];
  private failure: Error | null = null;
  private closing: Promise<void> | null = null;

  private constructor(private readonly options: FileSinkOptions) {}

  /** Makes the directory, and removes what an earlier run with this prefix left in it. */
  static async open(options: FileSinkOptions): Promise<FileSink> {
    const { directory, prefix, topics = TOPICS } = options;
    await naming(directory, mkdir(directory, { recursive: true }));
    for (const { topic } of topics) {
      const removed = await remove(join(directory, `${prefix}.${topic}.jsonl`));
      // The books' file has no prefix in its name: it is this prefix's only if its depth events were here too.
      if (removed && topic === 'depth') await remove(join(directory, BOOKS_FILE));
    }
    return new FileSink(options);
  }

  /** Also true once it has failed, so that a source calls `drained` and learns why. */
  get congested(): boolean {
    return this.failure !== null || this.queuedBytes > FILE_CONGESTED_BYTES;
  }

  write(batch: EventBatch): void {
    if (this.closing !== null) throw new Error(`the output to ${this.options.directory} is closed`);
    if (this.failure !== null || batch.count === 0) return;
    if (this.queuedBytes > FILE_QUEUE_LIMIT_BYTES) {
      const limit = `${FILE_QUEUE_LIMIT_BYTES / 2 ** 20} MiB`;
      this.fail(new Error(`cannot write to ${this.options.directory}: the disk has fallen ${limit} behind`));
      return;
    }
    this.queue.push(batch);
    this.queuedBytes += batch.bytes.length;
    this.pumping ??= this.pump();
  }

  async drained(): Promise<void> {
    while (this.failure === null && this.congested) await new Promise<void>((wake) => this.waiting.push(wake));
    if (this.failure !== null) throw this.failure;
  }

  close(): Promise<void> {
    return (this.closing ??= this.finish());
  }

  private async finish(): Promise<void> {
    await this.pumping;
    if (this.failure === null) await this.writeBooks().catch((error: Error) => this.fail(error));
    for (const [path, file] of this.files) await naming(path, file.close()).catch((error: Error) => this.fail(error));
    if (this.failure !== null) throw this.failure;
  }

  private async pump(): Promise<void> {
    for (let batch = this.queue.shift(); batch !== undefined; batch = this.queue.shift()) {
      await this.writeEvents(batch).catch((error: Error) => this.fail(error));
      this.queuedBytes -= batch.bytes.length;
      if (!this.congested) this.wake();
    }
    this.pumping = null;
  }

  private async writeEvents(batch: EventBatch): Promise<void> {
    this.latest.fold(batch, null);
    const texts = ALL_TOPICS.map(() => '');
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      texts[cursor.topic] += `${toExactJson(decodeEvent(ALL_TOPICS[cursor.topic].topic, cursor.value()))}\n`;
    }
    for (const [number, text] of texts.entries()) {
      await this.append(`${this.options.prefix}.${ALL_TOPICS[number].topic}.jsonl`, text);
    }
  }

  private async writeBooks(): Promise<void> {
    let text = '';
    for (const listing of this.latest.listings) {
      const { book } = listing;
      if (book === null) continue;
      text += `${bookJson(listing, book, this.latest.isClosed(book.channel), this.options.prefix)}\n`;
      if (text.length < BOOKS_WRITE_CHARACTERS) continue;
      await this.append(BOOKS_FILE, text);
      text = '';
    }
    await this.append(BOOKS_FILE, text);
  }

  private async append(name: string, text: string): Promise<void> {
    if (text === '') return;
    const path = join(this.options.directory, name);
    let file = this.files.get(path);
    if (file === undefined) {
      file = await naming(path, open(path, 'w'));
      this.files.set(path, file);
    }
    await naming(path, file.appendFile(text));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.queue.length = 0;
    this.wake();
  }

  private wake(): void {
    const { waiting } = this;
    this.waiting = [];
    for (const wake of waiting) wake();
  }
}

/** True if there was such a file. */
function remove(path: string): Promise<boolean> {
  const removal = unlink(path).then(
    () => true,
    (error: NodeJS.ErrnoException) => (error.code === 'ENOENT' ? false : Promise.reject(error)),
  );
  return naming(path, removal);
}

async function naming<T>(path: string, operation: Promise<T>): Promise<T> {
  try {
    return await operation;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw new Error(`cannot write to ${path}: ${CAUSES[code ?? ''] ?? message}`, { cause });
  }
}
