import { setImmediate } from 'node:timers/promises';
import { formatDecimal } from '@tickbridge/client';
import type { Strategy } from '../api/from-events';
import { Refusal } from '../api/refusal';
import type { Instrument, Matches } from '../api/shapes';
import type { Limits } from '../limits';

/** Letters that Unicode does not decompose, most of them Oslo's. */
const PLAIN: Record<string, string> = { ø: 'o', æ: 'ae', œ: 'oe', ß: 'ss', ð: 'd', đ: 'd', þ: 'th', ł: 'l', ı: 'i' };
/** A share comes before the thousands of warrants and options that bear its name. */
const KINDS = ['EQUITY', 'ETF', 'FUTURE', 'INDEX', 'FUND', 'BOND', 'RIGHT', 'STRATEGY', 'OPTION', 'WARRANT'];
const MAX_WORDS = 8;
/** A search looks at this many instruments, which takes a few milliseconds, before the streams get a turn. */
export const SCANNED_A_TURN = 8192;

interface Entry {
  instrument: Instrument;
  /** Each field folded, with a bar on either side. */
  text: string;
  kind: number;
  /** The trading day on which it was last listed. */
  day: string;
}

interface Hit {
  entry: Entry;
  rank: number;
}

/** Lower case without accents, and one space for each run of anything but letters and digits. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’ʼ]/gu, '')
    .replace(/[øæœßðđþłı]/g, (letter) => PLAIN[letter])
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

/** The instruments, for searching. Searches scan them one after another, so there is no index to keep up. */
export class Catalogue {
  /** When an instrument was first turned away. */
  fullSince: number | null = null;
  private readonly entries = new Map<string, Entry>();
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

  /** Those that hold every word. A whole field ranks first, then a field's start, then the starts of words. */
  async search(query: string, limit: number): Promise<Matches> {
    if (this.searches >= this.limits.searches) throw new Refusal('limit', `${this.searches} searches are waiting`);
    this.searches++;
    const matches = this.lastSearch.then(() => this.scan(query, limit));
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
    this.fullSince = null;
    return true;
  }

  private async scan(query: string, limit: number): Promise<Matches> {
    const phrase = fold(query);
    if (phrase === '' && query.trim() !== '') return { total: 0, instruments: [] };
    const words = phrase.split(' ', MAX_WORDS);
    const [field, fieldStart, wordStarts] = [`| ${phrase} |`, `| ${phrase}`, words.map((word) => ` ${word}`)];
    const today = new Date().toISOString().slice(0, 10);
    const closeness = (text: string): number => {
      if (phrase === '' || text.includes(field)) return 0;
      if (text.includes(fieldStart)) return 1;
      return wordStarts.every((start) => text.includes(start)) ? 2 : 3;
    };
    const best: Hit[] = [];
    let [total, scanned] = [0, 0];
    for (const entry of this.entries.values()) {
      if (scanned++ % SCANNED_A_TURN === 0) await setImmediate();
      if (!words.every((word) => entry.text.includes(word))) continue;
      total++;
      const { expiry } = entry.instrument;
      const expired = expiry !== null && expiry < today.slice(0, expiry.length);
      const hit = { entry, rank: (closeness(entry.text) * 2 + Number(expired)) * (KINDS.length + 1) + entry.kind };
      if (best.length === limit && !precedes(hit, best[limit - 1])) continue;
      best.splice(best.findLastIndex((other) => precedes(other, hit)) + 1, 0, hit);
      if (best.length > limit) best.pop();
    }
    return { total, instruments: best.map(({ entry }) => entry.instrument) };
  }

  private index(instrument: Instrument, day: string): void {
    const { instrumentId, isin, mnemonic, name, mic, expiry, optionType, strike, strikeDecimals } = instrument;
    const names = [instrumentId, isin, mnemonic, name].map((field) => fold(field ?? ''));
    const terms = [mic, expiry, optionType, strike && formatDecimal(BigInt(strike), strikeDecimals)];
    const text = ['', ...names, `+ ${fold(terms.join(' '))}`].join(' | ');
    const kind = KINDS.indexOf(instrument.kind ?? '');
    this.entries.set(instrumentId, { instrument, text, kind: kind < 0 ? KINDS.length : kind, day });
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

function precedes(a: Hit, b: Hit): boolean {
  if (a.rank !== b.rank) return a.rank < b.rank;
  const [first, second] = [a.entry.instrument, b.entry.instrument];
  if (first.expiry !== second.expiry) return (first.expiry ?? '') < (second.expiry ?? '');
  if (first.name !== second.name) return (first.name ?? '') < (second.name ?? '');
  return first.instrumentId < second.instrumentId;
}
