/**
 * Tells which instruments have left the exchange's daily lists, from the day on which each was last listed. Only a
 * list's fullest day counts, so a file that is not renewed, a lost morning or a few additions delist nothing.
 */
export class DailyLists {
  private readonly lists = new Map<number, { fullestDay: number; counts: Map<number, number> }>();

  /** Call for every instrument, before any is asked about. */
  count(list: number, day: number): void {
    let held = this.lists.get(list);
    if (held === undefined) this.lists.set(list, (held = { fullestDay: day, counts: new Map() }));
    const count = (held.counts.get(day) ?? 0) + 1;
    held.counts.set(day, count);
    if ((count - (held.counts.get(held.fullestDay) ?? 0) || day - held.fullestDay) > 0) held.fullestDay = day;
  }

  /** The last day until `today` on which anything was listed. */
  latestDay(today: number): number {
    const days = [...this.lists.values()].flatMap(({ counts }) => [...counts.keys()]);
    return days.reduce((latest, day) => (day > latest && day <= today ? day : latest), 0);
  }

  hasLeft(list: number, day: number): boolean {
    return day < (this.lists.get(list)?.fullestDay ?? day);
  }
}
