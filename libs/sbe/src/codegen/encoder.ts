import { fieldsLength, FRAME, MAX_FRAME_BYTES, PRIMITIVES } from '../layout';
import type { BlockLayout, FieldLayout, MessageLayout, Schema } from '../layout';
import { writeLong } from '../longs';
import {
  allocateFrame,
  checkedBigInt,
  checkedCharacter,
  checkedEntries,
  checkedNumber,
  checkedText,
} from './checked-values';
import { js, literal, Unit } from './unit';
import type { Code } from './unit';

/** Gives a whole frame. An absent value is written as null, or as 0 where the type has none. */
export type Encoder = (fields: object) => Buffer;

/** Fields and groups newer than `version` are left out, as a sender of that version would. */
export function compileEncoder(schema: Schema, message: MessageLayout, version: number): Encoder {
  const unit = new Unit();
  const lengthOf = (block: BlockLayout): number =>
    block.fields.every(({ since }) => since <= version) ? block.blockLength : fieldsLength(block.fields, version);
  const writeFields = (fields: FieldLayout[], source: Code, place: string): Code[] =>
    fields
      .filter(({ since }) => since <= version)
      .map((field) => writeField(unit, field, source, unit.constant(`${place}.${field.name}`)));

  const groups = message.groups
    .filter(({ since }) => since <= version)
    .map((group, index) => {
      const entries = js`group${index}`;
      const place = `${message.name}.${group.name}`;
      const headerSize = group.lengthSize + group.countSize;
      const measure = js`const ${entries} = ${unit.constant(checkedEntries)}(
          fields[${unit.constant(group.name)}] ?? [], ${256 ** group.countSize - 1}, ${unit.constant(place)});
        length += ${headerSize} + ${entries}.length * ${lengthOf(group)};`;
      const write = js`bytes.writeUIntLE(${lengthOf(group)}, at, ${group.lengthSize});
        bytes.writeUIntLE(${entries}.length, at + ${group.lengthSize}, ${group.countSize});
        at += ${headerSize};
        for (const entry of ${entries}) {
          ${writeFields(group.fields, js`entry`, place)}
          at += ${lengthOf(group)};
        }`;
      return { measure, write };
    });

  return unit.compile(js`function encode(fields) {
    let value, at = ${FRAME.block}, length = ${FRAME.block + lengthOf(message)};
    ${groups.map(({ measure }) => measure)}
    const bytes = ${unit.constant(allocateFrame)}(length, ${MAX_FRAME_BYTES}, ${unit.constant(message.name)});
    bytes.writeUInt16LE(length, ${FRAME.length});
    bytes.writeUInt16LE(${lengthOf(message)}, ${FRAME.blockLength});
    bytes.writeUInt16LE(${message.templateId}, ${FRAME.templateId});
    bytes.writeUInt16LE(${schema.id}, ${FRAME.schemaId});
    bytes.writeUInt16LE(${version}, ${FRAME.version});
    ${writeFields(message.fields, js`fields`, message.name)}
    at += ${lengthOf(message)};
    ${groups.map(({ write }) => write)}
    return bytes;
  }`);
}

function writeField(unit: Unit, field: FieldLayout, source: Code, place: Code): Code {
  const present = js`(value = ${source}[${unit.constant(field.name)}] ?? null) !== null`;
  const at = js`at + ${field.offset}`;
  if (field.kind === 'text') {
    return js`if (${present}) bytes.write(${unit.constant(checkedText)}(value, ${field.size}, ${place}), ${at});`;
  }
  const { min, max } = PRIMITIVES[field.primitive];
  const check = unit.constant(field.size === 8 ? checkedBigInt : checkedNumber);
  const checked =
    field.primitive === 'char'
      ? js`${unit.constant(checkedCharacter)}(value, ${place})`
      : js`${check}(value, ${literal(field, min)}, ${literal(field, max)}, ${place})`;
  const absent = literal(field, field.nullValue ?? 0n);
  const value = js`${present} ? ${checked} : ${absent}`;
  if (field.size === 8) return js`${unit.constant(writeLong)}(bytes, ${value}, ${at});`;
  const stores = Array.from({ length: field.size }, (_, byte) => js`bytes[${at} + ${byte}] = value >> ${8 * byte};`);
  return js`value = ${value}; ${stores}`;
}
