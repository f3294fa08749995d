import { type AvroReader, Int64 } from '@tickbridge/events';
import type { Column } from '../columns';
import { Dictionary } from './dictionary';

const FIRST_SLOTS = 1024;
const wide = new Int64();
const dictionaryFor = ({ kind }: Column): Dictionary => new Dictionary(kind === 'string' ? 4 : 0);

/**
 * One row group's values of a column that has no children. Each slot has Parquet's two levels: how much of the path is
 * there, and which list it goes on with. Only a slot whose whole path is there has a value.
 */
export class Leaf {
  slots = 0;
  count = 0;
  definitions = new Uint8Array(FIRST_SLOTS);
  repetitions = new Uint8Array(FIRST_SLOTS);
  /** Two words for a long. A text is its place in the dictionary, and so is a double. */
  values = new Int32Array(2 * FIRST_SLOTS);
  dictionary: Dictionary;

  constructor(
    readonly column: Column,
    readonly path: string[],
    /** The definition level of a value. */
    readonly present: number,
    /** How many lists it is in. */
    readonly depth: number,
  ) {
    this.dictionary = dictionaryFor(column);
  }

  clear(): void {
    this.slots = this.count = 0;
    this.dictionary.clear();
  }

  /** Also gives back the memory that it has grown to. */
  reset(): void {
    this.slots = this.count = 0;
    this.definitions = new Uint8Array(FIRST_SLOTS);
    this.repetitions = new Uint8Array(FIRST_SLOTS);
    this.values = new Int32Array(2 * FIRST_SLOTS);
    this.dictionary = dictionaryFor(this.column);
  }

  slot(repetition: number, definition: number): void {
    if (this.slots === this.definitions.length) this.grow();
    this.repetitions[this.slots] = repetition;
    this.definitions[this.slots++] = definition;
  }

  int(repetition: number, value: number): void {
    this.slot(repetition, this.present);
    this.values[this.count++] = value;
  }

  long(repetition: number, high: number, low: number): void {
    this.slot(repetition, this.present);
    this.values[2 * this.count] = low;
    this.values[2 * this.count++ + 1] = high;
  }

  readLong(repetition: number, reader: AvroReader): void {
    reader.long(wide);
    this.long(repetition, wide.high, wide.low);
  }

  /** `view` is of the reader's bytes. */
  readText(repetition: number, reader: AvroReader, view: DataView): void {
    const length = reader.int();
    this.int(repetition, this.dictionary.placeOf(view, reader.position, length));
    reader.position += length;
  }

  private grow(): void {
    const { definitions, repetitions, values } = this;
    (this.definitions = new Uint8Array(2 * definitions.length)).set(definitions);
    (this.repetitions = new Uint8Array(2 * repetitions.length)).set(repetitions);
    (this.values = new Int32Array(2 * values.length)).set(values);
  }
}

/** By path, with dots between its names, and in the file's order. */
export function leavesOf(columns: readonly Column[]): Map<string, Leaf> {
  const leaves = new Map<string, Leaf>();
  const visit = (column: Column, parent: string[], level: number, depth: number): void => {
    const path = [...parent, column.name];
    if (column.children === undefined) leaves.set(path.join('.'), new Leaf(column, path, level + 1, depth));
    for (const child of column.children ?? []) {
      if (column.kind === 'list') visit(child, [...path, 'list'], level + 2, depth + 1);
      else visit(child, path, level + 1, depth);
    }
  };
  for (const column of columns) visit(column, [], 0, 0);
  return leaves;
}
