import type { ServerInfo } from '../server-info';

/** A Redis that is too small evicts again at once, so it is filled no more often than this. */
export const REFILL_MILLIS = 10_000;

/** The volatile policies take only keys that expire, and a book never does. */
export function mayEvictValues({ maxmemory_policy: policy }: ServerInfo): boolean {
  return policy?.startsWith('volatile') !== true;
}

/** Tells from INFO when Redis may have evicted our keys, and when to write them again. */
export class Evictions {
  /** The keys evicted while we watched, whoever's they were. */
  total = 0;
  /** When it began to evict. Null again once it has been filled and has kept everything. */
  since: number | null = null;
  /** By each server's run. */
  private counts = new Map<string | undefined, number>();
  private isRefillOwed = false;
  private refilledAt = -Infinity;

  /** True if everything should be written again before the next look. */
  look(servers: readonly ServerInfo[], now: number): boolean {
    const before = this.counts;
    this.counts = new Map(servers.map((info) => [info.run_id, Number(info.evicted_keys)]));
    for (const info of servers) {
      const evicted = Number(info.evicted_keys) - (before.get(info.run_id) ?? Infinity);
      if (!(evicted > 0 && mayEvictValues(info))) continue;
      this.total += evicted;
      this.isRefillOwed = true;
    }
    this.since = this.isRefillOwed ? (this.since ?? now) : null;
    if (!this.isRefillOwed || Math.abs(now - this.refilledAt) < REFILL_MILLIS) return false;
    this.isRefillOwed = false;
    this.refilledAt = now;
    return true;
  }

  /** Nothing of ours is there to lose until the next look. */
  forget(): void {
    this.counts.clear();
    this.isRefillOwed = false;
    this.since = null;
  }
}
