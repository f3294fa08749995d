import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

/** The longest run of bytes above ASCII that is held back for the next chunk. */
const LONGEST_RUN = 4096;
/** V8 keeps a text of over 128 KiB until a full collection. */
const TEXT_BYTES = 32 * 1024;

/** A whole file's text. */
export function textOf(bytes: Buffer): string {
  return new TextStream().decode(bytes, true);
}

/** A file's text, chunk by chunk. A fault of the file is thrown after the text before it. */
export async function* textsOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string, void> {
  const stream = new TextStream();
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += TEXT_BYTES)
      yield stream.decode(chunk.subarray(at, at + TEXT_BYTES), false);
  yield stream.decode(Buffer.alloc(0), true);
}

/** No file that we read states its encoding reliably. They come as UTF-8, and Windows saves them as UTF-16 or Latin-1. */
class TextStream {
  private decoder: TextDecoder | null = null;
  private held = Buffer.alloc(0);

  decode(chunk: Buffer, last: boolean): string {
    const bytes = this.held.length === 0 ? chunk : Buffer.concat([this.held, chunk]);
    let end = bytes.length;
    if (!last && this.decoder === null && end < 2) end = 0;
    while (!last && end > 0 && bytes[end - 1] >= 0x80 && bytes.length - end < LONGEST_RUN) end--;
    this.held = Buffer.from(bytes.subarray(end));
    if (end === 0) return '';
    const first = this.decoder === null;
    const decoder = (this.decoder ??= new TextDecoder(encodingOf(bytes)));
    const whole = bytes.subarray(0, end);
    if (decoder.encoding !== 'windows-1252') return decoder.decode(whole, { stream: !last });
    // Accented Latin-1 is almost never valid UTF-8 by chance. Unless it streams, Node 20 takes 1252 for ISO 8859-1.
    const narrow = (run: Buffer): string => (isUtf8(run) ? run.toString() : decoder.decode(run, { stream: true }));
    const text = isUtf8(whole)
      ? whole.toString()
      : whole.toString('latin1').replace(/[\x80-\xff]+/g, (run) => narrow(Buffer.from(run, 'latin1')));
    return first ? text.replace(/^\ufeff/, '') : text;
  }
}

/** By the byte order mark, or the empty half of the first character. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? 'utf-16be' : 'windows-1252';
}
