import { statSync } from 'node:fs';
import { truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { type EventBatch, TOPICS } from '@tickbridge/events';
import { EventFiles, journalPathOf, naming, remove, WriteQueue } from '@tickbridge/files';
import { BOOKS_FILE } from '@tickbridge/pipeline';
import type { LatestState } from '@tickbridge/redis';
import type { Target } from '../target';
import { Journal } from './journal';
import { lockOutput, type OutputLock } from './output-lock';
import { restoreBooks, saveBooks } from './saved-books';

/** A commit waits for the disk, so one is made only after this many bytes of events. */
const COMMIT_BYTES = 8 * 1024 * 1024;

interface Place {
  readonly directory: string;
  readonly prefix: string;
}

/** Files of JSON Lines that grow from run to run. What the journal does not count is cut off by the next run. */
export class DirectoryTarget implements Target {
  readonly marks: ReadonlyMap<string, string>;
  private readonly queue: WriteQueue;
  private readonly sizesAtStart: Journal['sizes'];
  private uncommitted = { bytes: 0, marks: new Map<string, string | null>() };

  private constructor(
    private readonly place: Place,
    private readonly lock: OutputLock,
    private readonly files: EventFiles,
    private readonly journal: Journal,
    private readonly latest: LatestState,
  ) {
    this.marks = new Map(journal.marks);
    this.sizesAtStart = journal.sizes;
    this.queue = new WriteQueue(place.directory, (batch) => this.append(batch));
  }

  static async open(place: Place, onWarning?: (text: string) => void): Promise<DirectoryTarget> {
    const { directory, prefix } = place;
    const lock = await lockOutput(directory, onWarning);
    try {
      const files = new EventFiles(directory, prefix);
      const journal = await Journal.read(journalPathOf(directory, prefix));
      await cutToCommitted(files, journal);
      await journal.compact();
      await lock.syncNames();
      const latest = await restoreBooks(join(directory, BOOKS_FILE), files, journal);
      return new DirectoryTarget(place, lock, files, journal, latest);
    } catch (error) {
      await lock.release();
      throw error;
    }
  }

  get congested(): boolean {
    return this.queue.congested;
  }

  drained(): Promise<void> {
    return this.queue.drained();
  }

  write(batch: EventBatch): void {
    this.queue.write(batch);
  }

  async close(): Promise<void> {
    const { journal, place } = this;
    try {
      await this.queue.end();
      await this.commit();
      const books = await saveBooks(join(place.directory, BOOKS_FILE), this.latest, place.prefix, journal);
      await journal.commit({ sizes: journal.sizes, marks: {}, books });
    } finally {
      await this.files.close().finally(() => this.lock.release());
    }
  }

  private async append(batch: EventBatch): Promise<void> {
    this.latest.fold(batch, null);
    await this.files.append(batch);
    for (const [key, value] of batch.marks ?? []) this.uncommitted.marks.set(key, value);
    this.uncommitted.bytes += batch.bytes.length;
    if (this.uncommitted.bytes >= COMMIT_BYTES) await this.commit();
  }

  private async commit(): Promise<void> {
    const sizes = { ...this.sizesAtStart };
    for (const [topic, bytes] of this.files.added) sizes[topic] = (sizes[topic] ?? 0) + bytes;
    // The events reach the disk before the line that counts them.
    await this.files.sync();
    if (Object.keys(sizes).some((topic) => !(topic in this.journal.sizes))) await this.lock.syncNames();
    await this.journal.commit({ sizes, marks: Object.fromEntries(this.uncommitted.marks) });
    this.uncommitted = { bytes: 0, marks: new Map() };
  }
}

/** Touches nothing unless every file is as a run could have left it. */
async function cutToCommitted(files: EventFiles, journal: Journal): Promise<void> {
  const found = TOPICS.map(({ topic }) => {
    const path = files.pathOf(topic);
    return { path, size: statSync(path, { throwIfNoEntry: false })?.size ?? 0, committed: journal.sizes[topic] ?? 0 };
  });
  for (const { path, size, committed } of found) {
    if (journal.isNew && size > 0) {
      throw new Error(`${path} is not from a backfill, or ${journal.path} is lost: use another directory or prefix`);
    }
    if (size < committed) {
      throw new Error(
        `${path} has lost events: it has ${size} bytes of ${committed}. Restore it, or use a new directory`,
      );
    }
  }
  for (const { path, size, committed } of found) {
    if (committed === 0) await remove(path);
    else if (size > committed) await naming(path, truncate(path, committed));
  }
}
