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

export function compileDecoder(message: MessageLayout): Decoder {
  const unit = new Unit();
  return unit.compile(js`function decode(bytes, start, end, version) {
    const blockLength = ${readLength(2, js`start + ${FRAME.blockLength}`)};
    let value, length, at = start + ${FRAME.block} + blockLength;
    ${message.groups.map((group, index) => readGroup(unit, group, js`group${index}`))}
    at = start + ${FRAME.block};
    length = Math.min(blockLength, end - at);
    return {
      ${properties(unit, message.fields)}
      ${message.groups.map(({ name }, index) => js`[${unit.constant(name)}]: group${index},`)}
    };
  }`);
}

function readGroup(unit: Unit, group: GroupLayout, entries: Code): Code {
  const headerSize = group.lengthSize + group.countSize;
  return js`const ${entries} = [];
    if (version >= ${group.since} && at + ${headerSize} <= end) {
      length = ${readLength(group.lengthSize, js`at`)};
      let left = ${readLength(group.countSize, js`at + ${group.lengthSize}`)};
      for (at += ${headerSize}; left > 0 && at + length <= end; left--, at += length) {
        ${entries}.push({ ${properties(unit, group.fields)} });
      }
      if (left > 0) at = end;
    }`;
}

function properties(unit: Unit, fields: FieldLayout[]): Code[] {
  return fields.map(
    (field) =>
      js`[${unit.constant(field.name)}]:
        length >= ${field.offset + field.size} && version >= ${field.since} ? ${readField(unit, field)} : null,`,
  );
}

function readField(unit: Unit, field: FieldLayout): Code {
  if (field.kind === 'text') return js`${unit.constant(readText)}(bytes, at + ${field.offset}, ${field.size})`;
  const raw = js`bytes.read${ACCESSOR[field.primitive]}(at + ${field.offset})`;
  if (field.nullValue === null) return raw;
  const value = field.primitive === 'char' ? js`String.fromCharCode(value)` : js`value`;
  return js`((value = ${raw}) === ${literal(field, field.nullValue)} ? null : ${value})`;
}
