import { Codec, type Schema } from '@tickbridge/sbe';
import { LAYOUT } from './generated/layout';
import type { OegMessage, OegMessages } from './generated/messages';

export const OEG_SCHEMA: Schema = LAYOUT;

const codec = new Codec(OEG_SCHEMA);

/** A message's fields with any left out, in its groups' entries too. */
export type PartialFields<T> = { [K in keyof T]?: T[K] extends (infer Entry)[] ? readonly Partial<Entry>[] : T[K] };

export type Sender = 'client' | 'gateway' | 'either';

const SESSION_SENDERS: Partial<Record<string, Sender>> = {
  Logon: 'client',
  Logout: 'either',
  Heartbeat: 'either',
  TestRequest: 'either',
};

const SENDERS = new Map(
  OEG_SCHEMA.messages.map(({ templateId, name, fields }): [number, Sender] => [
    templateId,
    SESSION_SENDERS[name] ?? (fields.at(0)?.name === 'clMsgSeqNum' ? 'client' : 'gateway'),
  ]),
);

/** Which end sends a template. Undefined for one that is unknown. */
export function senderOf(templateId: number): Sender | undefined {
  return SENDERS.get(templateId);
}

/** Null for an unknown template. Fields newer than the message are null, and groups that it lacks are empty. */
export function decodeMessage(bytes: Buffer, frameStart = 0): OegMessage | null {
  return codec.decode(bytes, frameStart) as OegMessage | null;
}

/**
 * A whole frame, its length included. An absent field is null; an absent set, which has no null, is 0. Throws, naming
 * the field, on a value that does not fit.
 */
export function encodeMessage<Name extends keyof OegMessages>(
  name: Name,
  fields: PartialFields<OegMessages[Name]>,
  version = OEG_SCHEMA.version,
): Buffer {
  return codec.encode(name, fields, version);
}

/** The template's name for a code: `enumName('OrderSide_enum', 1)` is `Buy`. */
export function enumName(enumTypeName: string, code: number | string | null): string | undefined {
  return codec.enumName(enumTypeName, code);
}
