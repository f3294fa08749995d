import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { FileContent } from '@tickbridge/files';
import { Fault } from './errors';

/** Enough to hold a signature and an XML declaration. */
const HEAD_BYTES = 256;
/** The longest run of non-ASCII bytes that is held back for the next chunk. */
const LONGEST_RUN = 4096;

type Decode = (bytes: Buffer, last: boolean) => string;

/** A file's text, in chunks, unpacked and decoded by what its first bytes show. */
export async function* fileText(path: string): AsyncGenerator<string> {
  let decode: Decode | undefined;
  for await (const bytes of withWholeHead(new FileContent(path))) {
    decode ??= decoderFor(bytes);
    yield decode(bytes, false);
  }
  if (decode !== undefined) yield decode(Buffer.alloc(0), true);
}

/** A pipe may give its first bytes a few at a time. */
async function* withWholeHead(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | null = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (head === null) yield chunk;
    else if ((head = Buffer.concat([head, chunk])).length >= HEAD_BYTES) {
      yield head;
      head = null;
    }
  }
  if (head !== null && head.length > 0) yield head;
}

function decoderFor(head: Buffer): Decode {
  if (head.toString('latin1', 0, 4) === 'PK\x03\x04')
    throw new Fault('it is a zip archive: unpack it, and name the XML file inside');
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[0] !== 0 && head[1] === 0)) return streaming('utf-16le');
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] > 0)) return streaming('utf-16be');
  const declared = /<\?xml[^>]*encoding\s*=\s*["']([^"']*)/i.exec(head.toString('latin1', 0, HEAD_BYTES))?.[1];
  return utf8Or(declared === undefined || /^utf/i.test(declared) ? 'windows-1252' : declared);
}

function streaming(encoding: string): Decode {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding);
  } catch {
    throw new Fault(`its encoding, ${encoding}, is not known: save it as UTF-8`);
  }
  return (bytes, last) => decoder.decode(bytes, { stream: !last });
}

/**
 * Editors change a file's encoding and leave its declaration, so the bytes decide: accented Latin text is almost never
 * valid UTF-8 by chance.
 */
function utf8Or(encoding: string): Decode {
  const legacy = streaming(encoding);
  if (!/^(windows-125\d|iso-8859-\d+)$/.test(new TextDecoder(encoding).encoding)) return legacy;
  let held: Buffer = Buffer.alloc(0);
  return (chunk, last) => {
    const bytes = held.length === 0 ? chunk : Buffer.concat([held, chunk]);
    let end = bytes.length;
    while (!last && end > 0 && bytes[end - 1] >= 0x80 && bytes.length - end < LONGEST_RUN) end--;
    held = Buffer.from(bytes.subarray(end));
    const whole = bytes.subarray(0, end);
    if (isUtf8(whole)) return whole.toString('utf8');
    return whole.toString('latin1').replace(/[\x80-\xff]+/g, (text) => {
      const run = Buffer.from(text, 'latin1');
      return isUtf8(run) ? run.toString('utf8') : legacy(run, false);
    });
  };
}
