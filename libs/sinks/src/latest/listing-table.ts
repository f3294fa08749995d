import { Listing } from './listing';

const FIRST_SLOTS = 1024;

/** Finds a listing by the bytes of its key, so that no event costs a string. Open addressing, at most half full. */
export class ListingTable {
  readonly all: Listing[] = [];
  /** Each listing's key, a character a byte. */
  private readonly keys: string[] = [];
  private readonly hashes: number[] = [];
  /** A listing's place in `all`, plus one. */
  private slots = new Int32Array(FIRST_SLOTS);

  /** The listing whose id lies in `bytes` from `start` to `end`; made if it is new. */
  obtain(bytes: Buffer, start: number, end: number, emm: number): Listing {
    const hash = hashOf(bytes, start, end, emm);
    const slot = this.slotOf(hash, bytes, start, end, emm);
    if (this.slots[slot] !== 0) return this.all[this.slots[slot] - 1];
    const listing = new Listing(bytes.toString('utf8', start, end), emm);
    this.keys.push(bytes.toString('latin1', start, end));
    this.hashes.push(hash);
    this.slots[slot] = this.all.push(listing);
    if (2 * this.all.length > this.slots.length) this.rehash(2 * this.slots.length);
    return listing;
  }

  find(instrumentId: string, emm: number): Listing | undefined {
    const bytes = Buffer.from(instrumentId);
    return this.findAt(bytes, 0, bytes.length, emm);
  }

  findAt(bytes: Buffer, start: number, end: number, emm: number): Listing | undefined {
    const place = this.slots[this.slotOf(hashOf(bytes, start, end, emm), bytes, start, end, emm)];
    return place === 0 ? undefined : this.all[place - 1];
  }

  /** Removes the listings that fail the test. */
  retain(keeps: (listing: Listing) => boolean): void {
    const { all, keys, hashes } = this;
    let kept = 0;
    all.forEach((listing, place) => {
      if (!keeps(listing)) return;
      all[kept] = listing;
      keys[kept] = keys[place];
      hashes[kept++] = hashes[place];
    });
    all.length = keys.length = hashes.length = kept;
    this.rehash(this.slots.length);
  }

  /** The slot that holds the key, or the empty one where it belongs. */
  private slotOf(hash: number, bytes: Buffer, start: number, end: number, emm: number): number {
    const mask = this.slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const place = this.slots[slot] - 1;
      if (place < 0) return slot;
      if (this.hashes[place] === hash && this.all[place].emm === emm && spells(this.keys[place], bytes, start, end)) {
        return slot;
      }
    }
  }

  private rehash(slots: number): void {
    this.slots = new Int32Array(slots);
    const mask = this.slots.length - 1;
    this.hashes.forEach((hash, place) => {
      let slot = hash & mask;
      while (this.slots[slot] !== 0) slot = (slot + 1) & mask;
      this.slots[slot] = place + 1;
    });
  }
}

/** FNV-1a, with its high bits folded down, since ids differ mostly in their last digits. */
function hashOf(bytes: Buffer, start: number, end: number, emm: number): number {
  let hash = 0x811c9dc5 ^ emm;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash ^ (hash >>> 15);
}

function spells(key: string, bytes: Buffer, start: number, end: number): boolean {
  if (key.length !== end - start) return false;
  for (let i = 0; i < key.length; i++) if (key.charCodeAt(i) !== bytes[start + i]) return false;
  return true;
}
