import { ValueFault } from '@tickbridge/files/csv';

export type FileKind = 'REF' | 'SUM' | 'TRADE' | 'BBO' | 'FOB';

/** What we know of one kind of file. Any column that is not `mapped` travels in its event's `extras`. */
export interface Format {
  readonly kind: FileKind;
  readonly recordTypes: readonly string[];
  /** A descriptor with any of these is of this kind. */
  readonly telltales: readonly string[];
  readonly required: readonly string[];
  /** Columns that a field holds whole. */
  readonly mapped: readonly string[];
  /** Columns that go to `extras`, by how their text is made the same in every re-saved form. */
  readonly carried: Readonly<Partial<Record<CarriedAs, readonly string[]>>>;
}

export type CarriedAs = 'text' | 'code' | 'number' | 'date' | 'time';

export interface CarriedColumn {
  readonly name: string;
  readonly at: number;
  readonly as: CarriedAs;
}

/** Names are compared by their letters and digits alone, in any case. */
export function columnKey(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

/** Where one descriptor puts each column. Places count from after the record type. */
export class Layout {
  /** Whether the descriptor starts with a cell for the record type. */
  readonly typed: boolean;
  readonly width: number;
  readonly carried: CarriedColumn[] = [];
  private readonly places = new Map<string, number>();
  private readonly turns: { name: string; place: number }[] = [];

  constructor(
    readonly format: Format,
    descriptor: readonly string[],
  ) {
    this.typed = ['d', 'recordtype'].includes(columnKey(descriptor[0]));
    if (!this.typed && descriptor.some((name) => columnKey(name) === 'd')) {
      throw new ValueFault('the column of record types, headed D, must be the first');
    }
    const names = descriptor.slice(this.typed ? 1 : 0).map((name) => name.trim());
    this.width = names.findLastIndex((name) => name !== '') + 1;
    const known = new Map<string, { name: string; as: CarriedAs | null }>();
    for (const name of format.mapped) known.set(columnKey(name), { name, as: null });
    for (const [as, list] of Object.entries(format.carried)) {
      for (const name of list) known.set(columnKey(name), { name, as: as as CarriedAs });
    }
    names.slice(0, this.width).forEach((written, at) => {
      const { name, as } = known.get(columnKey(written)) ?? { name: written || `Column${at + 1}`, as: 'text' };
      if (this.places.has(name)) throw new ValueFault(`the descriptor names ${name} twice`);
      this.places.set(name, at);
      if (as !== null) this.carried.push({ name, at, as });
    });
    const missing = format.required.filter((name) => !this.places.has(name));
    if (missing.length > 0) throw new ValueFault(`the ${format.kind} descriptor lacks ${missing.join(', ')}`);
  }

  /** -1 if the file has no such column. */
  placeOf(name: string): number {
    return this.places.get(name) ?? -1;
  }

  /** The same, with no search: nearly every row is asked for the same columns in the same turn. */
  placeAtTurn(turn: number, name: string): number {
    if (turn >= this.turns.length || this.turns[turn].name !== name)
      this.turns[turn] = { name, place: this.placeOf(name) };
    return this.turns[turn].place;
  }
}
