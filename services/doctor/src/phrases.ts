const MOST_NAMED = 6;
const UNITS = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB'];

export function counted(count: number, one: string): string {
  return `${count.toLocaleString('en-US')} ${one}${count === 1 ? '' : 's'}`;
}

/** A hundred channels with one fault should not take a hundred names. */
export function listed(items: Iterable<string | number>): string {
  const all = [...items];
  const more = all.length > MOST_NAMED ? ` and ${all.length - MOST_NAMED} more` : '';
  return all.slice(0, MOST_NAMED).join(', ') + more;
}

export function sized(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${UNITS[power]}`;
}
