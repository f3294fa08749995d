import { Codec, expandSchema, FRAME } from '@tickbridge/sbe';
import type { Schema } from '@tickbridge/sbe';
import { LAYOUT } from './generated/layout';
import type { MdgMessage, MdgMessages } from './generated/messages';

/** The oldest version whose template is known. No field has moved since. */
export const BASE_VERSION = 203;
/** Below this are the 2017 layouts, which use the same template ids for other fields. */
export const FIRST_READABLE_VERSION = 100;
/** What `frameFault` says of such a message. It is not damage, so callers may want to tell it apart. */
export const LAYOUTS_2017_FAULT = `a schema version below ${FIRST_READABLE_VERSION} means the 2017 layouts, which are not supported`;

export const MDG_SCHEMA: Schema = expandSchema(LAYOUT);

const codec = new Codec(MDG_SCHEMA, { baseVersion: BASE_VERSION });
const checkFrame = codec.frameFault;

/** A message's fields with any left out, in its groups' entries too. */
export type PartialFields<T> = { [K in keyof T]?: T[K] extends (infer Entry)[] ? readonly Partial<Entry>[] : T[K] };

function is2017(bytes: Buffer, frameStart: number): boolean {
  return bytes[frameStart + FRAME.version] < FIRST_READABLE_VERSION && bytes[frameStart + FRAME.version + 1] === 0;
}

/** Null for an unknown template, as all those of the 2017 layouts are. */
export function decodeMessage(bytes: Buffer, frameStart: number): MdgMessage | null {
  return is2017(bytes, frameStart) ? null : (codec.decode(bytes, frameStart) as MdgMessage | null);
}

/**
 * Null if the block and groups fit the frame and hold the fields of version 203 (of the message's own version, if it is
 * older), or if the template is unknown. The caller checks that the frame lies within its packet. Allocates nothing.
 */
export function frameFault(bytes: Buffer, frameStart: number): string | null {
  return is2017(bytes, frameStart) ? LAYOUTS_2017_FAULT : checkFrame(bytes, frameStart);
}

/** A whole frame, its length included. An absent field is null; an absent set, which has no null, is 0. */
export function encodeMessage<Name extends keyof MdgMessages>(
  name: Name,
  fields: PartialFields<MdgMessages[Name]>,
  version = MDG_SCHEMA.version,
): Buffer {
  return codec.encode(name, fields, version);
}

/** The template's name for a code: `enumName('OrderSide_enum', 1)` is `Buy`. */
export function enumName(enumTypeName: string, code: number | string | null): string | undefined {
  return codec.enumName(enumTypeName, code);
}
