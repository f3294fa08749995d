import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT_ROOT } from './root';
import { describeUnless } from './skip';

/** A path in `../shared`, the exchange's data that is not ours to ship. */
export function sharedPath(...parts: string[]): string {
  return join(PROJECT_ROOT, '..', 'shared', ...parts);
}

export function describeShared(name: string, body: () => void): void {
  describeUnless(existsSync(sharedPath('data')) ? null : '../shared/data is absent', name, body);
}
