import { type BatchCursor, spanOf } from '@tickbridge/events';
import { IntMap } from '@tickbridge/feed';
import { isOfBook, RIGHTS } from './rights';

/** Of a whole prefix, corrections included. */
export const MAX_SOURCE_ROWS = 2_000_000;
export const NO_ROW = -1;
export const NOBODY = -1;

/** A row's cells, after a channel for each right. */
const [EMM, SAME_HASH, BROKEN_OFF, WIDTH] = [RIGHTS, RIGHTS + 1, RIGHTS + 2, RIGHTS + 3];

/** A channel has lost its rights, at this offset of the log. Times are event times, in nanoseconds. */
export interface Revocation {
  readonly channel: number;
  readonly offset: number;
  /** Of its last committed trade. */
  readonly from: number;
  /** Trades up to this time stay its own. */
  readonly until: number;
}

type Key = Pick<BatchCursor, 'keyHash' | 'emm' | 'hasKey'>;

export function keyOf(id: string, emm: number): Key {
  return { keyHash: spanOf(id).keyHash, emm, hasKey: (other) => other === id };
}

/** Which channel holds each right on one trading day. A row is an instrument and EMM. */
export class DaySources {
  private readonly byHash = new IntMap<number>();
  private readonly ids: string[] = [];
  private cells = new Int32Array(WIDTH);
  /** By channel, a bit for each right that it has asked for, and not lost since. */
  private readonly held = new Map<number, number>();
  /** By cell, the channels that have lost it. */
  private readonly former = new Map<number, Revocation[]>();

  constructor(readonly day: number) {}

  get isFull(): boolean {
    return this.ids.length >= MAX_SOURCE_ROWS;
  }

  find(key: Key): number {
    const { cells, ids } = this;
    let row = this.byHash.get(key.keyHash) ?? NO_ROW;
    while (row !== NO_ROW && !(cells[row * WIDTH + EMM] === key.emm && key.hasKey(ids[row])))
      row = cells[row * WIDTH + SAME_HASH];
    return row;
  }

  holder(row: number, right: number): number {
    return row === NO_ROW ? NOBODY : this.cells[row * WIDTH + right];
  }

  /** The channel that has lost the right, but not for a trade as early as this. */
  formerHolder(row: number, right: number, eventTime: number): number {
    return this.former.get(row * WIDTH + right)?.find(({ until }) => eventTime <= until)?.channel ?? NOBODY;
  }

  revocationsOf(row: number, right: number): readonly Revocation[] {
    return this.former.get(row * WIDTH + right) ?? [];
  }

  /** A book that has lost its channel must be stated whole before any change. Each process keeps this for itself. */
  isBrokenOff(row: number, right: number): boolean {
    return row !== NO_ROW && (this.cells[row * WIDTH + BROKEN_OFF] & (1 << right)) !== 0;
  }

  mend(row: number, rights: number): void {
    this.cells[row * WIDTH + BROKEN_OFF] &= ~rights;
  }

  holds(channel: number, rights: number): boolean {
    return ((this.held.get(channel) ?? 0) & rights) !== 0;
  }

  /** Gives the channel those of the rights that are free, and the books that a channel of its own group has. */
  claim(id: string, emm: number, rights: number, channel: number, isSibling: (holder: number) => boolean): void {
    const key = keyOf(id, emm);
    this.held.set(channel, (this.held.get(channel) ?? 0) | rights);
    let row = this.find(key);
    if (row === NO_ROW && this.isFull) return;
    if (row === NO_ROW) row = this.add(id, key);
    for (let right = 0; right < RIGHTS; right++) {
      if ((rights & (1 << right)) === 0) continue;
      const holder = this.holder(row, right);
      if (holder === NOBODY || (isOfBook(right) && isSibling(holder))) this.cells[row * WIDTH + right] = channel;
    }
  }

  revoke(revocation: Revocation, rights: number): void {
    const { channel } = revocation;
    this.held.set(channel, (this.held.get(channel) ?? 0) & ~rights);
    const alone = [revocation];
    for (let row = 0; row < this.ids.length; row++) {
      for (let right = 0, cell = row * WIDTH; right < RIGHTS; right++, cell++) {
        if (this.cells[cell] !== channel || (rights & (1 << right)) === 0) continue;
        this.cells[cell] = NOBODY;
        if (isOfBook(right)) this.cells[row * WIDTH + BROKEN_OFF] |= 1 << right;
        else this.former.set(cell, this.former.get(cell)?.concat(alone) ?? alone);
      }
    }
  }

  private add(id: string, { keyHash, emm }: Key): number {
    const row = this.ids.push(id) - 1;
    const start = row * WIDTH;
    if (start === this.cells.length) {
      const cells = new Int32Array(2 * start);
      cells.set(this.cells);
      this.cells = cells;
    }
    this.cells.fill(NOBODY, start, start + RIGHTS);
    this.cells[start + EMM] = emm;
    this.cells[start + SAME_HASH] = this.byHash.get(keyHash) ?? NO_ROW;
    return this.byHash.set(keyHash, row);
  }
}
