import { FRAME } from '@tickbridge/sbe';

const VERSION = 999;
const UNKNOWN_TEMPLATE = 1999;
const NEW_FIELD = Buffer.from([1, 2, 3, 4]);

/** A message as a later edition might send it (§4.4): with one more field at the end of its block. */
export function inNewerVersion(message: Buffer): Buffer {
  const blockLength = message.readUInt16LE(FRAME.blockLength);
  const end = FRAME.block + blockLength;
  const newer = Buffer.concat([message.subarray(0, end), NEW_FIELD, message.subarray(end)]);
  newer.writeUInt16LE(newer.length, 0);
  newer.writeUInt16LE(blockLength + NEW_FIELD.length, FRAME.blockLength);
  newer.writeUInt16LE(VERSION, FRAME.version);
  return newer;
}

/** A message of a kind that only the later edition has, made from the body of another. */
export function asUnknownMessage(message: Buffer): Buffer {
  const unknown = Buffer.from(message);
  unknown.writeUInt16LE(UNKNOWN_TEMPLATE, FRAME.templateId);
  return unknown;
}
