import type { EventLog } from '@tickbridge/events';
import { type FileDay, lapse, type RestingBooks } from '@tickbridge/nexthistory';
import type { BooksMark, Marks } from './marks';

const productOf = (key: string): string => key.slice(0, -'yyyymmdd'.length);

/** The books that order files have left trusted. Only those of the latest day stay so. */
export class OvernightBooks {
  private readonly left: Map<string, BooksMark>;

  constructor(private readonly marks: Marks) {
    this.left = marks.all('books');
  }

  /** Before a day's first events in this run. True if it goes on from books that consumers no longer hold. */
  begin(log: EventLog, file: FileDay): boolean {
    const { day, key } = file;
    const goesOn = (this.marks.day(file)?.rows ?? 0) > 0;
    for (const [other, books] of this.left) {
      if (books.day < day || (other === key && !goesOn)) {
        lapse(log, books);
        this.set(other, null);
        log.boundary();
      } else if (books.day > day && productOf(other) === productOf(key)) this.set(other, { ...books, overlaid: true });
    }
    const own = this.left.get(key);
    this.set(key, { day, sequence: 0, books: [], ...own, overlaid: false });
    return goesOn && own?.overlaid !== false;
  }

  leave(log: EventLog, { day, key }: FileDay, books: RestingBooks): void {
    const late = [...this.left.values()].some((other) => other.day > day);
    if (late) lapse(log, books);
    this.set(key, late ? null : { ...books, overlaid: false });
  }

  private set(key: string, books: BooksMark | null): void {
    if (books === null) this.left.delete(key);
    else this.left.set(key, books);
    this.marks.set('books', key, books);
  }
}
