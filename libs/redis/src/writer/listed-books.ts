import { type FencedStore, MEMBERS_PER_SCAN } from './fenced-store';
import type { Keys } from './keys';

/**
 * The books that Redis listed on each channel when a pass claimed it. They are in its other indexes too, and to enter
 * them again would take a quarter of a takeover's writing. So that is left to each one's next change.
 */
export class ListedBooks {
  /** By channel and member, whether this pass has written the book. Null for a list that is of no further use. */
  private readonly channels = new Map<number, Map<string, boolean> | null>();
  private isTrusted = false;

  constructor(
    private readonly store: FencedStore,
    private readonly keys: Keys,
  ) {}

  /** The lists say nothing of other indexes where Redis may have lost keys, or on a cluster, where they land apart. */
  restart(isWhole: boolean): void {
    this.channels.clear();
    this.isTrusted = isWhole && this.store.keepsOrder;
  }

  /** Reads a claimed channel's list, once in a pass. */
  async read(channel: number): Promise<void> {
    if (!this.isTrusted || this.channels.has(channel)) return;
    const listed = new Map<string, boolean>();
    for await (const members of this.pages(channel)) for (const member of members) listed.set(member, false);
    // A Redis that has evicted, even before this leader's time, may have kept the list and lost the rest.
    const hasEvicted = (await this.store.info()).some(({ evicted_keys: count }) => Number(count) > 0);
    this.channels.set(channel, hasEvicted ? null : listed);
  }

  has(channel: number, member: string): boolean {
    return this.channels.get(channel)?.has(member) === true;
  }

  /** The same for a book that is being written. */
  take(channel: number, member: string): boolean {
    const isListed = this.has(channel, member);
    if (isListed) this.channels.get(channel)?.set(member, true);
    return isListed;
  }

  /** A channel's members, a page at a time, less any that have been taken. */
  async *others(channel: number): AsyncGenerator<string[]> {
    const listed = this.channels.get(channel);
    this.channels.set(channel, null);
    if (listed == null) return yield* this.pages(channel);
    const page: string[] = [];
    for (const [member, isTaken] of listed)
      if (!isTaken && page.push(member) === MEMBERS_PER_SCAN) yield page.splice(0);
    yield page;
  }

  private pages(channel: number): AsyncGenerator<string[]> {
    return this.store.members(this.keys.channel('books', channel));
  }
}
