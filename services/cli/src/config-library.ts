import type * as Config from '@tickbridge/config';
import { UsageError } from './usage-error';

/** Runs `use` with the config reader, loaded only now to keep help instant, and turns its refusals into exit 2. */
export function withConfigLibrary<T>(use: (library: typeof Config) => T): T {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- `import()` would make every caller asynchronous
  const library = require('@tickbridge/config') as typeof Config;
  try {
    return use(library);
  } catch (error) {
    throw error instanceof library.ConfigError ? new UsageError(error.message) : error;
  }
}
