import { AvroReader } from './avro-reader';
import { ALL_TOPICS } from './catalogue';
import { Int64 } from './int64';
import { JsonWriter, type Literal, literalOf } from './json-writer';

const KINDS = ['string', 'int', 'long', 'boolean', 'date', 'optional', 'array', 'record'] as const;
const [STRING, INT, LONG, BOOLEAN, DATE, OPTIONAL, ARRAY] = KINDS.keys();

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

const [QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, CLOSE_ARRAY, CLOSE_RECORD, NEWLINE] = Buffer.from('"\\,[]}\n');
const [NULL, TRUE, FALSE] = ['null', 'true', 'false'].map(literalOf);
/** Enough for any key, its value unless that is a text, and the brackets that may close after it. */
const FIELD_ROOM = 256;

const shapes: Shape[] = [];

/** Turns encoded events straight into lines of the text that `toExactJson` gives, with no object in between. */
export class JsonTranscoder extends JsonWriter {
  private readonly reader = new AvroReader();
  private readonly wide = new Int64();

  /** `topic` is its number, and the value starts at `start`. */
  add(topic: number, bytes: Buffer, start: number): void {
    this.reader.reset(bytes, start);
    this.value((shapes[topic] ??= shapeOf(ALL_TOPICS[topic].schema)));
    this.bytes[this.at++] = NEWLINE;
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

  private value({ kind, parts, keys }: Shape): void {
    const { reader } = this;
    if (kind === STRING) this.text();
    else if (kind === OPTIONAL) return reader.branch() ? this.value(parts[0]) : this.literal(NULL);
    else if (kind === LONG) this.wideLong();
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
    for (let left = reader.count(); left > 0;) {
      this.reserve(FIELD_ROOM);
      this.value(item);
      left = left === 1 ? reader.count() : left - 1;
      if (left > 0) this.bytes[this.at++] = COMMA;
    }
    this.bytes[this.at++] = CLOSE_ARRAY;
  }

  private text(): void {
    const { reader } = this;
    const length = reader.int();
    const { bytes: source, position: start } = reader;
    const end = (reader.position += length);
    if (length < 0 || end > source.length) throw new RangeError('it ends too soon');
    this.reserve(length + FIELD_ROOM);
    const { bytes } = this;
    let { at } = this;
    bytes[at++] = QUOTE;
    for (let from = start; from < end; from++) {
      const byte = source[from];
      if (byte < 0x20 || byte > 0x7e || byte === QUOTE || byte === BACKSLASH)
        return this.json(JSON.stringify(source.toString('utf8', start, end)), FIELD_ROOM);
      bytes[at++] = byte;
    }
    bytes[at++] = QUOTE;
    this.at = at;
  }

  private wideLong(): void {
    const { high, low } = this.reader.long(this.wide);
    this.long(high, low);
  }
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
