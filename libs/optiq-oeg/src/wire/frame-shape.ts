import { fieldsLength, FRAME, type GroupLayout, type Schema } from '@tickbridge/sbe';

/** The oldest version whose template is known. Fields and groups have only been appended since. */
export const FIRST_VERSION = 203;

/** The versions that bytes of unknown alignment may claim. */
const PLAUSIBLE_VERSIONS = { least: 100, most: 2000 };
/** What a version newer than the layout may have appended. */
const MAX_ADDED_BLOCK_BYTES = 256;
const MAX_ADDED_GROUPS = 16;
const ADDED_GROUP = { lengthSize: 1, countSize: 1 };

/** What `measure` gives for bytes that may yet become a frame. */
export const INCOMPLETE = 0;

interface Shape {
  shortestBlock: number;
  longestBlock: number;
  groups: readonly Pick<GroupLayout, 'lengthSize' | 'countSize'>[];
}

/**
 * Tells frames from other bytes in a stream. A packet's frames only need to fit, but here one wrong length would
 * swallow the messages behind it, so the lengths must add up exactly.
 */
export class FrameShapes {
  private readonly shapes = new Map<number, Shape>();

  constructor(private readonly schema: Schema) {
    for (const { templateId, fields, blockLength, groups } of schema.messages) {
      this.shapes.set(templateId, {
        shortestBlock: fieldsLength(fields, FIRST_VERSION),
        longestBlock: blockLength + MAX_ADDED_BLOCK_BYTES,
        groups,
      });
    }
  }

  /** The frame's length, `INCOMPLETE`, or why no frame starts here. No reason repeats any of the bytes. */
  measure(bytes: Buffer, start: number, allowUnknown: boolean): number | string {
    if (bytes.length - start < FRAME.block) return INCOMPLETE;
    if (bytes.readUInt16LE(start + FRAME.schemaId) !== this.schema.id) return 'the schema id is wrong';
    const version = bytes.readUInt16LE(start + FRAME.version);
    if (version < PLAUSIBLE_VERSIONS.least || version > PLAUSIBLE_VERSIONS.most) return 'the version is not supported';
    const shape = this.shapes.get(bytes.readUInt16LE(start + FRAME.templateId));
    const blockLength = bytes.readUInt16LE(start + FRAME.blockLength);
    if (shape === undefined) {
      if (!allowUnknown) return 'the template is unknown';
    } else if (blockLength < shape.shortestBlock || blockLength > shape.longestBlock) {
      return "the block's length is not its template's";
    }
    const length = bytes.readUInt16LE(start + FRAME.length);
    const end = start + length;
    const groups = shape?.groups ?? [];
    let at = start + FRAME.block + blockLength;
    for (let group = 0; at < end && group < groups.length + MAX_ADDED_GROUPS; group++) {
      const { lengthSize, countSize } = groups[group] ?? ADDED_GROUP;
      const entries = at + lengthSize + countSize;
      if (entries > end) break;
      if (entries > bytes.length) return INCOMPLETE;
      at = entries + bytes.readUIntLE(at, lengthSize) * bytes.readUIntLE(at + lengthSize, countSize);
    }
    if (at !== end) return "the block and groups do not add up to the frame's length";
    return end > bytes.length ? INCOMPLETE : length;
  }
}
