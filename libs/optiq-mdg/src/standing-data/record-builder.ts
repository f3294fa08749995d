import type { FieldLayout, Scalar } from '@tickbridge/sbe';
import { MDG_SCHEMA } from '../wire/codec';
import type { MdgMessage } from '../wire/generated/messages';
import { Fault, quoted } from './errors';
import type { RecordShape } from './record-shapes';
import { absent, readValue } from './values';

/** Known values in one record, its groups included. */
export const MAX_RECORD_VALUES = 10_000;

/** An element with no element inside it, or an attribute. */
export interface Leaf {
  readonly name: string;
  readonly plain: string;
  readonly text: string;
  readonly line: number;
  /** A number for each element that it is inside, outermost first, from below the record's own. */
  readonly path: readonly number[];
}

/** A leaf with what its name means in the record's block, and in its group. */
interface KnownLeaf extends Leaf {
  readonly field: FieldLayout | undefined;
  readonly groupField: FieldLayout | undefined;
}

/** A wrong one of these would misplace or misprice an instrument, so a fault in it stops the load. */
const ESSENTIAL = /^eMM$|symbolIndex$|Decimals$|^currencyCoefficient$|CurrencyIndicator$/i;

type Values = Record<string, Scalar>;

/** Collects one record's values, at whatever depth they lie, and makes its message. */
export class RecordBuilder {
  private readonly leaves: KnownLeaf[] = [];

  constructor(
    readonly shape: RecordShape,
    readonly element: string,
    readonly line: number,
    /** Told of a value that is left out. */
    private readonly onOdd: (name: string, fault: Fault) => void,
    private readonly onUnknown?: (name: string) => void,
  ) {}

  add({ name, plain, text, line, path }: Leaf): void {
    if (text === '') return;
    const field = this.shape.fields.get(plain);
    const groupField = this.shape.groupFields.get(plain);
    if (field === undefined && groupField === undefined) return this.onUnknown?.(name);
    if (this.leaves.push({ name, plain, text, line, path, field, groupField }) > MAX_RECORD_VALUES) {
      throw new Fault(`<${this.element}> has more than ${MAX_RECORD_VALUES} values`, this.line);
    }
  }

  /** One message, or for a strategy one for each mechanism, as on the feed. */
  build(): MdgMessage[] {
    const { message, group, groupKey, blankEntry } = this.shape;
    const keyed = this.leaves.filter(({ groupField }) => groupField?.name === groupKey);
    const holders = new Set(keyed.map(({ path }) => path.at(-1)));
    const entries = new Map<number | undefined, Values[]>();
    const block: KnownLeaf[] = [];
    for (const leaf of this.leaves) {
      const { groupField: field } = leaf;
      const holder = field && leaf.path.findLast((element) => holders.has(element));
      if (field !== undefined && holders.has(holder)) addToEntries(entries, holder, field, this.valueOf(field, leaf));
      else if (leaf.field !== undefined) block.push(leaf);
      else if (groupKey !== 'eMM') throw new Fault(`<${leaf.name}> is in a leg with no <LegSymbolIndex>`, leaf.line);
    }
    const isMechanism = ({ plain }: Leaf): boolean => plain === 'emm';
    const mechanisms = block.filter(isMechanism);
    const rest = block.filter((leaf) => !isMechanism(leaf));
    const groupEntries = [...entries.values()].flat().map((entry) => Object.assign({}, blankEntry, entry));
    return (mechanisms.length === 0 ? [rest] : mechanisms.map((mechanism) => [...rest, mechanism])).map((leaves) => {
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

  /** The shallowest wins: a deeper one of the same name describes something else, such as the underlying. */
  private blockValues(leaves: readonly KnownLeaf[]): Values {
    const values: Values = Object.assign({}, this.shape.blank);
    const chosen = new Map<FieldLayout, Leaf>();
    for (const leaf of leaves.toSorted((a, b) => a.path.length - b.path.length)) {
      const { field } = leaf;
      if (field === undefined) continue;
      const first = chosen.get(field);
      if (first === undefined) {
        chosen.set(field, leaf);
        values[field.name] = this.valueOf(field, leaf);
      } else if (
        first.path.length === leaf.path.length &&
        first.plain === leaf.plain &&
        this.valueOf(field, leaf) !== values[field.name]
      ) {
        const cause = `is ${quoted(leaf.text)} here but ${quoted(first.text)} on line ${first.line}`;
        values[field.name] = this.leaveOut(field, new Fault(`<${leaf.name}> ${cause}`, leaf.line));
      }
    }
    return values;
  }

  private valueOf(field: FieldLayout, leaf: Leaf): Scalar {
    try {
      return readValue(field, leaf.text);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return this.leaveOut(field, new Fault(`<${leaf.name}>: ${error.message}`, leaf.line));
    }
  }

  private leaveOut(field: FieldLayout, fault: Fault): Scalar {
    if (ESSENTIAL.test(field.name)) throw fault;
    this.onOdd(field.name, fault);
    return absent(field);
  }
}

/** Entries may follow each other in one element, with nothing around each: a repeated field then starts the next. */
function addToEntries(
  entries: Map<number | undefined, Values[]>,
  holder: number | undefined,
  field: FieldLayout,
  value: Scalar,
): void {
  const list = entries.get(holder) ?? [{}];
  entries.set(holder, list);
  if (field.name in list[list.length - 1]) list.push({});
  list[list.length - 1][field.name] = value;
}
