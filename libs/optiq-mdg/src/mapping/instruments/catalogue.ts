import { IntMap } from '@tickbridge/feed';
import type { Scale } from '@tickbridge/market';
import { symbolIndexOf } from '../subjects';
import { type Definition, hasExpired } from './definition';

export interface Listing {
  readonly symbolIndex: number;
  /** What its own message said, without what it inherits. */
  readonly own: Definition;
  readonly contract: number | null;
  readonly day: number;
  /** `log`: read back from the instruments topic. */
  readonly from: 'feed' | 'file' | 'log';
  /** Whether it trades only in blocks. This and the next are asked for each trade, so they are kept at hand. */
  readonly block: boolean;
  /** Its price notation in every mechanism. Undefined where they differ. */
  readonly notation: Scale['priceNotation'] | undefined;
}

/** The standing data that the process knows: one entry a symbol index. */
export class Catalogue {
  private readonly listings = new IntMap<Listing>();
  private readonly families = new Map<number, Set<number>>();

  get(symbolIndex: number | null): Listing | undefined {
    return symbolIndex === null ? undefined : (this.listings.get(symbolIndex | 0) ?? undefined);
  }

  prefetch(symbolIndex: number): number {
    return this.listings.prefetch(symbolIndex | 0);
  }

  put(symbolIndex: number, definition: Definition, day: number, from: Listing['from']): Listing {
    const named = symbolIndexOf(definition.contractId ?? null);
    const contract = named === symbolIndex ? null : named;
    const former = this.get(symbolIndex)?.contract ?? null;
    if (former !== null && former !== contract) this.families.get(former)?.delete(symbolIndex);
    if (contract !== null)
      this.families.set(contract, (this.families.get(contract) ?? new Set<number>()).add(symbolIndex));
    // Only a contract's members are ever published a second time, so only their extras are worth the memory.
    const own = contract === null ? { ...definition, extras: [] } : definition;
    const main = own.priceNotation ?? null;
    const notation = own.markets.every(({ priceNotation }) => (priceNotation ?? main) === main) ? main : undefined;
    const listing = { symbolIndex, own, contract, day, from, block: own.segment === 'BLOCK', notation };
    return this.listings.set(symbolIndex | 0, listing);
  }

  /** A contract's outrights and strategies, without those that expired before today. */
  members(contract: number, today: number): Iterable<Listing> {
    const family = this.families.get(contract);
    return family === undefined ? [] : this.current(family, today);
  }

  /** Where an instrument's decimals and segment are: with its contract if that is known, else with itself. */
  terms(symbolIndex: number | null): Definition | undefined {
    return this.governing(symbolIndex)?.own;
  }

  /** Whether this is an instrument's last day. A strategy's is that of its first leg to expire. */
  expiresOn(symbolIndex: number, day: number): boolean {
    const own = this.get(symbolIndex)?.own;
    const legs = (own?.legs ?? []).map(({ instrumentId }) => this.get(symbolIndexOf(instrumentId ?? null))?.own);
    return [own, ...legs].some((each) => (each?.lastTradingDay ?? each?.expiry) === day);
  }

  tradesInBlocks(symbolIndex: number | null): boolean {
    return this.governing(symbolIndex)?.block === true;
  }

  /** One instrument can be quoted in money in one mechanism and in basis points in another. */
  priceNotation(symbolIndex: number | null, emm: number): Scale['priceNotation'] {
    const listing = this.governing(symbolIndex);
    if (listing === undefined) return null;
    if (listing.notation !== undefined) return listing.notation;
    const { markets, priceNotation } = listing.own;
    return markets.find((market) => market.emm === emm)?.priceNotation ?? priceNotation ?? null;
  }

  private *current(family: Set<number>, today: number): Generator<Listing> {
    for (const symbolIndex of family) {
      const listing = this.get(symbolIndex);
      if (listing !== undefined && isCurrent(listing, today)) yield listing;
    }
  }

  private governing(symbolIndex: number | null): Listing | undefined {
    const listing = this.get(symbolIndex);
    return listing === undefined ? undefined : (this.get(listing.contract) ?? listing);
  }
}

export function isCurrent({ own, day }: Listing, today: number): boolean {
  return day >= today || !hasExpired(own, today);
}
