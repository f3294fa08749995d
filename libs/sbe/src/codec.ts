import { checkedNumber } from './codegen/checked-values';
import { compileDecoder } from './codegen/decoder';
import type { Decoder, Fields } from './codegen/decoder';
import { compileEncoder } from './codegen/encoder';
import type { Encoder } from './codegen/encoder';
import { compileFrameChecker } from './codegen/frame-checker';
import type { FrameChecker } from './codegen/frame-checker';
import { FRAME } from './layout';
import type { MessageLayout, Schema } from './layout';

export interface Message {
  templateId: number;
  name: string;
  version: number;
  fields: Fields;
}

export interface CodecOptions {
  /** The version whose fields and groups every sound frame holds. Without it, a frame need only add up. */
  baseVersion?: number;
  /** Decodes 64-bit integers to decimal strings rather than bigints, ready for `JSON.stringify`. */
  longsAsText?: boolean;
}

/** Decoders and encoders are compiled on first use: a channel carries few of a schema's messages. */
interface Compiled {
  layout: MessageLayout;
  decoder?: Decoder;
  encoders: Map<number, Encoder>;
}

/** Reads, checks and writes the frames of one schema. */
export class Codec {
  readonly frameFault: FrameChecker;
  private readonly byId = new Map<number, Compiled>();
  private readonly byName = new Map<string, Compiled>();

  constructor(
    readonly schema: Schema,
    private readonly options: CodecOptions = {},
  ) {
    this.frameFault = compileFrameChecker(schema, options.baseVersion);
    for (const layout of schema.messages) {
      const compiled: Compiled = { layout, encoders: new Map() };
      this.byId.set(layout.templateId, compiled);
      this.byName.set(layout.name, compiled);
    }
  }

  /**
   * Null for a frame that is none of this schema's messages. It never throws or reads past the frame, but gives only
   * the whole fields and entries of a damaged one: ask `frameFault` first.
   */
  decode(bytes: Buffer, start: number): Message | null {
    if (start + FRAME.block > bytes.length) return null;
    const end = Math.min(start + bytes.readUInt16LE(start + FRAME.length), bytes.length);
    const templateId = bytes.readUInt16LE(start + FRAME.templateId);
    const compiled = this.byId.get(templateId);
    if (!compiled || end < start + FRAME.block) return null;
    if (bytes.readUInt16LE(start + FRAME.schemaId) !== this.schema.id) return null;
    const version = bytes.readUInt16LE(start + FRAME.version);
    compiled.decoder ??= compileDecoder(compiled.layout, this.options.longsAsText ?? false);
    return { templateId, name: compiled.layout.name, version, fields: compiled.decoder(bytes, start, end, version) };
  }

  /** A whole frame, its length included. Throws, naming the field, on a value that does not fit. */
  encode(name: string, fields: object, version = this.schema.version): Buffer {
    const compiled = this.byName.get(name);
    if (!compiled) throw new RangeError(`the schema has no message named ${name}`);
    let encoder = compiled.encoders.get(version);
    if (!encoder) {
      checkedNumber(version, compiled.layout.since, 0xffff, `the version of ${name}`);
      encoder = compileEncoder(this.schema, compiled.layout, version);
      compiled.encoders.set(version, encoder);
    }
    return encoder(fields);
  }

  enumName(type: string, code: number | bigint | string | null): string | undefined {
    const { enums } = this.schema;
    const key = String(code);
    return Object.hasOwn(enums, type) && Object.hasOwn(enums[type], key) ? enums[type][key] : undefined;
  }
}
