import { FRAME } from '../layout';
import type { FieldLayout, GroupLayout, MessageLayout } from '../layout';
import { readText } from '../text';
import { ACCESSOR, js, literal, readLength, Unit } from './unit';
import type { Code } from './unit';

export type Scalar = number | bigint | string | null;

export interface Fields {
  [name: string]: Scalar | Fields[];
}

/** Reads the frame from `start`, whose header is whole, and nothing at or after `end`. */
export type Decoder = (bytes: Buffer, start: number, end: number, version: number) => Fields;

export function compileDecoder(message: MessageLayout, longsAsText: boolean): Decoder {
  const unit = new Unit();
  const properties = (fields: FieldLayout[]): Code[] =>
    fields.map(
      (field) => js`[${unit.constant(field.name)}]: length >= ${field.offset + field.size} && version >= ${field.since}
        ? ${readField(unit, field, longsAsText)} : null,`,
    );
  return unit.compile(js`function decode(bytes, start, end, version) {
    const blockLength = ${readLength(2, js`start + ${FRAME.blockLength}`)};
    let value, length, at = start + ${FRAME.block} + blockLength;
    ${message.groups.map((group, index) => readGroup(group, js`group${index}`, properties(group.fields)))}
    at = start + ${FRAME.block};
    length = Math.min(blockLength, end - at);
    return {
      ${properties(message.fields)}
      ${message.groups.map(({ name }, index) => js`[${unit.constant(name)}]: group${index},`)}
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

function readField(unit: Unit, field: FieldLayout, longsAsText: boolean): Code {
  if (field.kind === 'text') return js`${unit.constant(readText)}(bytes, at + ${field.offset}, ${field.size})`;
  const read = js`value = bytes.read${ACCESSOR[field.primitive]}(at + ${field.offset})`;
  let result = js`value`;
  if (field.primitive === 'char') result = js`String.fromCharCode(value)`;
  else if (field.size === 8 && longsAsText) result = js`value.toString()`;
  if (field.nullValue === null) return js`(${read}, ${result})`;
  return js`((${read}) === ${literal(field, field.nullValue)} ? null : ${result})`;
}
