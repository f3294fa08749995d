import { UsageError } from './usage-error';

/** The venues are loaded only now, to keep help instant. `more` are the command's own further choices. */
export async function checkProtocol(name: string | undefined, ...more: string[]): Promise<void> {
  if (name === undefined || more.includes(name)) return;
  const names = (await import('@tickbridge/venues')).VENUES.map((venue) => venue.name);
  if (!names.includes(name))
    throw new UsageError(`--protocol must be one of ${[...names, ...more].join(', ')}, not ${name}`);
}
