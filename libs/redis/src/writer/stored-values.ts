import { parseDay } from '@tickbridge/events';
import { type Listed, listedMember } from '../instrument-order';
import type { Keys } from './keys';

type Names = { isin?: unknown; mnemonic?: unknown; kind?: unknown; productCode?: unknown };

/** What the publisher reads back from a value in Redis. */
export interface Stored {
  readonly channel: number;
  /** In days since 1970. */
  readonly tradingDay: number;
  readonly expiry: number | null;
  readonly offset: number;
  /** The sets that name an instrument with this standing data. */
  readonly nameKeys: string[];
  /** Its member of the list of instruments, if it is standing data. */
  readonly listed: string | undefined;
}

/** Null for none, and for a value that someone else spoiled, which must not stop us from replacing it. */
export function readStored(text: string | null, keys: Keys): Stored | null {
  if (text === null) return null;
  try {
    const json = JSON.parse(text) as Record<string, unknown> & Names & { position?: { offset: string } };
    const tradingDay = parseDay(json.tradingDay as string);
    if (!Number.isInteger(tradingDay)) return null;
    return {
      channel: Number(json.channel),
      tradingDay,
      expiry: typeof json.expiry === 'string' ? parseDay(json.expiry) : null,
      offset: Number(json.position?.offset),
      nameKeys: nameKeysOf(json, keys),
      listed:
        'strike' in json ? listedMember({ ...json, expiry: json.expiry ?? json.expiryMonth } as Listed) : undefined,
    };
  } catch {
    return null;
  }
}

export function nameKeysOf(instrument: Names, keys: Keys): string[] {
  const nameKeys: string[] = [];
  for (const kind of ['isin', 'mnemonic', 'contract'] as const) {
    const name = kind === 'contract' ? instrument.kind === 'CONTRACT' && instrument.productCode : instrument[kind];
    // A brace would change the key's slot on a cluster.
    if (typeof name === 'string' && /^[^{}]+$/.test(name)) nameKeys.push(keys.name(kind, name));
  }
  return nameKeys;
}

/** The term in a channel's `alive`, if a replay set it. */
export function replayTermOf(alive: string | null): number | null {
  const term = /^\{"live":false,.*"term":(\d+)/.exec(alive ?? '')?.[1];
  return term === undefined ? null : Number(term);
}
