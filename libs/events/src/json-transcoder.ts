import { AvroReader } from './avro-reader';
import { ALL_TOPICS } from './catalogue';
import { Int64 } from './int64';
import { JsonWriter, literalOf } from './json-writer';

interface Schema {
  type: string;
  logicalType?: string;
  items?: unknown;
  fields?: { name: string; type: unknown }[];
}

const QUOTE = 0x22;
/** 1 for a byte that JSON cannot take as it is, or that is not ASCII. */
const ESCAPED = Uint8Array.from({ length: 256 }, (_, byte) => Number(!/[ !#-[\]-~]/.test(String.fromCharCode(byte))));
/** More than a number and the punctuation of its key take. */
const VALUE_ROOM = 40;

type Transcode = (this: JsonTranscoder, reader: AvroReader) => void;

const transcoders: Transcode[] = [];

/** Turns encoded events straight into lines of the text that `toExactJson` gives, with no object in between. */
export class JsonTranscoder extends JsonWriter {
  private readonly reader = new AvroReader();
  private readonly wide = new Int64();

  /** `topic` is its number, and the value starts at `start`. */
  add(topic: number, bytes: Buffer, start: number): void {
    (transcoders[topic] ??= compile(ALL_TOPICS[topic].schema)).call(this, this.reader.reset(bytes, start));
  }

  /** The same for foreign bytes. It writes nothing unless the topic's schema accounts for all that follow `start`. */
  tryAdd(topic: number, bytes: Buffer, start: number): boolean {
    const { at } = this;
    try {
      this.add(topic, bytes, start);
      if (this.reader.position === bytes.length) return true;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
    this.at = at;
    return false;
  }

  /** It leaves `room` reserved. */
  protected text(room: number): void {
    const { reader } = this;
    const length = reader.int();
    const { bytes: source, position: start } = reader;
    const end = (reader.position += length);
    if (length < 0 || end > source.length) throw new RangeError('it ends too soon');
    this.reserve(length + room);
    const { bytes } = this;
    let { at } = this;
    let escaped = 0;
    bytes[at++] = QUOTE;
    for (let from = start; from < end; from++) escaped |= ESCAPED[(bytes[at++] = source[from])];
    bytes[at++] = QUOTE;
    if (escaped === 0) this.at = at;
    else this.json(JSON.stringify(source.toString('utf8', start, end)), room);
  }

  protected wideLong(): void {
    const { high, low } = this.reader.long(this.wide);
    this.long(high, low);
  }
}

/** One function for a topic, with its keys as constants. That takes half the time of a walk through its schema. */
function compile(schema: unknown): Transcode {
  const room = roomOf(schema);
  const body = `const room = ${room}; let view, at; this.reserve(room); ${sourceOf(schema, '')} ${constant('\n')}`;
  return new Function('reader', body) as Transcode;
}

/** Enough for all of a value, with one item of each array, but for its texts' own characters. */
function roomOf(schema: unknown): number {
  const { items, fields = [] } = (Array.isArray(schema) ? schema[1] : schema) as Schema;
  const inside = fields.reduce((sum, { name, type }) => sum + name.length + roomOf(type), items ? roomOf(items) : 0);
  return VALUE_ROOM + inside;
}

/** Code that writes `before`, and then one value. The schemas use only these kinds, and no union but with null first. */
function sourceOf(schema: unknown, before: string): string {
  if (Array.isArray(schema)) {
    return `if (reader.branch()) { ${sourceOf(schema[1], before)} } else { ${constant(`${before}null`)} }`;
  }
  const { type, logicalType, items, fields = [] } = (typeof schema === 'string' ? { type: schema } : schema) as Schema;
  switch (logicalType === 'date' ? 'date' : type) {
    case 'string':
      return `${constant(before)} this.text(room);`;
    case 'int':
      return `${constant(before)} this.int(reader.int());`;
    case 'long':
      return `${constant(before)} this.wideLong();`;
    case 'date':
      return `${constant(before)} this.date(reader.int());`;
    case 'boolean':
      return `if (reader.boolean()) { ${constant(`${before}true`)} } else { ${constant(`${before}false`)} }`;
    case 'array':
      return `${constant(`${before}[`)}
        for (let left = reader.count(); left > 0;) {
          this.reserve(room); ${sourceOf(items, '')}
          if ((left = left - 1 || reader.count()) > 0) { ${constant(',')} }
        } this.reserve(room); ${constant(']')}`;
    case 'record': {
      const keyOf = (name: string, at: number): string => `${at === 0 ? `${before}{` : ','}"${name}":`;
      return fields.map((field, at) => sourceOf(field.type, keyOf(field.name, at))).join('\n') + constant('}');
    }
    default:
      throw new Error(`the Avro type ${type} has no JSON form`);
  }
}

function constant(text: string): string {
  const { length, words } = literalOf(text);
  const stores = Array.from(words, (word, place) => `view.setFloat64(at + ${8 * place}, ${word}, true);`);
  return `view = this.view; at = this.at; ${stores.join(' ')} this.at = at + ${length};`;
}
