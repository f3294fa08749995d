import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { ALL_TOPICS, BatchCursor, type EventBatch, JsonTranscoder } from '@tickbridge/events';
import { naming } from './write-errors';

/** Where `backfill` records what it has added to a prefix's files. */
export function journalPathOf(directory: string, prefix: string): string {
  return join(directory, `.${prefix}.backfill`);
}

/** A file of JSON Lines for each topic, made or added to when the topic first has an event. */
export class EventFiles {
  /** The bytes that this has added, by topic. */
  readonly added = new Map<string, number>();
  private readonly handles = new Map<string, FileHandle>();
  private readonly lines = ALL_TOPICS.map(() => new JsonTranscoder());

  constructor(
    private readonly directory: string,
    private readonly prefix: string,
  ) {}

  pathOf(topic: string): string {
    return join(this.directory, `${this.prefix}.${topic}.jsonl`);
  }

  /** One call at a time. */
  async append(batch: EventBatch): Promise<void> {
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      this.lines[cursor.topic].add(cursor.topic, cursor.bytes, cursor.valueStart);
    }
    for (const { topic, number } of ALL_TOPICS) {
      const bytes = this.lines[number].take();
      if (bytes.length > 0) await this.add(topic, bytes);
    }
  }

  async sync(): Promise<void> {
    for (const [path, handle] of this.handles) await naming(path, handle.datasync());
  }

  async close(): Promise<void> {
    await Promise.all([...this.handles].map(([path, handle]) => naming(path, handle.close())));
  }

  private async add(topic: string, bytes: Buffer): Promise<void> {
    const path = this.pathOf(topic);
    let handle = this.handles.get(path);
    if (handle === undefined) {
      handle = await naming(path, open(path, 'a'));
      this.handles.set(path, handle);
    }
    await naming(path, handle.appendFile(bytes));
    this.added.set(topic, (this.added.get(topic) ?? 0) + bytes.length);
  }
}
