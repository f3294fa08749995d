import type { Quirk } from '../quirks';
import { Random } from '../random';

export interface Instrument {
  /** The exchange's number for it. */
  symbol: number;
  kind: 'SHARE' | 'CONTRACT' | 'FUTURE' | 'OPTION' | 'STRATEGY' | 'INDEX';
  /** Null for a contract and a strategy. */
  isin: string | null;
  mnemonic: string;
  name: string;
  mic: string;
  priceDecimals: number;
  /** The price step, and the last close before the first day, in units of 10^-priceDecimals. */
  tick: bigint;
  close: bigint;
  /** Whether the public sees its single orders, or only its levels. */
  byOrder: boolean;
  /** Whether its prices are in hundredths of its currency. */
  pence?: boolean;
  /** Whether it is listed only during a day. */
  intraday?: boolean;
  contract?: Instrument;
  /** Whether this contract's instruments are options, all calls, and not futures. */
  ofOptions?: boolean;
  strike?: bigint;
  /** Days since 1970. */
  expiry?: number;
  /** A strategy buys one of the first and sells one of the second. */
  legs?: readonly [Instrument, Instrument];
}

export interface Universe {
  /** Those that have a book. */
  traded: Instrument[];
  contracts: Instrument[];
  index: Instrument;
}

const SYLLABLES = ['ba', 'ce', 'do', 'fi', 'gu', 'ka', 'le', 'mo', 'ni', 'pu', 'ra', 'se', 'to', 'vi', 'xu', 'zo'];
const TRADES = ['Energie', 'Marine', 'Holding', 'Télécom', 'Chimie', 'Logistics', 'Mining', '& Fils'];
const FIRST_SHARE = 1_000_001;
const CONTRACT = 2_000_000;
const INDEX = 3_000_000;
/** Beyond 2^31, as real derivatives are. */
const FIRST_FUTURE = 4_000_000_001;
const FIRST_OPTION = 4_000_000_101;

export const currencyOf = ({ pence }: Instrument): string => (pence ? 'GBP' : 'EUR');
/** The decimals that put a price in the instrument's currency. */
export const currencyDecimals = ({ priceDecimals, pence }: Instrument): number => priceDecimals + (pence ? 2 : 0);

/** With the check digit of ISO 6166. No country has the code ZZ, so no real security has one of these. */
function isinOf(symbol: number): string {
  const body = `ZZ${String(symbol % 1e9).padStart(8, '0')}${Math.floor(symbol / 1e9)}`;
  const digits = [...[...body].map((letter) => parseInt(letter, 36)).join('')].reverse().map(Number);
  const sum = digits.reduce((total, digit, at) => total + (at % 2 ? digit : 2 * digit - (digit > 4 ? 9 : 0)), 0);
  return body + ((10 - (sum % 10)) % 10);
}

function share(number: number, random: Random): Instrument {
  // Odd factors visit every name and mnemonic once before any repeats.
  const name = [0, 4, 8, 12].map((shift) => SYLLABLES[((number * 40_503 + 0x9a75) >> shift) & 15]).join('');
  const code = (number * 7919) % 26 ** 4;
  const letters = [3, 2, 1, 0].map((power) => String.fromCharCode(65 + (Math.floor(code / 26 ** power) % 26)));
  const priceDecimals = number % 3 === 2 ? 7 : 4;
  const tick = 10n ** BigInt(priceDecimals - 2);
  return {
    symbol: FIRST_SHARE + number,
    kind: 'SHARE',
    isin: isinOf(FIRST_SHARE + number),
    mnemonic: `Z${letters.join('')}`,
    name: `${name[0].toUpperCase()}${name.slice(1)} ${TRADES[number % TRADES.length]}`,
    mic: 'XPAR',
    priceDecimals,
    tick,
    close: tick * BigInt(random.between(2000, 60_000)),
    byOrder: number % 4 !== 3,
  };
}

/** The third Friday of the month that lies `months` after the month of `day`. */
function expiryOf(day: number, months: number): number {
  const date = new Date(day * 86_400_000);
  const first = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months));
  return first.getTime() / 86_400_000 + ((12 - first.getUTCDay()) % 7) + 14;
}

/** Three calls, of which the first expires on `lastDay`, and two spreads that are listed during a day. */
function options(futures: Instrument, lastDay: number): Instrument[] {
  const names = { mnemonic: 'ZOPT', name: 'Zenith Index Option' };
  const contract = { ...futures, ...names, symbol: CONTRACT + 1, ofOptions: true, priceDecimals: 3, close: 20_000n };
  const calls = [0, 1, 2].map((place): Instrument => ({
    ...contract,
    symbol: FIRST_OPTION + place,
    kind: 'OPTION',
    isin: isinOf(FIRST_OPTION + place),
    close: contract.close - BigInt(place * 500),
    contract,
    strike: BigInt(7000 + 50 * place) * 1000n,
    expiry: place === 0 ? lastDay : expiryOf(lastDay, 3),
  }));
  const spreads = [1, 2].map((place): Instrument => {
    const legs = [calls[place], calls[3 - place]] as const;
    const spread = { symbol: FIRST_OPTION + 2 + place, isin: null, close: legs[0].close - legs[1].close, legs };
    return { ...legs[0], ...spread, kind: 'STRATEGY', strike: undefined, intraday: true };
  });
  return [...calls, ...spreads];
}

/**
 * `count` books: a share, a share with two listings, two futures and their spread, then more shares. The seed sets
 * prices alone, so that one standing-data file serves every seed.
 */
export function inventInstruments(
  count: number,
  seed: number,
  firstDay: number,
  { quirks = [], days = 1 }: { quirks?: readonly Quirk[]; days?: number } = {},
): Universe {
  const random = new Random(seed, 'instruments');
  const scale = { mic: 'XMON', priceDecimals: 2, tick: 50n, byOrder: false };
  const close = 50n * BigInt(random.between(12_000, 16_000));
  const names = { isin: null, mnemonic: 'ZFUT', name: 'Zenith Index Future' };
  const contract: Instrument = { ...scale, ...names, symbol: CONTRACT, kind: 'CONTRACT', close };
  const [near, far] = [0, 1].map((place): Instrument => ({
    ...contract,
    symbol: FIRST_FUTURE + place,
    kind: 'FUTURE',
    isin: isinOf(FIRST_FUTURE + place),
    close: close + BigInt(place * 200),
    contract,
    expiry: expiryOf(firstDay, 13 + 3 * place),
  }));
  // It closed a few ticks below zero, so that its book has prices of both signs.
  const spread: Instrument = {
    ...near,
    symbol: FIRST_FUTURE + 2,
    kind: 'STRATEGY',
    isin: null,
    close: near.close - far.close,
    legs: [near, far],
  };
  const [single, dual] = [share(0, random), share(1, random)];
  if (quirks.includes('pence')) single.pence = true;
  const traded = [single, dual, { ...dual, symbol: FIRST_SHARE - 1, mic: 'XAMS' }, near, far, spread].slice(0, count);
  for (let number = 2; traded.length < count; number++) traded.push(share(number, random));
  if (quirks.includes('options')) traded.push(...options(contract, firstDay + days - 1));
  const index: Instrument = {
    ...scale,
    symbol: INDEX,
    kind: 'INDEX',
    isin: isinOf(INDEX),
    mnemonic: 'ZEN1',
    name: 'Zenith Index',
    mic: 'XPAR',
    tick: 1n,
    close,
  };
  return { traded, contracts: [...new Set(traded.flatMap((each) => each.contract ?? []))], index };
}
