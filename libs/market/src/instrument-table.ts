import { IntMap } from '@tickbridge/feed';
import { Instrument } from './instrument';
import type { Limits } from './limits';

/** Nearly every id is a source and an unsigned 32-bit number, and is filed under that number alone. */
const NUMBERED = /^(\w+):(0|[1-9]\d{0,9})$/;

/** What a venue knows of instruments, which are far more than those that the channels carry. */
export interface StandingData {
  /** An instrument is new to the table, and may need its scale. */
  introduce?(instrument: Instrument): void;
  /** Frees what has been delisted, unless it is in use. An instrument whose `usedDay` it sets to `today` stays. */
  forgetDelisted(today: number, isInUse: (instrument: Instrument | null) => boolean): void;
}

/** The instruments that are being heard of, in the order in which they first were. */
export class InstrumentTable {
  all: Instrument[] = [];
  readonly standingData: StandingData[] = [];
  private readonly byId = new Map<string, Instrument>();
  private readonly byNumber = new Map<string, IntMap<Instrument>>();
  /** How many of `all` have been through `takeUndefined`. */
  private taken = 0;

  constructor(private readonly limits: Limits) {}

  find(id: string): Instrument | null {
    const parts = partsOf(id);
    return (parts === null ? this.byId.get(id) : this.byNumber.get(parts[0])?.get(parts[1] | 0)) ?? null;
  }

  get(id: string): Instrument {
    const parts = partsOf(id);
    if (parts !== null) return this.numbered(...parts);
    const instrument = this.byId.get(id) ?? this.add(id);
    if (instrument.isKept) this.byId.set(id, instrument);
    return instrument;
  }

  numbered(source: string, number: number): Instrument {
    const known = this.numberedBy(source);
    const instrument = known.get(number | 0) ?? this.add(`${source}:${number >>> 0}`);
    return instrument.isKept ? known.set(number | 0, instrument) : instrument;
  }

  numberedBy(source: string): IntMap<Instrument> {
    let known = this.byNumber.get(source);
    if (known === undefined) this.byNumber.set(source, (known = new IntMap()));
    return known;
  }

  /** Those that are new since the last call, and have no standing data. */
  takeUndefined(): Instrument[] {
    const fresh = this.all.slice(this.taken);
    this.taken = this.all.length;
    return fresh.filter(({ isDefined }) => !isDefined);
  }

  /** Keeps what was used on the last trading day, or has a book or a status. Returns where `place` in `all` now is. */
  forgetUnused(today: number, place: number): number {
    const { all } = this;
    const lastDay = all.reduce((last, { usedDay }) => (usedDay > last && usedDay < today ? usedDay : last), 0);
    const isInUse = (each: Instrument | null): boolean =>
      each !== null && (each.usedDay >= lastDay || each.listings.length > 0);
    for (const venue of this.standingData) venue.forgetDelisted(today, isInUse);
    const stays = (each: Instrument): boolean => isInUse(each) || each.dropOutdatedStatuses();
    for (const [id, each] of this.byId) if (!stays(each)) this.byId.delete(id);
    for (const known of this.byNumber.values()) known.keepOnly(stays);
    this.all = all.filter(stays);
    this.taken = all.slice(0, this.taken).filter(stays).length;
    this.limits.beginDay();
    return all.slice(0, place).filter(stays).length;
  }

  private add(id: string): Instrument {
    const instrument = new Instrument(id);
    instrument.isKept = this.limits.allow('instruments', this.all.length + 1);
    for (const venue of this.standingData) venue.introduce?.(instrument);
    if (instrument.isKept) this.all.push(instrument);
    return instrument;
  }
}

function partsOf(id: string): [source: string, number: number] | null {
  const parts = NUMBERED.exec(id);
  return parts === null || Number(parts[2]) >= 2 ** 32 ? null : [parts[1], Number(parts[2])];
}
