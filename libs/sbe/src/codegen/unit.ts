import type { FieldLayout } from '../layout';

/** Source that this library wrote. The class keeps a template's strings from being mistaken for it. */
export class Code {
  constructor(readonly source: string) {}
}

/** Builds source from numbers and other source. It takes no strings, so nothing a template says can be run. */
export function js(parts: TemplateStringsArray, ...values: (number | bigint | Code | Code[])[]): Code {
  return new Code(parts.reduce((source, part, index) => source + render(values[index - 1]) + part));
}

function render(value: unknown): string {
  if (value instanceof Code) return value.source;
  if (Array.isArray(value)) return value.map(render).join('\n');
  if (typeof value === 'bigint') return `${value}n`;
  if (Number.isSafeInteger(value)) return String(value);
  throw new TypeError(`only whole numbers can become code, not this ${typeof value}`);
}

/** One generated function. Names, messages and functions reach it as constants that it closes over. */
export class Unit {
  private readonly constants = new Map<unknown, number>();

  constant(value: unknown): Code {
    const index = this.constants.get(value) ?? this.constants.size;
    this.constants.set(value, index);
    return js`c${index}`;
  }

  /** An object literal's key. A computed one makes every object of the literal several times slower to build. */
  key(name: string): Code {
    return /^[a-z][a-z0-9_]*$/i.test(name) ? new Code(name) : js`[${this.constant(name)}]`;
  }

  compile<T>(expression: Code): T {
    const declarations = [...this.constants.values()].map((index) => js`const c${index} = constants[${index}];`);
    const { source } = js`'use strict'; ${declarations} return ${expression};`;
    return new Function('constants', source)([...this.constants.keys()]) as T;
  }
}

/** Reads a u8 or u16 from `bytes`. */
export function readLength(size: number, at: Code): Code {
  return size === 1 ? js`bytes[${at}]` : js`(bytes[${at}] | (bytes[${at} + 1] << 8))`;
}

/** A value as the field is decoded: a bigint for 64 bits, otherwise a number. */
export function literal(field: FieldLayout, value: bigint): number | bigint {
  return field.size === 8 ? value : Number(value);
}
