import type { Datagram, Instant } from '@tickbridge/feed';
import { CaptureFile, type CursorOptions } from './capture-file';
import { listCaptures, type ListedFile } from './capture-list';
import { type CaptureReport, emptyReport } from './capture-report';
import { type Alignment, clockShifts, type Shifts, TCP } from './clocks';
import type { TcpSegment } from './tcp/segment';

/** In bytes as stored, over all the files. A pipe adds nothing to the total. */
export interface CaptureProgress {
  bytesRead: number;
  totalBytes: number;
}

export interface CaptureHandlers {
  /** `file` is a place in the reports. Return a promise only to make the reader wait: each one costs a turn. */
  onDatagram(datagram: Datagram, file: number): void | Promise<void>;
  /** Likewise. Without it, TCP is other traffic. */
  onSegment?(segment: TcpSegment, file: number): void | Promise<void>;
  /** While this says no, TCP is other traffic all the same. */
  wantsTcp?: () => boolean;
  onProgress?(progress: CaptureProgress): void;
  /** Stops the reading early, with the reports so far. */
  signal?: AbortSignal;
  /** Hands over packets that are far out of their file's order too, which are otherwise left out, as its fault. */
  anyOrder?: boolean;
  /** Puts lines that were captured on different clocks on one. */
  alignment?: Alignment;
}

/** A file, or those of its packets that are on one clock. */
interface Input extends Pick<CursorOptions, 'shiftMillis' | 'wants'> {
  readonly index: number;
  readonly listed: ListedFile;
  /** The time of its next datagram. */
  next: Instant;
  /** Null while it waits, closed, for its turn. */
  file: CaptureFile | null;
}

/**
 * Hands over the UDP datagrams of every file, merged by capture time. Equal times keep the order of `paths`, and
 * each file keeps its own order. A bad file never throws: see its report. An error from a handler does. The path
 * `-` is standard input, and a folder stands for its files. There is a report for each file.
 */
export async function readCaptures(paths: readonly string[], handlers: CaptureHandlers): Promise<CaptureReport[]> {
  const files = await listCaptures(paths);
  const { alignment, signal } = handlers;
  const shifts = alignment && (await clockShifts(files, alignment, signal));
  const merge = new Merge(handlers);
  try {
    await merge.survey(files.flatMap((listed, index) => inputsOf(listed, index, shifts?.get(listed))));
    await merge.run();
  } finally {
    await merge.close();
  }
  return merge.reports;
}

class Merge {
  readonly reports: CaptureReport[] = [];
  /** Sorted so that the last is due first. */
  private readonly queue: Input[] = [];
  private totalBytes = 0;
  private finishedBytes = 0;

  constructor(private readonly handlers: CaptureHandlers) {}

  /** Finds when each file starts and closes it again, so that a day of rotated files holds only a few open. */
  async survey(inputs: readonly Input[]): Promise<void> {
    for (const input of inputs) {
      const { path, size } = input.listed;
      this.totalBytes += size ?? 0;
      this.queue.push(input);
      const file = await this.open(input);
      if (file === null) continue;
      if (size !== null && inputs.length > 1) {
        input.next = { seconds: file.frame.seconds, nanos: file.frame.nanos };
        input.file = null;
        this.reports[input.index] = emptyReport(path);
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
    const { onSegment, wantsTcp = () => onSegment !== undefined, signal, anyOrder } = this.handlers;
    const { listed, shiftMillis, wants } = input;
    const options = { wantsTcp, signal, anyOrder, shiftMillis, wants };
    const file = (input.file = new CaptureFile(listed.path, options));
    const report = (this.reports[input.index] = file.report);
    input.next = file.frame;
    if (await file.read()) return file;
    report.passedOver = listed.mayBeOther && ['not-a-capture', 'empty'].includes(report.fault?.kind ?? '');
    if (report.passedOver) report.fault = null;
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

/** A file with several clocks is read once for each. Its other traffic is taken to be on the first. */
function inputsOf(listed: ListedFile, index: number, shifts: Shifts = new Map()): Input[] {
  const [first = 0, ...others] = new Set(shifts.values());
  return [first, ...others].map((shiftMillis) => ({
    index,
    listed,
    shiftMillis,
    wants: others.length === 0 ? undefined : (destination) => (shifts.get(destination ?? TCP) ?? first) === shiftMillis,
    next: { seconds: 0, nanos: 0 },
    file: null,
  }));
}

function precedes(a: Input, b: Input): boolean {
  return (a.next.seconds - b.next.seconds || a.next.nanos - b.next.nanos || a.index - b.index) < 0;
}
