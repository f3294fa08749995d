import { AvroReader } from './avro-reader';
import { ALL_TOPICS } from './catalogue';
import { formatDay } from './days';
import { Int64 } from './int64';

const KINDS = ['string', 'int', 'long', 'boolean', 'date', 'optional', 'array', 'record'] as const;
const [STRING, INT, LONG, BOOLEAN, DATE, OPTIONAL, ARRAY] = KINDS.keys();

/** Text to be copied four bytes at a time. */
interface Literal {
  readonly length: number;
  readonly words: Int32Array;
}

interface Shape {
  readonly kind: number;
  /** A record's fields, or the one type within an array or an optional. */
  readonly parts: readonly Shape[];
  /** What goes before each field. */
  readonly keys: readonly Literal[];
}

interface Schema {
  type: string;
  logicalType?: string;
  items?: unknown;
  fields?: { name: string; type: unknown }[];
}

const [QUOTE, BACKSLASH, COMMA, MINUS, ZERO, OPEN_ARRAY, CLOSE_ARRAY, CLOSE_RECORD, NEWLINE] =
  Buffer.from('"\\,-0[]}\n');
const [NULL, TRUE, FALSE] = ['null', 'true', 'false'].map(literalOf);
/** Enough for any key, its value unless that is a text, and the brackets that may close after it. */
const FIELD_ROOM = 256;
const FIRST_BYTES = 64 * 1024;
const TWO_32 = 2 ** 32;

const shapes: Shape[] = [];

/** Turns encoded events straight into lines of the text that `toExactJson` gives, with no object in between. */
export class JsonTranscoder {
  private bytes = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private at = 0;
  private readonly reader = new AvroReader();
  private readonly wide = new Int64();
  private lastDay = { day: NaN, text: NULL };

  /** `topic` is its number, and the value starts at `start`. */
  add(topic: number, bytes: Buffer, start: number): void {
    this.reader.reset(bytes, start);
    this.value((shapes[topic] ??= shapeOf(ALL_TOPICS[topic].schema)));
    this.bytes[this.at++] = NEWLINE;
  }

  /** The lines since the last call. The next `add` overwrites them. */
  take(): Buffer {
    const lines = this.bytes.subarray(0, this.at);
    this.at = 0;
    return lines;
  }

  private value({ kind, parts, keys }: Shape): void {
    const { reader } = this;
    if (kind === STRING) this.text();
    else if (kind === OPTIONAL) return reader.branch() ? this.value(parts[0]) : this.literal(NULL);
    else if (kind === LONG) this.long();
    else if (kind === INT) this.int(reader.int());
    else if (kind === BOOLEAN) this.literal(reader.boolean() ? TRUE : FALSE);
    else if (kind === DATE) this.date(reader.int());
    else if (kind === ARRAY) this.array(parts[0]);
    else {
      for (let field = 0; field < parts.length; field++) {
        this.reserve(FIELD_ROOM);
        this.literal(keys[field]);
        this.value(parts[field]);
      }
      this.bytes[this.at++] = CLOSE_RECORD;
    }
  }

  private array(item: Shape): void {
    const { reader } = this;
    this.bytes[this.at++] = OPEN_ARRAY;
    for (let left = reader.int(); left > 0;) {
      this.reserve(FIELD_ROOM);
      this.value(item);
      left = left === 1 ? reader.int() : left - 1;
      if (left > 0) this.bytes[this.at++] = COMMA;
    }
    this.bytes[this.at++] = CLOSE_ARRAY;
  }

  private text(): void {
    const { reader } = this;
    const length = reader.int();
    const { bytes: source, position: start } = reader;
    const end = (reader.position += length);
    this.reserve(length + FIELD_ROOM);
    const { bytes } = this;
    let { at } = this;
    bytes[at++] = QUOTE;
    for (let from = start; from < end; from++) {
      const byte = source[from];
      if (byte < 0x20 || byte > 0x7e || byte === QUOTE || byte === BACKSLASH)
        return this.escaped(source.toString('utf8', start, end));
      bytes[at++] = byte;
    }
    bytes[at++] = QUOTE;
    this.at = at;
  }

  private escaped(text: string): void {
    const json = JSON.stringify(text);
    this.reserve(Buffer.byteLength(json) + FIELD_ROOM);
    this.at += this.bytes.write(json, this.at);
  }

  private date(day: number): void {
    if (day !== this.lastDay.day) this.lastDay = { day, text: literalOf(`"${formatDay(day)}"`) };
    this.literal(this.lastDay.text);
  }

  private int(value: number): void {
    if (value < 0) this.bytes[this.at++] = MINUS;
    this.digits(Math.abs(value), 1);
  }

  private long(): void {
    let { high, low } = this.reader.long(this.wide);
    this.bytes[this.at++] = QUOTE;
    if (high < 0) {
      this.bytes[this.at++] = MINUS;
      high = (low === 0 ? -high : ~high) >>> 0;
      low = -low;
    }
    if (high === 0) this.digits(low >>> 0, 1);
    else {
      // Long division by a million, in which no step passes 2^53.
      const carried = Math.floor(high / 1e6);
      const rest = (high - carried * 1e6) * TWO_32 + (low >>> 0);
      const lowMillions = Math.floor(rest / 1e6);
      const millions = carried * TWO_32 + lowMillions;
      const top = Math.floor(millions / 1e9);
      if (top > 0) this.digits(top, 1);
      this.digits(millions - top * 1e9, top > 0 ? 9 : 1);
      this.digits(rest - lowMillions * 1e6, 6);
    }
    this.bytes[this.at++] = QUOTE;
  }

  /** A value below 2^32, with leading zeros up to `width`. */
  private digits(value: number, width: number): void {
    const { bytes, at } = this;
    let count = 1;
    for (let power = 10; power <= value; power *= 10) count++;
    this.at += Math.max(count, width);
    for (let to = this.at - 1, left = value >>> 0; to >= at; to--) {
      const next = (left / 10) >>> 0;
      bytes[to] = ZERO + left - next * 10;
      left = next;
    }
  }

  private literal({ length, words }: Literal): void {
    const { view, at } = this;
    for (let word = 0; word < words.length; word++) view.setInt32(at + 4 * word, words[word], true);
    this.at = at + length;
  }

  private reserve(length: number): void {
    if (this.at + length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(FIRST_BYTES, 2 * this.bytes.length, this.at + length));
    this.bytes.copy(larger, 0, 0, this.at);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}

function literalOf(text: string): Literal {
  const padded = Buffer.from(`${text}   `);
  const words = Int32Array.from({ length: padded.length >> 2 }, (_, word) => padded.readInt32LE(4 * word));
  return { length: text.length, words };
}

/** The schemas use only these kinds, and no union but with null first. */
function shapeOf(schema: unknown): Shape {
  if (Array.isArray(schema)) return { kind: OPTIONAL, parts: [shapeOf(schema[1])], keys: [] };
  const { type, logicalType, items, fields = [] } = (typeof schema === 'string' ? { type: schema } : schema) as Schema;
  const kind = KINDS.findIndex((name) => name === (logicalType === 'date' ? 'date' : type));
  if (kind < 0) throw new Error(`the Avro type ${type} has no JSON form`);
  const parts = kind === ARRAY ? [shapeOf(items)] : fields.map((field) => shapeOf(field.type));
  return { kind, parts, keys: fields.map(({ name }, at) => literalOf(`${at === 0 ? '{' : ','}"${name}":`)) };
}
