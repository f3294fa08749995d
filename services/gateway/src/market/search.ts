import { setImmediate } from 'node:timers/promises';
import { formatDecimal } from '@tickbridge/client';
import type { Instrument, Matches } from '../api/shapes';

/** Letters that Unicode does not decompose, most of them Oslo's. */
const PLAIN: Record<string, string> = { ø: 'o', æ: 'ae', œ: 'oe', ß: 'ss', ð: 'd', đ: 'd', þ: 'th', ł: 'l', ı: 'i' };
/** A share comes before the thousands of warrants and options that bear its name. */
const KINDS = ['EQUITY', 'ETF', 'FUTURE', 'INDEX', 'FUND', 'BOND', 'RIGHT', 'STRATEGY', 'OPTION', 'WARRANT'];
const MAX_WORDS = 8;
/** A search looks at this many families and instruments, in a millisecond or two, before the streams get a turn. */
export const SCANNED_A_TURN = 8192;
/** How a text holds the query, the best first. */
const [WHOLE_FIELD, FIELD_START, WORD_STARTS, ANYWHERE] = [0, 1, 2, 3];

/** Most of a market is options that differ only in id, ISIN and strike. What they share is kept and searched once. */
export class Family {
  members: Member[] = [];
  /** The `lettersOf` all that its members' texts have ever held. */
  letters = 0;
  /** Each field folded, with a bar on either side. */
  readonly text: string;
  readonly kind: number;

  constructor(readonly first: Instrument) {
    const { mnemonic, name, mic, expiry, optionType, kind } = first;
    this.text = textOf([mnemonic, name], [mic, expiry, optionType].join(' '));
    this.kind = KINDS.includes(kind ?? '') ? KINDS.indexOf(kind ?? '') : KINDS.length;
  }

  static keyOf({ mnemonic, name, mic, currency, kind, expiry, optionType, contractId }: Instrument): string {
    return JSON.stringify([mnemonic, name, mic, currency, kind, expiry, optionType, contractId]);
  }

  /** Returns the part that is the instrument's own. */
  admit({ instrumentId, isin, strike, strikeDecimals }: Instrument): Pick<Member, 'instrument' | 'text'> {
    const text = textOf([instrumentId, isin], strike === null ? '' : formatDecimal(BigInt(strike), strikeDecimals));
    this.letters |= lettersOf(text);
    return { instrument: { ...this.first, instrumentId, isin, strike, strikeDecimals }, text };
  }
}

export interface Member {
  instrument: Instrument;
  text: string;
}

interface Hit {
  instrument: Instrument;
  rank: number;
}

/** Lower case without accents, and one space for each run of anything but letters and digits. */
function fold(text: string): string {
  if (/^[a-z\d]*$/i.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’ʼ]/gu, '')
    .replace(/[øæœßðđþłı]/g, (letter) => PLAIN[letter])
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

function textOf(names: (string | null)[], terms: string): string {
  return ['', ...names.map((name) => fold(name ?? '')), `+ ${fold(terms)}`].join(' | ');
}

/** A bit for each letter. No text holds a word that has a bit which it lacks. */
function lettersOf(text: string): number {
  let letters = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x61 && code <= 0x7a) letters |= 1 << (code - 0x61);
  }
  return letters;
}

/** Those that hold every word. A whole field ranks first, then a field's start, then the starts of words. */
export async function searchAmong(families: Iterable<Family>, query: string, limit: number): Promise<Matches> {
  const phrase = fold(query);
  if (phrase === '' && query.trim() !== '') return { total: 0, instruments: [] };
  const search = new Search(phrase, limit);
  let left = 0;
  for (const family of families) {
    for (let from = 0, { members } = family; from < members.length; from += SCANNED_A_TURN) {
      if (left <= 0) left = await setImmediate(SCANNED_A_TURN);
      left -= search.take(family, members, from, Math.min(members.length, from + SCANNED_A_TURN));
    }
  }
  return { total: search.total, instruments: search.best.map(({ instrument }) => instrument) };
}

