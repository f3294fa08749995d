import { IntMap } from '@tickbridge/feed';
import { DailyLists, type InstrumentRecord, type Scale } from '@tickbridge/market';
import { symbolIndexOf } from '../subjects';
import type { Definition } from './definition';
import { PackedRecords, type RecordPlace } from './packed-records';
import { isCurrent, SharedTerms, type Terms } from './terms';

/** Contracts that are kept unpacked. */
const CONTRACTS_AT_HAND = 5000;
const NONE: readonly never[] = [];

/** One symbol index. Only contracts and their members, which a contract may publish again, have a record. */
export interface Entry extends RecordPlace {
  readonly symbolIndex: number;
  contract: number | null;
  /** As its own message gave them, or else its record on the topic. */
  terms: Terms;
  legs: readonly (number | null)[] | null;
  /** Kept by `StatusMapper`: the contract's status that it has last been given in each mechanism. */
  inherited: readonly { readonly emm: number }[];
}

/** The standing data that the process knows, in about 200 bytes an instrument. */
export class Catalogue {
  private readonly entries = new IntMap<Entry>();
  private readonly families = new Map<number, Entry[]>();
  private readonly shared = new SharedTerms();
  private readonly records = new PackedRecords();
  private readonly contracts = new Map<number, Definition>();

  get size(): number {
    return this.entries.size;
  }

  get(symbolIndex: number | null): Entry | undefined {
    return symbolIndex === null ? undefined : (this.entries.get(symbolIndex | 0) ?? undefined);
  }

  prefetch(symbolIndex: number): number {
    return this.entries.prefetch(symbolIndex | 0);
  }

  put(symbolIndex: number, own: Definition, day: number, from: Terms['from']): Entry {
    const legs = own.legs?.map(({ instrumentId }) => symbolIndexOf(instrumentId ?? null)) ?? [];
    const entry = this.enter(symbolIndex, own.contractId ?? null, this.shared.of(own, own, day, from), legs);
    if (hasRecord(entry)) this.records.keep(entry, own);
    return entry;
  }

  putRecord(symbolIndex: number, record: InstrumentRecord): Entry {
    const { fields } = record;
    const legs: (number | null)[] = [];
    while (fields.legs.next()) legs.push(symbolIndexOf(fields.legs.instrumentId));
    const entry = this.enter(symbolIndex, fields.contractId, this.termsOf(record), legs);
    if (hasRecord(entry)) this.records.keepEncoded(entry, record.bytes, record.start);
    return entry;
  }

  termsOf({ envelope, fields }: InstrumentRecord): Terms {
    return this.shared.of(fields, envelope, envelope.tradingDay, 'log');
  }

  /** All that a contract, or a member of one, has said of itself. */
  definition(entry: Entry | undefined): Definition | undefined {
    if (entry?.terms.role !== 'contract') return entry && this.records.read(entry);
    const { contracts } = this;
    const definition = contracts.get(entry.symbolIndex) ?? this.records.read(entry);
    if (contracts.size >= CONTRACTS_AT_HAND) contracts.clear();
    if (definition !== undefined) contracts.set(entry.symbolIndex, definition);
    return definition;
  }

  /** A contract's outrights and strategies, without those that expired before today. */
  members(contract: number, today: number): readonly Entry[] {
    return this.families.get(contract)?.filter(({ terms }) => isCurrent(terms, today)) ?? [];
  }

  /** Where an instrument's decimals and segment are: with its contract if that is known, else with itself. */
  terms(symbolIndex: number | null): Terms | undefined {
    const entry = this.get(symbolIndex);
    return entry && (this.get(entry.contract) ?? entry).terms;
  }

  /** Whether this is an instrument's last day. A strategy's is that of its first leg to expire. */
  expiresOn(symbolIndex: number, day: number): boolean {
    return [symbolIndex, ...(this.get(symbolIndex)?.legs ?? [])].some((each) => this.get(each)?.terms.lastDay === day);
  }

  tradesInBlocks(symbolIndex: number | null): boolean {
    return this.terms(symbolIndex)?.block === true;
  }

  /** One instrument can be quoted in money in one mechanism and in basis points in another. */
  priceNotation(symbolIndex: number | null, emm: number): Scale['priceNotation'] {
    const terms = this.terms(symbolIndex);
    if (terms === undefined) return null;
    for (const market of terms.markets) if (market.emm === emm) return market.priceNotation ?? terms.priceNotation;
    return terms.priceNotation;
  }

  /** Tells, by what is known now, whether an instrument has expired or has left its segment's list. */
  delisting(today: number): (terms: Terms, contract: number | null) => boolean {
    const lists = new DailyLists();
    const segmentOf = (terms: Terms, contract: number | null): number => (this.get(contract)?.terms ?? terms).segment;
    for (const { terms, contract } of this.entries.values()) lists.count(segmentOf(terms, contract), terms.day);
    // The exchange may list it again in spite of its date, so a weekend or a night does not expire it.
    const lastListed = lists.latestDay(today);
    return (terms, contract) => !isCurrent(terms, lastListed) || lists.hasLeft(segmentOf(terms, contract), terms.day);
  }

  /** Frees what has been delisted. A contract stays as long as any of its members. */
  forgetDelisted(today: number, isInUse: (symbolIndex: number) => boolean): void {
    const isDelisted = this.delisting(today);
    const gone = new Set<Entry>();
    for (const entry of this.entries.values())
      if (isDelisted(entry.terms, entry.contract) && !isInUse(entry.symbolIndex)) gone.add(entry);
    for (const [contract, family] of this.families) {
      const left = family.filter((member) => !gone.has(member));
      if (left.length > 0) this.families.set(contract, left);
      else this.families.delete(contract);
    }
    this.entries.keepOnly((entry) => !gone.has(entry) || this.families.has(entry.symbolIndex));
    this.contracts.clear();
  }

  private enter(symbolIndex: number, contractId: string | null, terms: Terms, legs: (number | null)[]): Entry {
    const named = symbolIndexOf(contractId);
    const contract = named === symbolIndex ? null : named;
    const entry =
      this.get(symbolIndex) ??
      // prettier-ignore
      this.entries.set(symbolIndex | 0, { symbolIndex, contract: null, terms, legs, inherited: NONE, page: null, start: 0, end: 0 });
    if (entry.contract !== contract) {
      const former = entry.contract === null ? undefined : this.families.get(entry.contract);
      former?.splice(former.indexOf(entry), 1);
      if (contract !== null && !this.families.get(contract)?.push(entry)) this.families.set(contract, [entry]);
    }
    if (entry.terms.role === 'contract') this.contracts.delete(symbolIndex);
    entry.contract = contract;
    entry.terms = terms;
    // A copy has no room to spare.
    entry.legs = legs.length === 0 ? null : legs.slice();
    entry.page = null;
    return entry;
  }
}

function hasRecord({ contract, terms }: Entry): boolean {
  return contract !== null || terms.role === 'contract';
}
