export type Argument = string | Buffer;

const [DOLLAR, CR, LF, ZERO] = Buffer.from('$\r\n0');
/** A sign, ten digits and two line ends. */
const FRAMING_BYTES = 15;
const MOST_BYTES_A_CHARACTER = 3;

/** The most that `writeBulkStrings` needs for these. */
export function roomFor(args: readonly Argument[]): number {
  let room = 0;
  for (const arg of args) room += FRAMING_BYTES + (typeof arg === 'string' ? MOST_BYTES_A_CHARACTER : 1) * arg.length;
  return room;
}

/** Writes a command's arguments in Redis's protocol, and returns where they end. */
export function writeBulkStrings(bytes: Buffer, start: number, args: readonly Argument[]): number {
  let at = start;
  for (const arg of args)
    at = endLine(bytes, typeof arg === 'string' ? writeText(bytes, at, arg) : writeBytes(bytes, at, arg));
  return at;
}

function writeBytes(bytes: Buffer, start: number, value: Buffer): number {
  const at = writeLength(bytes, start, value.length);
  bytes.set(value, at);
  return at + value.length;
}

/** For a key's few characters, a loop is quicker than two calls into Node. */
function writeText(bytes: Buffer, start: number, text: string): number {
  const at = writeLength(bytes, start, text.length);
  for (let place = 0; place < text.length; place++) {
    const code = text.charCodeAt(place);
    if (code > 0x7f) return writeBytes(bytes, start, Buffer.from(text));
    bytes[at + place] = code;
  }
  return at + text.length;
}

function writeLength(bytes: Buffer, start: number, length: number): number {
  bytes[start] = DOLLAR;
  let end = start + 2;
  for (let power = 10; power <= length; power *= 10) end++;
  for (let at = end - 1, left = length; at > start; at--, left = (left / 10) | 0) bytes[at] = ZERO + (left % 10);
  return endLine(bytes, end);
}

function endLine(bytes: Buffer, at: number): number {
  bytes[at] = CR;
  bytes[at + 1] = LF;
  return at + 2;
}
