import { FRAME, PRIMITIVES } from '../layout';
import type { FieldLayout, GroupLayout, MessageLayout } from '../layout';
import { signedOf, unsignedOf } from '../longs';
import { TextField } from '../text';
import { js, literal, readLength, Unit } from './unit';
import type { Code } from './unit';

export type Scalar = number | bigint | string | null;

export interface Fields {
  [name: string]: Scalar | Fields[];
}

/** Reads the frame from `start`, whose header is whole, and nothing at or after `end`. */
export type Decoder = (bytes: Buffer, start: number, end: number, version: number) => Fields;

let viewed: { bytes: Buffer; view: DataView } | null = null;

/** One buffer usually holds a run of messages. */
function viewOf(bytes: Buffer): DataView {
  if (viewed?.bytes !== bytes) viewed = { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
  return viewed.view;
}

export function compileDecoder(message: MessageLayout, longsAsText: boolean): Decoder {
  const unit = new Unit();
  const block = readBlock(unit, message.fields, longsAsText);
  const groups = message.groups.map((group, index) =>
    readGroup(group, js`group${index}`, readBlock(unit, group.fields, longsAsText)),
  );
  return unit.compile(js`function decode(bytes, start, end, version) {
    const view = ${unit.constant(viewOf)}(bytes);
    const blockLength = ${readLength(2, js`start + ${FRAME.blockLength}`)};
    let value, high, low, length, at = start + ${FRAME.block} + blockLength;
    ${groups}
    at = start + ${FRAME.block};
    length = Math.min(blockLength, end - at);
    return {
      ${block}
      ${message.groups.map(({ name }, index) => js`${unit.key(name)}: group${index},`)}
    };
  }`);
}

/** An object's properties, from a block of `length` bytes that lies `at`. */
function readBlock(unit: Unit, fields: FieldLayout[], longsAsText: boolean): Code[] {
  return fields.map(
    (field) => js`${unit.key(field.name)}: length >= ${field.offset + field.size} && version >= ${field.since}
      ? ${field.kind === 'text' ? readText(unit, field) : readNumber(unit, field, longsAsText)} : null,`,
  );
}

function readText(unit: Unit, { offset, size }: FieldLayout): Code {
  return js`(view.getUint8(at + ${offset}) === 0 ? null : ${unit.constant(new TextField(size))}.read(bytes, view, at + ${offset}))`;
}

function readGroup(group: GroupLayout, entries: Code, properties: Code[]): Code {
  const headerSize = group.lengthSize + group.countSize;
  return js`const ${entries} = [];
    if (version >= ${group.since} && at + ${headerSize} <= end) {
      length = ${readLength(group.lengthSize, js`at`)};
      let left = ${readLength(group.countSize, js`at + ${group.lengthSize}`)};
      for (at += ${headerSize}; left > 0 && at + length <= end; left--, at += length) {
        ${entries}.push({ ${properties} });
      }
      if (left > 0) at = end;
    }`;
}

function readNumber(unit: Unit, field: FieldLayout, longsAsText: boolean): Code {
  const { primitive } = field;
  if (primitive === 'int64' || primitive === 'uint64') return readLong(unit, field, longsAsText);
  const getter = js`get${PRIMITIVES[primitive].min < 0n ? js`Int` : js`Uint`}${8 * field.size}`;
  const read = js`value = view.${getter}(at + ${field.offset}, true)`;
  const result = primitive === 'char' ? js`String.fromCharCode(value)` : js`value`;
  if (field.nullValue === null) return js`(${read}, ${result})`;
  return js`((${read}) === ${literal(field, field.nullValue)} ? null : ${result})`;
}

/** In halves, so that no bigint is made for a null. */
function readLong(unit: Unit, { offset, primitive, nullValue }: FieldLayout, asText: boolean): Code {
  const read = js`low = view.getInt32(at + ${offset}, true), high = view.getInt32(at + ${offset + 4}, true)`;
  const joined = js`${unit.constant(primitive === 'int64' ? signedOf : unsignedOf)}(high, low)`;
  const result = asText ? js`${joined}.toString()` : joined;
  if (nullValue === null) return js`(${read}, ${result})`;
  const [high, low] = [nullValue >> 32n, nullValue].map((half) => Number(BigInt.asIntN(32, half)));
  return js`(${read}, high === ${high} && low === ${low} ? null : ${result})`;
}
