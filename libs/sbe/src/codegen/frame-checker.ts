import { fieldsLength, FRAME } from '../layout';
import type { FieldLayout, GroupLayout, MessageLayout, Schema } from '../layout';
import { js, readLength, Unit } from './unit';
import type { Code } from './unit';

/** Null if the frame at `start` is sound, or of an unknown template; otherwise what is wrong. Allocates nothing. */
export type FrameChecker = (bytes: Buffer, start: number) => string | null;

/**
 * With a `baseVersion`, a frame must also hold every field and group of that version (or of its own, if that is
 * older), so that they can be read by offset with no further check. Without one, it may end after any group.
 */
export function compileFrameChecker(schema: Schema, baseVersion = -1): FrameChecker {
  const unit = new Unit();
  const u16 = (offset: number): Code => readLength(2, js`start + ${offset}`);
  const fault = (text: string): Code => js`return ${unit.constant(text)};`;

  function requiredLength(fields: FieldLayout[]): Code {
    const versions = [...new Set(fields.map(({ since }) => since))].filter((since) => since <= baseVersion);
    return versions
      .sort((a, b) => a - b)
      .reduce((older, since) => js`(version >= ${since} ? ${fieldsLength(fields, since)} : ${older})`, js`0`);
  }

  function checkGroup(group: GroupLayout, message: MessageLayout): Code {
    const place = `${message.name}.${group.name}`;
    const headerSize = group.lengthSize + group.countSize;
    return js`if (version >= ${group.since}) {
      if (at === end) ${group.since <= baseVersion ? fault(`${place}: the frame ends before the group`) : js`return null;`}
      if (at + ${headerSize} > end) ${fault(`${place}: the frame ends inside the group's header`)}
      length = ${readLength(group.lengthSize, js`at`)};
      count = ${readLength(group.countSize, js`at + ${group.lengthSize}`)};
      at += ${headerSize} + length * count;
      if (at > end) ${fault(`${place}: the entries overrun the frame`)}
      if (count > 0 && length < ${requiredLength(group.fields)}) ${fault(`${place}: the entries are too short`)}
    }`;
  }

  // One function a message keeps each small enough for V8 to optimise and inline.
  const checkers = schema.messages.map(
    (message, index) => js`function check${index}(bytes, start, end) {
      const version = ${u16(FRAME.version)};
      let count, length = ${u16(FRAME.blockLength)}, at = start + ${FRAME.block} + length;
      if (${u16(FRAME.schemaId)} !== ${schema.id}) ${fault(`${message.name}: the schema id is not ${schema.id}`)}
      if (at > end) ${fault(`${message.name}: the block overruns the frame`)}
      if (length < ${requiredLength(message.fields)}) ${fault(`${message.name}: the block is too short`)}
      ${message.groups.map((group) => checkGroup(group, message))}
      return null;
    }`,
  );

  return unit.compile(js`(() => {
    ${checkers}
    return function frameFault(bytes, start) {
      if (start + ${FRAME.block} > bytes.length) ${fault('the data ends inside a message header')}
      const end = start + ${u16(FRAME.length)};
      if (end < start + ${FRAME.block}) ${fault('a frame is shorter than a message header')}
      if (end > bytes.length) ${fault('a frame overruns the data')}
      switch (${u16(FRAME.templateId)}) {
        ${schema.messages.map(({ templateId }, index) => js`case ${templateId}: return check${index}(bytes, start, end);`)}
        default: return null;
      }
    };
  })()`);
}
