import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type EventBatch, type Sink, type TopicInfo, TOPICS } from '@tickbridge/events';
import { EventFiles, journalPathOf, naming, remove, WriteQueue } from '@tickbridge/files';
import { LatestState } from '@tickbridge/redis';
import { BOOKS_FILE, booksText } from './books-file';

export interface FileSinkOptions {
  readonly directory: string;
  readonly prefix: string;
  /** The topics that the run writes: the market's by default. */
  readonly topics?: readonly TopicInfo[];
}

/** Writes each topic's events as JSON Lines, and on closing the final books. */
export class FileSink implements Sink {
  private readonly latest = new LatestState({ booksOnly: true });
  private readonly files: EventFiles;
  private readonly queue: WriteQueue;
  private closing: Promise<void> | null = null;

  private constructor(private readonly options: FileSinkOptions) {
    this.files = new EventFiles(options.directory, options.prefix);
    this.queue = new WriteQueue(options.directory, async (batch) => {
      this.latest.fold(batch, null);
      await this.files.append(batch);
    });
  }

  /** Makes the directory, and removes what an earlier run with this prefix left in it. */
  static async open(options: FileSinkOptions): Promise<FileSink> {
    const { directory, prefix, topics = TOPICS } = options;
    const sink = new FileSink(options);
    await naming(directory, mkdir(directory, { recursive: true }));
    // By its journal, a backfill would take this run's files for its own, and cut them.
    if (topics.some((topic) => TOPICS.includes(topic))) await remove(journalPathOf(directory, prefix));
    for (const { topic } of topics) {
      const removed = await remove(sink.files.pathOf(topic));
      // The books' file has no prefix in its name: it is this prefix's only if its depth events were here too.
      if (removed && topic === 'depth') await remove(join(directory, BOOKS_FILE));
    }
    return sink;
  }

  get congested(): boolean {
    return this.queue.congested;
  }

  write(batch: EventBatch): void {
    if (batch.count > 0) this.queue.write(batch);
  }

  drained(): Promise<void> {
    return this.queue.drained();
  }

  close(): Promise<void> {
    return (this.closing ??= this.finish());
  }

  private async finish(): Promise<void> {
    const { directory, prefix } = this.options;
    const path = join(directory, BOOKS_FILE);
    try {
      await this.queue.end();
      const hasBooks = this.latest.size > 0;
      if (hasBooks) await naming(path, writeFile(path, booksText(this.latest, prefix)));
    } finally {
      await this.files.close();
    }
  }
}
