import { formatDecimal } from '@tickbridge/client';
import type { Strategy } from '../api/from-events';
import { Refusal } from '../api/refusal';
import type { Instrument, Matches } from '../api/shapes';
import type { Limits } from '../limits';
import { Family, type Member, searchAmong } from './search';

interface Entry extends Member {
  family: Family;
  /** The trading day on which it was last listed. */
  day: string;
}

/** The instruments, for searching. Searches take turns. */
export class Catalogue {
  /** When an instrument was first turned away. */
  fullSince: number | null = null;
  private readonly entries = new Map<string, Entry>();
  private readonly families = new Map<string, Family>();
  /** By a leg that has yet to come, the strategies to be named again when it does. */
  private readonly awaiting = new Map<string, Map<string, [Instrument, string, Strategy]>>();
  /** No entry was last listed before this day. */
  private oldestDay = '';
  private searches = 0;
  private lastSearch: Promise<unknown> = Promise.resolve();

  constructor(private readonly limits: Pick<Limits, 'instruments' | 'searches'>) {}

  get size(): number {
    return this.entries.size;
  }

  get(instrumentId: string): Instrument | null {
    return this.entries.get(instrumentId)?.instrument ?? null;
  }

  set(instrument: Instrument, day: string, strategy?: Strategy): void {
    const { instrumentId } = instrument;
    if (this.size >= this.limits.instruments && !this.entries.has(instrumentId) && !this.makeRoom(day)) {
      this.fullSince ??= Date.now();
      return;
    }
    if (day < this.oldestDay) this.oldestDay = day;
    this.index(strategy ? { ...instrument, name: this.nameStrategy(instrument, day, strategy) } : instrument, day);
    const strategies = this.awaiting.get(instrumentId)?.values() ?? [];
    this.awaiting.delete(instrumentId);
    for (const each of strategies) this.set(...each);
  }

  async search(query: string, limit: number): Promise<Matches> {
    if (this.searches >= this.limits.searches) throw new Refusal('limit', `${this.searches} searches are waiting`);
    this.searches++;
    const matches = this.lastSearch.then(() => searchAmong(this.families.values(), query, limit));
    this.lastSearch = Promise.allSettled([matches]).then(() => this.searches--);
    return matches;
  }

  /** Forgets the instruments that have gone unlisted for longest, unless they are as recent as the newcomer. */
  private makeRoom(day: string): boolean {
    if (day <= this.oldestDay) return false;
    this.oldestDay = day;
    for (const entry of this.entries.values()) if (entry.day < this.oldestDay) this.oldestDay = entry.day;
    if (this.oldestDay === day) return false;
    for (const [id, entry] of this.entries) if (entry.day === this.oldestDay) this.entries.delete(id);
    for (const family of this.families.values()) {
      this.thin(family, ({ instrument }) => this.entries.has(instrument.instrumentId));
    }
    this.fullSince = null;
    return true;
  }

  private index(given: Instrument, day: string): void {
    const key = Family.keyOf(given);
    let family = this.families.get(key);
    if (family === undefined) this.families.set(key, (family = new Family(given)));
    const { instrument, text } = family.admit(given);
    const old = this.entries.get(given.instrumentId);
    if (old?.family === family) return void Object.assign(old, { instrument, text, day });
    if (old !== undefined) this.thin(old.family, (member) => member !== old);
    const entry = { instrument, text, family, day };
    family.members.push(entry);
    this.entries.set(given.instrumentId, entry);
  }

  private thin(family: Family, stays: (member: Member) => boolean): void {
    family.members = family.members.filter(stays);
    if (family.members.length === 0) this.families.delete(Family.keyOf(family.first));
  }

  /** The exchange gives a strategy its contract's name, and the expiry of its first leg. */
  private nameStrategy(instrument: Instrument, day: string, strategy: Strategy): string {
    const legs = strategy.legs.map(({ instrumentId, side, ratio }) => {
      const leg = this.get(instrumentId ?? '');
      if (leg === null && instrumentId !== null) {
        const waiting = this.awaiting.get(instrumentId) ?? new Map<string, [Instrument, string, Strategy]>();
        this.awaiting.set(instrumentId, waiting.set(instrument.instrumentId, [instrument, day, strategy]));
      }
      const strike = leg?.strike && formatDecimal(BigInt(leg.strike), leg.strikeDecimals);
      const terms = [leg?.name !== instrument.name && leg?.name, leg?.expiry, strike, leg?.optionType];
      const what = terms.filter(Boolean).join(' ') || instrumentId;
      return [side?.toLowerCase(), ratio !== null && ratio !== 1 && `${ratio} ×`, what].filter(Boolean).join(' ');
    });
    const type = (strategy.strategyType ?? 'STRATEGY').toLowerCase().replaceAll('_', ' ');
    return `${instrument.name ?? ''} ${type}: ${legs.join(', ')}`.trimStart();
  }
}
