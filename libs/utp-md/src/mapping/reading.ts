import { formatDay, MILLIS_PER_DAY, parseDay } from '@tickbridge/events';
import type { Value } from '../wire/layout';
import { PRICE_DECIMALS, rescale } from '../wire/prices';
import { millisOfDigits } from '../wire/times';

type Name<Fields, Type> = { [N in keyof Fields]: Fields[N] extends Type | null ? N : never }[keyof Fields] & string;

export interface Extra {
  name: string;
  value: string;
}

/** Is told what a message holds that cannot be mapped. */
export interface Oddities {
  unfit(name: string): void;
  unknownCode(field: string, code: number | string): void;
}

/** These are in every event's envelope. */
const ENVELOPE_FIELDS = ['symbolIndex', 'sourceTime', 'sourceTimeMicroSecs'];

/** One message being mapped. Whatever no method has turned into a field's value is left for `extras`, so none is lost. */
export class Reading<Fields = Record<string, Value>> {
  private readonly used = new Set<string>(ENVELOPE_FIELDS);
  /** Fields that a value in the extras still needs. */
  private readonly needed = new Set<string>();

  constructor(
    readonly fields: Fields,
    readonly tradingDay: number,
    /** Those of the message's instrument. */
    readonly priceDecimals: number | null,
    private readonly oddities: Oddities,
  ) {}

  take<N extends keyof Fields & string>(name: N): Fields[N] {
    this.used.add(name);
    return this.fields[name];
  }

  text(name: Name<Fields, string>): string | null {
    return (this.take(name) as string | null) || null;
  }

  /** A code's meaning. The code itself stays for the extras, unless it is taken too. */
  meaning<const Meaning>(
    name: keyof Fields & string,
    meanings: Readonly<Record<string, Meaning>>,
  ): Meaning | 'OTHER' | null {
    const code = String(this.fields[name] ?? '');
    if (code === '') return null;
    if (Object.hasOwn(meanings, code)) return meanings[code];
    this.oddities.unknownCode(name, code);
    return 'OTHER';
  }

  /** A character's code as the number that an event holds. */
  charCode(name: Name<Fields, string>): number | null {
    return this.text(name)?.charCodeAt(0) ?? null;
  }

  count(name: Name<Fields, number | bigint>): bigint | null {
    return this.convert(name, (value) => rescale(value as number | bigint, 0, 0));
  }

  /** Null, with the raw value left for the extras, where these decimals cannot hold it exactly. */
  scaled(
    name: Name<Fields, number | bigint>,
    scaleName: Name<Fields, number>,
    decimals = PRICE_DECIMALS,
  ): bigint | null {
    const scale = this.take(scaleName) as number | null;
    const result = this.convert(name, (value) =>
      scale === null ? null : rescale(value as number | bigint, scale, decimals),
    );
    if (result === null && this.fields[name] !== null) {
      this.needed.add(scaleName);
      if (scale !== null) this.oddities.unfit(name);
    }
    return result;
  }

  /** The same, where 0 says that there is none. */
  given(name: Name<Fields, number | bigint>, scaleName: Name<Fields, number>, decimals?: number): bigint | null {
    return this.scaled(name, scaleName, decimals) || null;
  }

  /** YYYYMMDD as days since 1970. */
  day(name: Name<Fields, string>): number | null {
    return this.convert(name, (value) => {
      const day = parseDay(String(value).replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'));
      return Number.isNaN(day) || formatDay(day) < '1970' || formatDay(day) > '2200' ? null : day;
    });
  }

  /** HHMMSS on a day, in nanoseconds. All zeros say that there is none. */
  time(name: Name<Fields, string>, day: number | null = this.tradingDay): bigint | null {
    return this.convert(name, (value) =>
      day !== null && Number(value) > 0 && /^([01]\d|2[0-3])[0-5]\d[0-5]\d$/.test(String(value))
        ? nanosOf(day, millisOfDigits(Number(value) * 1000))
        : null,
    );
  }

  /** Milliseconds into the trading day, in nanoseconds. 0 says that there is none. */
  millis(name: Name<Fields, number>): bigint | null {
    const millis = this.take(name) as number | null;
    return millis ? nanosOf(this.tradingDay, millis) : null;
  }

  /** Keeps a field for the extras though it has been read, as the scale code of a value that stays there. */
  keep(name: keyof Fields & string): void {
    this.needed.add(name);
  }

  /** Call last. */
  extras(): Extra[] {
    const extras: Extra[] = [];
    for (const [name, value] of Object.entries(this.fields as Record<string, Value>)) {
      if (value !== null && value !== '' && (!this.used.has(name) || this.needed.has(name)))
        extras.push({ name, value: String(value) });
    }
    return extras;
  }

  private convert<Result>(name: keyof Fields & string, read: (value: Value) => Result | null): Result | null {
    const value = this.fields[name] as Value;
    const result = value === null ? null : read(value);
    if (result !== null) this.used.add(name);
    return result;
  }
}

function nanosOf(day: number, millis: number): bigint {
  return BigInt(day * MILLIS_PER_DAY + millis) * 1_000_000n;
}
