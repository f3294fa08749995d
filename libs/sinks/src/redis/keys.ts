/** The name of every key under one prefix. The braces keep an instrument's keys in one slot of a cluster. */
export class Keys {
  constructor(readonly prefix: string) {}

  listing(kind: 'book' | 'top' | 'bbo' | 'trade' | 'status', instrumentId: string, emm: number): string {
    return `${this.prefix}:${kind}:{${instrumentId}}:${emm}`;
  }

  instrument(kind: 'instrument' | 'emms', instrumentId: string): string {
    return `${this.prefix}:${kind}:{${instrumentId}}`;
  }

  name(kind: 'isin' | 'mnemonic', name: string): string {
    return `${this.prefix}:${kind}:${name}`;
  }

  channel(kind: 'alive' | 'books' | 'term', channel: number): string {
    return `${this.prefix}:${kind}:${channel}`;
  }
}

/** The part of a key that a cluster hashes. */
export function hashTagOf(key: string): string {
  return /^[^{]*\{([^}]+)\}/.exec(key)?.[1] ?? key;
}
