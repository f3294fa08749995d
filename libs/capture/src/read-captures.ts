import { stat } from 'node:fs/promises';
import type { Datagram, Instant } from '@tickbridge/feed';
import { STANDARD_INPUT } from '@tickbridge/files';
import { CaptureFile } from './capture-file';
import { type CaptureReport, emptyReport } from './capture-report';
import type { TcpSegment } from './tcp/segment';

/** In bytes as stored, over all the files. A pipe adds nothing to the total. */
export interface CaptureProgress {
  bytesRead: number;
  totalBytes: number;
}

export interface CaptureHandlers {
  /** `file` is a place in `paths`. Return a promise only to make the reader wait: each one costs a turn. */
  onDatagram(datagram: Datagram, file: number): void | Promise<void>;
  /** Likewise. Without it, TCP is other traffic. */
  onSegment?(segment: TcpSegment, file: number): void | Promise<void>;
  onProgress?(progress: CaptureProgress): void;
  /** Stops the reading early, with the reports so far. */
  signal?: AbortSignal;
}

interface Input {
  readonly index: number;
  readonly path: string;
  /** The time of its next datagram. */
  next: Instant;
  /** Null while it waits, closed, for its turn. */
  file: CaptureFile | null;
}

/**
 * Hands over the UDP datagrams of every file, merged by capture time. Equal times keep the order of `paths`, and
 * each file keeps its own order. A bad file never throws: see its report. An error from a handler does. The path
 * `-` is standard input.
 */
export async function readCaptures(paths: readonly string[], handlers: CaptureHandlers): Promise<CaptureReport[]> {
  const merge = new Merge(paths, handlers);
  try {
    await merge.survey();
    await merge.run();
  } finally {
    await merge.close();
  }
  return merge.reports;
}

class Merge {
  readonly reports: CaptureReport[];
  /** Sorted so that the last is due first. */
  private readonly queue: Input[] = [];
  private totalBytes = 0;
  private finishedBytes = 0;

  constructor(
    private readonly paths: readonly string[],
    private readonly handlers: CaptureHandlers,
  ) {
    this.reports = paths.map(emptyReport);
  }

  /** Finds when each file starts and closes it again, so that a day of rotated files holds only a few open. */
  async survey(): Promise<void> {
    for (const [index, path] of this.paths.entries()) {
      const stats = path === STANDARD_INPUT ? null : await stat(path).catch(() => null);
      const regular = stats?.isFile() === true;
      if (regular) this.totalBytes += stats.size;
      const input: Input = { index, path, next: { seconds: 0, nanos: 0 }, file: null };
      this.queue.push(input);
      const file = await this.open(input);
      if (file === null) continue;
      if (regular && this.paths.length > 1) {
        input.next = { seconds: file.frame.seconds, nanos: file.frame.nanos };
        input.file = null;
        this.reports[index] = emptyReport(path);
        await file.close();
      }
      this.settleLast();
    }
  }

  async run(): Promise<void> {
    const { queue, handlers } = this;
    while (queue.length > 0 && handlers.signal?.aborted !== true) {
      const input = queue[queue.length - 1];
      const file = input.file ?? (await this.open(input));
      if (file === null) continue;
      const { isSegment, segment, datagram } = file.extractor;
      const waiting = isSegment
        ? handlers.onSegment?.(segment, input.index)
        : handlers.onDatagram(datagram, input.index);
      if (waiting instanceof Promise) await waiting;
      if (!file.step()) {
        if (!(await file.read())) await this.retireLast(file);
        this.showProgress();
      }
      this.settleLast();
    }
  }

  async close(): Promise<void> {
    for (const { file } of this.queue) await file?.close();
  }

  /** Opens the last of the queue at its first datagram. Null if it has none. */
  private async open(input: Input): Promise<CaptureFile | null> {
    const { onSegment, signal } = this.handlers;
    const file = (input.file = new CaptureFile(input.path, onSegment !== undefined, signal));
    input.next = file.frame;
    this.reports[input.index] = file.report;
    if (await file.read()) return file;
    await this.retireLast(file);
    return null;
  }

  private async retireLast(file: CaptureFile): Promise<void> {
    this.queue.pop();
    this.finishedBytes += file.bytesRead;
    await file.close();
  }

  private settleLast(): void {
    const { queue } = this;
    for (let at = queue.length - 1; at > 0 && precedes(queue[at - 1], queue[at]); at--) {
      const moved = queue[at];
      queue[at] = queue[at - 1];
      queue[at - 1] = moved;
    }
  }

  private showProgress(): void {
    const bytesRead = this.queue.reduce((sum, { file }) => sum + (file?.bytesRead ?? 0), this.finishedBytes);
    this.handlers.onProgress?.({ bytesRead, totalBytes: this.totalBytes });
  }
}

function precedes(a: Input, b: Input): boolean {
  return (a.next.seconds - b.next.seconds || a.next.nanos - b.next.nanos || a.index - b.index) < 0;
}
