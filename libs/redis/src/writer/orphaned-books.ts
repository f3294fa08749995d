import { NO_DAY } from './channel-watch';
import type { FencedStore } from './fenced-store';
import { type Keys, parseMember } from './keys';
import { replayTermOf } from './stored-values';
import type { Write } from './write-script';

/** What other runs have left in Redis. Nobody keeps their books up, so none may read as LIVE. */
export class OrphanedBooks {
  /** False until every key has been looked at once. */
  hasSearched = false;
  private lastTerm: string | null | undefined;
  private aliveKeys: AsyncGenerator<string[]> | null = null;

  constructor(
    private readonly store: FencedStore,
    private readonly keys: Keys,
  ) {}

  searchAgain(): void {
    this.hasSearched = false;
    this.aliveKeys = null;
  }

  /** The writes that mark a channel's books STALE, a page at a time. */
  async *disown(
    channel: number,
    keepClosedFrom: string,
    isOurs: (instrumentId: string, emm: number) => boolean = () => false,
    pages = this.store.members(this.keys.channel('books', channel)),
  ): AsyncGenerator<Write[]> {
    for await (const members of pages) {
      yield members.map(parseMember).flatMap(({ instrumentId, emm }) =>
        (isOurs(instrumentId, emm) ? [] : (['book', 'top'] as const)).map((kind): Write => {
          const key = this.keys.listing(kind, instrumentId, emm);
          return { channel, key, action: 'disown', value: keepClosedFrom, extra: channel };
        }),
      );
    }
  }

  /**
   * Looks through one page of keys for a replay on channels that are not ours, where no fence of ours would show it.
   * Returns the channels whose books it has withdrawn.
   */
  async expelReplays(isOurs: (channel: number) => boolean): Promise<number[]> {
    const page = await (this.aliveKeys ??= this.store.keysLike(this.keys.everyAlive)).next();
    if (page.done) {
      this.aliveKeys = null;
      this.hasSearched = true;
      return [];
    }
    const expelled: number[] = [];
    for (const key of page.value) {
      const channel = Number(key.slice(key.lastIndexOf(':') + 1));
      if (Number.isInteger(channel) && !isOurs(channel) && (await this.expel(channel, key))) expelled.push(channel);
    }
    return expelled;
  }

  /**
   * Whether any group has drawn a term since the last call, as it does on finding an outsider. A book's key names no
   * channel, so that one may have written over ours.
   */
  async hasOutsiderBeenMet(): Promise<boolean> {
    const before = this.lastTerm;
    this.lastTerm = await this.store.get(this.keys.lastTerm);
    return before !== undefined && before !== this.lastTerm;
  }

  /** `alive` goes last, so that an attempt that fails is made again. */
  private async expel(channel: number, alive: string): Promise<boolean> {
    const { store } = this;
    const term = replayTermOf(await store.get(alive));
    if (term === null || (await store.claim(channel, term + 1, [])).refused) return false;
    await store.drawTerm(term);
    for await (const writes of this.disown(channel, NO_DAY)) await store.write(writes);
    await store.write([{ channel, key: alive, action: 'delete', value: '' }]);
    return true;
  }
}
