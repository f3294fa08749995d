/** How one field lies on the wire. `Value` only types what it decodes to. */
export interface Format<Value> {
  readonly size: number;
  /** Null for a filler. */
  readonly read: ((bytes: Buffer, at: number) => Value | null) | null;
  write(bytes: Buffer, at: number, value: Value): void;
}

type Formats = Record<string, Format<number> | Format<bigint> | Format<string>>;
type ValueOf<F> = F extends Format<infer Value> ? Value : never;
export type Value = number | bigint | string | null;
/** A field is null where the message ends before it, and a text also where it starts with a NUL. */
export type Fields<F extends Formats = Formats> = {
  [Name in keyof F as Name extends `filler${string}` ? never : Name]: ValueOf<F[Name]> | null;
};

/** Fields in their order on the wire. Every offset, decoder and encoder comes from one of these. */
export class Layout<F extends Formats = Formats> {
  /** From the start of the packet for a header or a packet's only body, and otherwise from the message's. */
  readonly at = {} as Record<keyof F, number>;
  readonly size: number;
  private readonly placed: { name: string; at: number; format: Format<NonNullable<Value>> }[] = [];

  constructor(
    readonly type: number,
    readonly formats: F,
    start: number,
  ) {
    let at = start;
    for (const [name, format] of Object.entries(formats)) {
      this.at[name as keyof F] = at;
      this.placed.push({ name, at, format: format as Format<NonNullable<Value>> });
      at += format.size;
    }
    this.size = at;
  }

  /** How many bytes it takes to hold this field. */
  through(name: keyof F): number {
    return this.at[name] + this.formats[name].size;
  }

  decode(bytes: Buffer, start: number, end: number): Fields<F> {
    const fields: Record<string, Value> = {};
    for (const { name, at, format } of this.placed) {
      if (format.read !== null) fields[name] = start + at + format.size <= end ? format.read(bytes, start + at) : null;
    }
    return fields as Fields<F>;
  }

  /** Leaves a field that is not given as it is. Throws for a value that does not fit. */
  encodeInto(bytes: Buffer, fields: Partial<Fields<F>>): Buffer {
    for (const { name, at, format } of this.placed) {
      const value = (fields as Record<string, Value | undefined>)[name];
      if (value != null) format.write(bytes, at, value);
    }
    return bytes;
  }
}

function integer(size: number, signed: boolean): Format<number> {
  return {
    size,
    read: (bytes, at) => (signed ? bytes.readIntBE(at, size) : bytes.readUIntBE(at, size)),
    write: (bytes, at, value) => (signed ? bytes.writeIntBE(value, at, size) : bytes.writeUIntBE(value, at, size)),
  };
}

export const u8 = integer(1, false);
export const u16 = integer(2, false);
export const u32 = integer(4, false);
export const i32 = integer(4, true);
export const u64: Format<bigint> = {
  size: 8,
  read: (bytes, at) => bytes.readBigUInt64BE(at),
  write: (bytes, at, value) => bytes.writeBigUInt64BE(value, at),
};

const SPACE = 0x20;

/** It ends at its first NUL. Bytes above ASCII are read as Latin-1, which loses none. */
export function text(size: number, decode = (raw: Buffer): string => raw.toString('latin1')): Format<string> {
  return {
    size,
    read(bytes, at) {
      let end = at;
      while (end < at + size && bytes[end] !== 0) end++;
      if (end === at) return null;
      while (end > at && bytes[end - 1] === SPACE) end--;
      return decode(bytes.subarray(at, end));
    },
    write(bytes, at, value) {
      if (value.length > size) throw new RangeError(`"${value}" does not fit ${size} bytes`);
      bytes.write(value, at, 'latin1');
    },
  };
}

export const char = text(1);

/** Texts side by side, each with its own end. It is read as one, with each padded by spaces. */
export function textList(count: number, size: number): Format<string> {
  const entry = text(size);
  return {
    ...text(count * size),
    read(bytes, at) {
      const entries = Array.from({ length: count }, (_, place) => entry.read?.(bytes, at + place * size) ?? null);
      if (entries.every((each) => each === null)) return null;
      return entries
        .map((each) => (each ?? '').padEnd(size))
        .join('')
        .trimEnd();
    },
  };
}

export function arabic(size: number): Format<string> {
  return text(size, (raw) => new TextDecoder('iso-8859-6').decode(raw));
}

export function filler(size: number): Format<number> {
  return { size, read: null, write: () => undefined };
}

/** What opens every message. The size leaves itself out. */
export const FRAME = new Layout(0, { size: u16, type: u16 }, 0);

export function message<F extends Formats>(type: number, formats: F): Layout<F> {
  return new Layout(type, formats, FRAME.size);
}
