/** The name of every key under one prefix. The braces keep an instrument's keys in one slot of a cluster. */
export class Keys {
  /** Every listing and instrument, scored by the last day on which it is kept. */
  readonly lastDays: string;
  /** Every instrument, in the order of `instrument-order.ts`. */
  readonly instruments: string;

  constructor(readonly prefix: string) {
    this.lastDays = `${prefix}:last-days`;
    this.instruments = `${prefix}:instruments`;
  }

  listing(kind: 'book' | 'top' | 'bbo' | 'trade' | 'status' | 'quote', instrumentId: string, emm: number): string {
    return `${this.prefix}:${kind}:{${instrumentId}}:${emm}`;
  }

  instrument(kind: 'instrument' | 'emms', instrumentId: string): string {
    return `${this.prefix}:${kind}:{${instrumentId}}`;
  }

  name(kind: 'isin' | 'mnemonic' | 'contract', name: string): string {
    return `${this.prefix}:${kind}:${name}`;
  }

  channel(kind: 'alive' | 'books' | 'term', channel: number): string {
    return `${this.prefix}:${kind}:${channel}`;
  }

  /** The pattern of every channel's `alive`. */
  get everyAlive(): string {
    return `${this.prefix}:alive:*`;
  }

  /** The last term that was drawn to win a channel back. */
  get lastTerm(): string {
    return `${this.prefix}:last-term`;
  }

  /** How far the instruments topic is known to be in Redis. */
  get bookmark(): string {
    return `${this.prefix}:standing-data`;
  }
}

/** How the publisher's own sets name a listing. */
export function memberOf(instrumentId: string, emm: number): string {
  return `${instrumentId}:${emm}`;
}

export function parseMember(member: string): { instrumentId: string; emm: number } {
  const colon = member.lastIndexOf(':');
  return { instrumentId: member.slice(0, colon), emm: Number(member.slice(colon + 1)) };
}

/** The part of a key that a cluster hashes. */
export function hashTagOf(key: string): string {
  return /^[^{]*\{([^}]+)\}/.exec(key)?.[1] ?? key;
}
