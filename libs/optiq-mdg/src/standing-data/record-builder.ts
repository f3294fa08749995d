import type { Scalar } from '@tickbridge/sbe';
import { MDG_SCHEMA } from '../wire/codec';
import type { MdgMessage } from '../wire/generated/messages';
import { Fault, quoted } from './errors';
import type { Meaning, RecordShape } from './record-shapes';
import { absent, type FieldReader } from './values';

/** Known values in one record, its groups included. */
export const MAX_RECORD_VALUES = 10_000;

/** An element with no element inside it, or an attribute. */
interface Leaf {
  readonly name: string;
  readonly meaning: Meaning;
  readonly text: string;
  readonly line: number;
  /** A number for each element that it is inside, outermost first, from below the record's own. */
  readonly path: readonly number[];
}

/** A wrong one of these would misplace or misprice an instrument, so a fault in it stops the load. */
const ESSENTIAL = /^eMM$|symbolIndex$|Decimals$|^currencyCoefficient$|CurrencyIndicator$/i;

type Values = Record<string, Scalar>;

/** Collects one record's values, at whatever depth they lie, and makes its message. */
export class RecordBuilder {
  private readonly leaves: Leaf[] = [];
  /** The elements that hold an entry of the group. Undefined stands for the record's own. */
  private readonly holders = new Set<number | undefined>();

  constructor(
    readonly shape: RecordShape,
    readonly element: string,
    readonly line: number,
    /** Told of a value that is left out. */
    private readonly onOdd: (name: string, fault: Fault) => void,
    private readonly onUnknown?: (name: string) => void,
  ) {}

  add(name: string, plain: string, text: string, line: number, path: readonly number[]): void {
    if (text === '') return;
    const meaning = this.shape.meanings.get(plain);
    if (meaning === undefined) return this.onUnknown?.(name);
    if (meaning.groupField?.name === this.shape.groupKey) this.holders.add(path.at(-1));
    if (this.leaves.push({ name, meaning, text, line, path }) > MAX_RECORD_VALUES) {
      throw new Fault(`<${this.element}> has more than ${MAX_RECORD_VALUES} values`, this.line);
    }
  }

  /** One message, or for a strategy one for each mechanism, as on the feed. */
  build(): MdgMessage[] {
    const { message, group, groupKey, blankEntry } = this.shape;
    const { holders } = this;
    const entries = new Map<number | undefined, Leaf[]>();
    const [block, mechanisms]: Leaf[][] = [[], []];
    for (const leaf of this.leaves) {
      const { field, groupField, plain } = leaf.meaning;
      const holder = groupField && leaf.path.findLast((element) => holders.has(element));
      if (groupField !== undefined && holders.has(holder)) {
        if (!entries.get(holder)?.push(leaf)) entries.set(holder, [leaf]);
      } else if (field !== undefined) (plain === 'emm' ? mechanisms : block).push(leaf);
      else if (groupKey !== 'eMM') throw new Fault(`<${leaf.name}> is in a leg with no <LegSymbolIndex>`, leaf.line);
    }
    const groupEntries: Values[] = [];
    for (const leaves of entries.values()) this.addEntries(groupEntries, leaves, blankEntry);
    return (mechanisms.length === 0 ? [block] : mechanisms.map((mechanism) => [...block, mechanism])).map((leaves) => {
      const values = this.blockValues(leaves);
      if (values.symbolIndex === null) throw new Fault(`<${this.element}> has no <SymbolIndex>`, this.line);
      (values as Record<string, unknown>)[group.name] = groupEntries;
      return {
        name: message.name,
        templateId: message.templateId,
        version: MDG_SCHEMA.version,
        fields: values,
      } as unknown as MdgMessage;
    });
  }

  /** Entries may follow each other in one element, with nothing around each: a repeated field then starts the next. */
  private addEntries(entries: Values[], leaves: readonly Leaf[], blank: Values): void {
    let given: FieldReader[] = [];
    for (const leaf of leaves) {
      const field = leaf.meaning.groupField as FieldReader;
      if (given.includes(field)) given = [];
      if (given.push(field) === 1) entries.push({ ...blank });
      entries[entries.length - 1][field.name] = this.valueOf(field, leaf);
    }
  }

  /** The shallowest wins: a deeper one of the same name describes something else, such as the underlying. */
  private blockValues(leaves: Leaf[]): Values {
    const values: Values = { ...this.shape.blank };
    const chosen = new Array<Leaf | undefined>(this.shape.message.fields.length);
    if (leaves.some(({ path }) => path.length > 0)) leaves.sort((a, b) => a.path.length - b.path.length);
    for (const leaf of leaves) {
      const field = leaf.meaning.field as FieldReader;
      const first = chosen[field.index];
      if (first === undefined) {
        chosen[field.index] = leaf;
        values[field.name] = this.valueOf(field, leaf);
      } else if (
        first.path.length === leaf.path.length &&
        first.meaning === leaf.meaning &&
        this.valueOf(field, leaf) !== values[field.name]
      ) {
        const cause = `is ${quoted(leaf.text)} here but ${quoted(first.text)} on line ${first.line}`;
        values[field.name] = this.leaveOut(field, new Fault(`<${leaf.name}> ${cause}`, leaf.line));
      }
    }
    return values;
  }

  private valueOf(field: FieldReader, leaf: Leaf): Scalar {
    try {
      return field.read(leaf.text);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return this.leaveOut(field, new Fault(`<${leaf.name}>: ${error.message}`, leaf.line));
    }
  }

  private leaveOut(field: FieldReader, fault: Fault): Scalar {
    if (ESSENTIAL.test(field.name)) throw fault;
    this.onOdd(field.name, fault);
    return absent(field.layout);
  }
}
