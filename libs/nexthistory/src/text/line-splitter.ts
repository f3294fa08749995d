import { isAscii, isUtf8 } from 'node:buffer';

/** No row comes near this. A longer line ends the file, since it is not text that we know. */
export const MAX_LINE_BYTES = 1024 * 1024;
/** The first lines come together, up to this size, so that the file's dialect can be judged from them. */
export const HEAD_BYTES = 64 * 1024;

const LF = 0x0a;
const CR = 0x0d;
const NOTHING = Buffer.alloc(0);

/** Bytes to lines: UTF-8 where a line is valid as such and else Latin-1, or UTF-16 after its byte order mark. */
export class LineSplitter {
  /** The bytes of the lines last returned, one byte between each two, if they are all ASCII. */
  ascii: Buffer | null = null;
  private rest: Buffer = NOTHING;
  private started = false;
  private wide: InstanceType<typeof TextDecoder> | null = null;
  private newline = LF;

  get overlong(): boolean {
    return this.rest.length > MAX_LINE_BYTES;
  }

  /** The lines that this chunk completes. One that ended in CRLF keeps its CR. */
  push(chunk: Buffer): string[] {
    this.rest = Buffer.concat([this.rest, this.narrowed(chunk)]);
    return this.started || this.rest.length >= HEAD_BYTES ? this.wholeLines() : [];
  }

  /** The remaining lines, and what follows the last line break. */
  end(): { lines: string[]; unended: string } {
    const lines = this.wholeLines();
    return { lines, unended: decodeLine(this.rest) };
  }

  private wholeLines(): string[] {
    if (!this.started) this.start();
    const end = this.rest.lastIndexOf(this.newline);
    if (end < 0) return [];
    const whole = this.rest.subarray(0, end);
    this.rest = this.rest.subarray(end + 1);
    const lines = whole.toString('latin1').split(String.fromCharCode(this.newline));
    this.ascii = isAscii(whole) ? whole : null;
    return this.ascii !== null ? lines : lines.map((line) => decodeLine(Buffer.from(line, 'latin1')));
  }

  private start(): void {
    this.started = true;
    const mark = this.rest.toString('hex', 0, 3);
    if (mark.startsWith('fffe')) this.wide = new TextDecoder('utf-16le');
    if (mark.startsWith('feff')) this.wide = new TextDecoder('utf-16be');
    this.rest = mark === 'efbbbf' ? this.rest.subarray(3) : this.narrowed(this.rest);
    if (!this.rest.includes(LF) && this.rest.includes(CR)) this.newline = CR;
  }

  private narrowed(chunk: Buffer): Buffer {
    return this.wide === null ? chunk : Buffer.from(this.wide.decode(chunk, { stream: true }));
  }
}

/** What Windows puts at 0x80 to 0x9f, where Latin-1 has only controls. Not every Node's TextDecoder knows it. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeLine(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (letter) => WINDOWS_1252[letter.charCodeAt(0) - 0x80]);
}
