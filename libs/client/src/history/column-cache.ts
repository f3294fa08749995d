import type { Group } from './archive-file';

const MAX_VALUES = 4_000_000;

interface Window {
  readonly start: number;
  readonly values: unknown[];
}

/**
 * A column is unpacked a whole row group at a time, and the next instrument's rows mostly follow the last one's. An open
 * day has an instrument in each of many files, so each column keeps no more rows than its share.
 */
export class ColumnCache {
  /** The last used comes last. */
  private readonly groups = new Map<Group, Map<string, Window>>();
  private readonly share: number;
  private size = 0;

  constructor(columnsInUse: number) {
    this.share = Math.ceil(MAX_VALUES / 2 / columnsInUse);
  }

  /** Empty if the file has no such field. */
  async read(group: Group, field: string, start: number, end: number): Promise<unknown[]> {
    const windows = this.groups.get(group) ?? new Map<string, Window>();
    this.groups.delete(group);
    let window = windows.get(field);
    if (window === undefined || start < window.start || end > window.start + window.values.length) {
      // The first reader of a column may be its only one.
      const values = await group.column(field, start, window === undefined ? end : Math.max(end, start + this.share));
      this.size += values.length - (window?.values.length ?? 0);
      windows.set(field, (window = { start, values }));
      this.makeRoom();
    }
    this.groups.set(group, windows);
    return window.values.slice(start - window.start, end - window.start);
  }

  private makeRoom(): void {
    for (const [group, windows] of this.groups) {
      if (this.size <= MAX_VALUES) return;
      for (const { values } of windows.values()) this.size -= values.length;
      this.groups.delete(group);
    }
  }
}