/** A set of the query's words is a number, with a bit for each. */
class Search {
  total = 0;
  readonly best: Hit[] = [];
  private readonly words: string[];
  private readonly starts: string[];
  private readonly letters: number[];
  private readonly field: string;
  private readonly fieldStart: string;
  private readonly phraseLetters: number;
  private readonly today = new Date().toISOString().slice(0, 10);

  constructor(
    private readonly phrase: string,
    private readonly limit: number,
  ) {
    this.words = phrase.split(' ', MAX_WORDS);
    this.starts = this.words.map((word) => ` ${word}`);
    this.letters = this.words.map(lettersOf);
    [this.field, this.fieldStart] = [`| ${phrase} |`, `| ${phrase}`];
    this.phraseLetters = lettersOf(phrase);
  }

  /** Returns how many texts it has looked at. */
  take({ text, letters, first, kind }: Family, members: Member[], from: number, to: number): number {
    const { words, starts, best, limit } = this;
    let lacking = 0;
    for (let at = 0; at < words.length; at++) {
      if (text.includes(words[at])) continue;
      if ((this.letters[at] & ~letters) !== 0) return 1;
      lacking |= 1 << at;
    }
    const [shared, mayBeOwn] = [this.fieldIn(text), (this.phraseLetters & ~letters) === 0];
    const expired = first.expiry !== null && first.expiry < this.today.slice(0, first.expiry.length);
    const standing = (expired ? KINDS.length + 1 : 0) + kind;
    const bestRank = rankOf(mayBeOwn ? WHOLE_FIELD : Math.min(shared, WORD_STARTS), standing);
    const isOutranked = best.length === limit && familyOrder(bestRank, first, best[limit - 1]) > 0;
    if (isOutranked && lacking === 0) {
      this.total += to - from;
      return 1;
    }
    const unstarted = isOutranked ? 0 : absentFrom(text, starts, -1);
    for (let at = from; at < to; at++) {
      const member = members[at];
      if (absentFrom(member.text, words, lacking) !== 0) continue;
      this.total++;
      if (isOutranked) continue;
      let closeness = mayBeOwn ? Math.min(shared, this.fieldIn(member.text)) : shared;
      if (closeness === ANYWHERE && absentFrom(member.text, starts, unstarted) === 0) closeness = WORD_STARTS;
      this.keep(rankOf(closeness, standing), member.instrument);
    }
    return 1 + to - from;
  }

  private fieldIn(text: string): number {
    if (this.phrase === '') return WHOLE_FIELD;
    return !text.includes(this.fieldStart) ? ANYWHERE : text.includes(this.field) ? WHOLE_FIELD : FIELD_START;
  }

  private keep(rank: number, instrument: Instrument): void {
    const { best, limit } = this;
    let place = best.length;
    for (; place > 0; place--) {
      const other = best[place - 1];
      if ((familyOrder(rank, instrument, other) || order(instrument.instrumentId, other.instrument.instrumentId)) > 0)
        break;
    }
    if (place === limit) return;
    best.splice(place, 0, { instrument, rank });
    if (best.length > limit) best.pop();
  }
}

function absentFrom(text: string, words: string[], among: number): number {
  let absent = 0;
  for (let at = 0; at < words.length; at++) if ((among >> at) & 1 && !text.includes(words[at])) absent |= 1 << at;
  return absent;
}

function rankOf(closeness: number, standing: number): number {
  return closeness * 2 * (KINDS.length + 1) + standing;
}

function familyOrder(rank: number, { expiry, name }: Instrument, other: Hit): number {
  return rank - other.rank || order(expiry, other.instrument.expiry) || order(name, other.instrument.name);
}

function order(a: string | null, b: string | null): number {
  return a === b ? 0 : (a ?? '') < (b ?? '') ? -1 : 1;
}
