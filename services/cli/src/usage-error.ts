/** Wrong usage or config: the command prints the message and exits 2. Any other error exits 1. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
