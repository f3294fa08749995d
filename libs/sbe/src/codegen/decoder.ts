import { FRAME } from '../layout';
import type { FieldLayout, GroupLayout, MessageLayout } from '../layout';
import { TextFields } from '../text';
import { js, literal, readLength, Unit } from './unit';
import type { Code } from './unit';

export type Scalar = number | bigint | string | null;

export interface Fields {
  [name: string]: Scalar | Fields[];
}

/** Reads the frame from `start`, whose header is whole, and nothing at or after `end`. */
export type Decoder = (bytes: Buffer, start: number, end: number, version: number) => Fields;

const GETTER: Record<FieldLayout['primitive'], Code> = {
  char: js`Uint8`,
  uint8: js`Uint8`,
  uint16: js`Uint16`,
  uint32: js`Uint32`,
  uint64: js`BigUint64`,
  int8: js`Int8`,
  int16: js`Int16`,
  int32: js`Int32`,
  int64: js`BigInt64`,
};

let viewed: { bytes: Buffer; view: DataView } | null = null;

/** One buffer usually holds a run of messages. */
function viewOf(bytes: Buffer): DataView {
  if (viewed?.bytes !== bytes) viewed = { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
  return viewed.view;
}

export function compileDecoder(message: MessageLayout, longsAsText: boolean): Decoder {
  const unit = new Unit();
  const texts = new TextFields();
  const properties = (fields: FieldLayout[]): Code[] =>
    fields.map(
      (field) => js`${unit.key(field.name)}: length >= ${field.offset + field.size} && version >= ${field.since}
        ? ${readField(unit, texts, field, longsAsText)} : null,`,
    );
  return unit.compile(js`function decode(bytes, start, end, version) {
    const view = ${unit.constant(viewOf)}(bytes);
    const blockLength = ${readLength(2, js`start + ${FRAME.blockLength}`)};
    let value, length, at = start + ${FRAME.block} + blockLength;
    ${message.groups.map((group, index) => readGroup(group, js`group${index}`, properties(group.fields)))}
    at = start + ${FRAME.block};
    length = Math.min(blockLength, end - at);
    return {
      ${properties(message.fields)}
      ${message.groups.map(({ name }, index) => js`${unit.key(name)}: group${index},`)}
    };
  }`);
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

function readField(unit: Unit, texts: TextFields, field: FieldLayout, longsAsText: boolean): Code {
  if (field.kind === 'text') {
    return js`${unit.constant(texts)}.read(${texts.add(field.size)}, bytes, view, at + ${field.offset}, ${field.size})`;
  }
  const read = js`value = view.get${GETTER[field.primitive]}(at + ${field.offset}, true)`;
  let result = js`value`;
  if (field.primitive === 'char') result = js`String.fromCharCode(value)`;
  else if (field.size === 8 && longsAsText) result = js`value.toString()`;
  if (field.nullValue === null) return js`(${read}, ${result})`;
  return js`((${read}) === ${literal(field, field.nullValue)} ? null : ${result})`;
}
