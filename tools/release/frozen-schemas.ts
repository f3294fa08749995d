import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readRelease, releaseNumbers } from '../released/releases';

const withoutDocs = (schema: unknown): string =>
  JSON.stringify(schema, (key, value: unknown) => (key === 'doc' ? undefined : value));

/** Later changes are checked only against what test/released holds, so nothing else may be released. */
export function checkSchemasAreFrozen(checkout: string): void {
  const directory = join(checkout, 'test/released');
  const { schemas } = readRelease(directory, Math.max(...releaseNumbers(directory)));
  const changed = readdirSync(join(checkout, 'schemas')).filter((name) => {
    const schema: unknown = JSON.parse(readFileSync(join(checkout, 'schemas', name), 'utf8'));
    return withoutDocs(schema) !== withoutDocs(schemas[basename(name, '.avsc')]);
  });
  if (changed.length === 0) return;
  throw new Error(
    `test/released lacks today's ${changed.join(', ')}. Run \`npx tsx tools/release-schemas.ts\`, and commit what it adds.`,
  );
}
