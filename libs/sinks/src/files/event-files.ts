import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { ALL_TOPICS, BatchCursor, decodeEvent, type EventBatch, toExactJson } from '@tickbridge/events';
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

  constructor(
    private readonly directory: string,
    private readonly prefix: string,
  ) {}

  pathOf(topic: string): string {
    return join(this.directory, `${this.prefix}.${topic}.jsonl`);
  }

  async append(batch: EventBatch): Promise<void> {
    const texts = ALL_TOPICS.map(() => '');
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      texts[cursor.topic] += `${toExactJson(decodeEvent(ALL_TOPICS[cursor.topic].topic, cursor.value()))}\n`;
    }
    for (const [number, text] of texts.entries()) {
      if (text !== '') await this.add(ALL_TOPICS[number].topic, Buffer.from(text));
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
