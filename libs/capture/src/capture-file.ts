import { destinationKey, type Instant } from '@tickbridge/feed';
import { FileContent, FileFault, STANDARD_INPUT } from '@tickbridge/files';
import { ByteWindow } from './byte-window';
import { type CaptureReport, emptyReport } from './capture-report';
import { CaptureFault, Frame, type FrameParser } from './frame';
import { PcapParser } from './pcap-parser';
import { PcapngParser } from './pcapng-parser';
import { TimeOrder } from './time-order';
import { TransportExtractor } from './transport-extractor';

const MAGIC_BYTES = 4;

/** Containers that captures often come in, by their first bytes. */
const OTHER_FORMATS = { fd377a58: 'xz', '425a68': 'bzip2', '504b0304': 'zip' };

export interface CursorOptions {
  wantsTcp?: () => boolean;
  anyOrder?: boolean;
  signal?: AbortSignal;
  /** Added to every time. */
  shiftMillis?: number;
  /** Which packets it stops at, by `destinationKey`, or null for a TCP segment. All, if left out. */
  wants?: (destination: number | null) => boolean;
}

/** A cursor over one file's datagrams and segments. A fault ends the file and goes in its report; it is never thrown. */
export class CaptureFile {
  readonly report: CaptureReport;
  /** The current packet, and what it holds. */
  readonly frame = new Frame();
  readonly extractor: TransportExtractor;
  private readonly source: FileContent;
  private readonly chunks: AsyncGenerator<Buffer, void>;
  private readonly window = new ByteWindow();
  private readonly order = new TimeOrder();
  private parser: FrameParser | null = null;

  constructor(
    path: string,
    private readonly options: CursorOptions,
  ) {
    const { wantsTcp = () => false, signal } = options;
    this.report = emptyReport(path === STANDARD_INPUT ? 'standard input' : path);
    this.extractor = new TransportExtractor(this.report, wantsTcp);
    this.source = new FileContent(path, signal);
    this.chunks = this.source[Symbol.asyncIterator]();
  }

  get bytesRead(): number {
    return this.source.bytesRead;
  }

  /** Moves to the next datagram among the bytes already read. If there is none, call `read`. */
  step(): boolean {
    try {
      const { frame, window } = this;
      do {
        if (this.parser?.ended !== false) this.parser = this.recognise();
        for (let { offset } = window; this.parser?.next(frame); { offset } = window) {
          if (this.options.shiftMillis) shift(frame, this.options.shiftMillis);
          if (this.extractor.take(frame) && this.isWanted(offset)) return true;
        }
      } while (this.parser?.ended);
    } catch (error) {
      this.fail(error);
    }
    return false;
  }

  /** Reads on to the next datagram. False at the end of the file. */
  async read(): Promise<boolean> {
    try {
      while (this.report.fault === null) {
        const chunk = await this.chunks.next();
        if (chunk.done) {
          this.checkEnd();
          break;
        }
        this.window.append(chunk.value);
        if (this.step()) return true;
      }
    } catch (error) {
      this.fail(error);
    }
    return false;
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  private isWanted(offset: number): boolean {
    const { wants, anyOrder } = this.options;
    const { isSegment, datagram } = this.extractor;
    if (wants?.(isSegment ? null : destinationKey(datagram)) === false) return false;
    return anyOrder === true || this.order.admits(this.frame.seconds, offset);
  }

  private recognise(): FrameParser | null {
    const { window } = this;
    if (window.length < MAGIC_BYTES) return null;
    const parser = PcapParser.recognise(window) ?? PcapngParser.recognise(window);
    if (parser !== null) return parser;
    const magic = window.bytes.toString('hex', window.start, window.start + MAGIC_BYTES);
    const format = Object.entries(OTHER_FORMATS).find(([start]) => magic.startsWith(start))?.[1];
    const hint = format === undefined ? `it starts with 0x${magic}` : `it is a ${format} file, so unpack it first`;
    throw new CaptureFault('not-a-capture', `not a pcap or pcapng capture: ${hint}`);
  }

  private checkEnd(): void {
    const { length, offset } = this.window;
    if (length === 0 && offset === 0) throw new CaptureFault('empty', 'the file is empty');
    if (this.parser === null) throw new CaptureFault('not-a-capture', 'not a pcap or pcapng capture: it is too short');
    if (length === 0) return this.checkOrder();
    throw new CaptureFault('cut-short', `only ${length} bytes of the ${offset === 0 ? 'header' : 'record'} are there`);
  }

  private checkOrder(): void {
    const { misplaced } = this.order;
    if (misplaced === null) return;
    const { count, offset, seconds, afterSeconds } = misplaced;
    const [from, to] = [afterSeconds, seconds].map((time) => new Date(time * 1000).toISOString().replace('.000', ''));
    const outcome = `packets this far out of order are left out (${count} of them): sort the file with reordercap`;
    this.fail(new CaptureFault('out-of-order', `its time goes back from ${from} to ${to}, and ${outcome}`), offset);
  }

  private fail(error: unknown, offset = this.window.offset): void {
    if (!(error instanceof CaptureFault || error instanceof FileFault)) throw error;
    // A stop cuts a live capture wherever it stands.
    if (this.options.signal?.aborted) return;
    const { kind } = error;
    const place = `at offset ${offset}${this.source.compression !== null ? ' of the unpacked data' : ''}`;
    const what = ['cut-short', 'damaged', 'out-of-order'].includes(kind)
      ? `${kind.replaceAll('-', ' ')} ${place}: `
      : '';
    this.report.fault = { kind, offset, message: `${this.report.path}: ${what}${error.message}` };
  }
}

function shift(time: Instant, millis: number): void {
  const nanos = time.nanos + (millis % 1000) * 1e6;
  const carry = Math.floor(nanos / 1e9);
  time.seconds += Math.trunc(millis / 1000) + carry;
  time.nanos = nanos - carry * 1e9;
}
