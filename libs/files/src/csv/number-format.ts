import { type Decimal, parseDecimal } from '@tickbridge/events';
import { notA, quoted, ValueFault } from './value-fault';

export const MAX_DECIMALS = 18;

const PLAIN = /^(?<sign>[-+−]?)(?<whole>\d*)(?:(?<mark>[.,])(?<fraction>\d*))?(?:e(?<exponent>[-+]\d\d?))?$/i;
const GROUPED =
  /^(?<sign>[-+−]?)(?<whole>[1-9]\d{0,2}(?<group>[.,' \u00a0\u202f])\d{3}(?:\k<group>\d{3})*)(?:(?!\k<group>)(?<mark>[.,])(?<fraction>\d+))?$/;
/** Either a fraction or a thousand. */
const TWO_READINGS = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;
/** A cell of digits with a point or a comma. Between commas, only a point can be told. */
const MARKED_CELL = /(?<=[;\t|"] *)-?\d[\d' \u00a0\u202f]*[.,][\d.,]*\d(?= *[;\t|"\r\n])|(?<=,)-?\d+\.\d+(?=[,\r\n])/g;
/** So many numbers that show their format settle it. */
const ENOUGH = 200;

const MARK_NAMES: Record<string, string> = { '.': 'points', ',': 'commas' };
const otherMark = (mark: string): string => (mark === '.' ? ',' : '.');

/** How one file writes its numbers. The exchange has a decimal point; a re-saved file may have a comma, and thousands. */
export class NumberFormat {
  private mark = '.';
  private readonly seen: Record<string, number> = { '.': 0, ',': 0 };
  /** The marks that have been seen to part thousands. */
  private readonly groups = new Set<string>();

  get settled(): boolean {
    return this.seen['.'] + this.seen[','] >= ENOUGH;
  }

  /** Takes the file's text, before any of it is read. The commoner mark is the file's. */
  learn(text: string): void {
    if (!text.includes('.') && !text.includes(',')) return;
    for (const [cell] of text.matchAll(MARKED_CELL)) {
      if (this.settled) break;
      const parts = TWO_READINGS.test(cell) ? undefined : (PLAIN.exec(cell) ?? GROUPED.exec(cell))?.groups;
      if (parts === undefined) continue;
      this.seen[parts.mark ?? otherMark(parts.group)]++;
      this.groups.add(parts.group);
    }
    this.mark = this.seen[','] > this.seen['.'] ? ',' : '.';
  }

  /** With the fewest decimals that hold it, so that 5.0 and 5 are one value. */
  read(text: string): Decimal {
    const value = (this.mark === '.' ? parseDecimal(text) : null) ?? parseDecimal(this.withPoint(text));
    if (value !== null && value.decimals <= MAX_DECIMALS) return value;
    throw new ValueFault(`${quoted(text)} does not fit a 64-bit integer`);
  }

  private withPoint(text: string): string {
    const twoReadings = TWO_READINGS.test(text) && !text.includes(this.mark);
    if (twoReadings && !this.groups.has(otherMark(this.mark))) {
      throw new ValueFault(`${quoted(text)} may be a fraction or thousands: save it with a decimal point, ungrouped`);
    }
    const parts = ((twoReadings ? null : PLAIN.exec(text)) ?? GROUPED.exec(text))?.groups ?? {};
    const { sign, whole = '', group, mark = this.mark, fraction = '', exponent = 0 } = parts;
    const digits = whole.replace(/\D/g, '') + fraction;
    const decimals = fraction.length - Number(exponent);
    // An exponent that adds zeros stands for digits that a spreadsheet has dropped.
    if (digits === '' || decimals < 0) throw notA('a number', text);
    if (mark !== this.mark || group === this.mark) {
      throw new ValueFault(`${quoted(text)} is unlike the file's numbers, which have decimal ${MARK_NAMES[this.mark]}`);
    }
    const padded = digits.padStart(decimals, '0');
    const point = padded.length - decimals;
    return `${sign.replace('−', '-')}${padded.slice(0, point)}.${padded.slice(point)}`;
  }
}
