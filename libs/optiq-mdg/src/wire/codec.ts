import { Codec, type Schema } from '@tickbridge/sbe';
import { LAYOUT } from './generated/layout';
import type { MdgMessage, MdgMessages } from './generated/messages';

/** The oldest version whose template is known. No field has moved since. */
export const BASE_VERSION = 203;

export const MDG_SCHEMA: Schema = LAYOUT;

const codec = new Codec(MDG_SCHEMA, { baseVersion: BASE_VERSION });

/** A message's fields with any left out, in its groups' entries too. */
export type PartialFields<T> = { [K in keyof T]?: T[K] extends (infer Entry)[] ? readonly Partial<Entry>[] : T[K] };

/** Null for an unknown template. */
export function decodeMessage(bytes: Buffer, frameStart: number): MdgMessage | null {
  return codec.decode(bytes, frameStart) as MdgMessage | null;
}

/**
 * Null if the block and groups fit the frame and hold the fields of version 203 (of the message's own version, if it is
 * older), or if the template is unknown. The caller checks that the frame lies within its packet. Allocates nothing.
 */
export const frameFault = codec.frameFault;

/** A whole frame, its length included. An absent field is null; an absent set, which has no null, is 0. */
export function encodeMessage<Name extends keyof MdgMessages>(
  name: Name,
  fields: PartialFields<MdgMessages[Name]>,
  version = MDG_SCHEMA.version,
): Buffer {
  return codec.encode(name, fields, version);
}
