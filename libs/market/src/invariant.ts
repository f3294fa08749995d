/** Something that the code guarantees does not hold. Stopping is safer than publishing what may be wrong. */
export function broken(invariant: string, channel: number): never {
  throw new Error(`channel ${channel}: a broken invariant stops the feed: ${invariant}`);
}
