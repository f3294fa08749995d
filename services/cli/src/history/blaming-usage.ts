import { AmbiguousName } from '@tickbridge/client';
import { UsageError } from '../usage-error';

/** The client refuses a wrong option with a RangeError. */
export async function blamingUsage<T>(query: () => Promise<T>): Promise<T> {
  try {
    return await query();
  } catch (error) {
    throw error instanceof RangeError || error instanceof AmbiguousName ? new UsageError(error.message) : error;
  }
}
