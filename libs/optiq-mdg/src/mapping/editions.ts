import { MAX_INSTRUMENTS, type Subject } from '@tickbridge/market';
import type { MessageContext } from './message-context';

/**
 * Decides which standing data and timetables to publish. No snapshot repeats the morning's, so one that comes late
 * still counts, unless a later edition of it has been published today.
 */
export class Editions {
  private day = -Infinity;
  /** By kind and EMM, then by subject. */
  private readonly sequences = new Map<number, Map<string, number>>();

  constructor(private readonly topic: 'instruments' | 'timetables') {}

  admit(subject: Subject, emm: number, kind: number, sequence: bigint | null, context: MessageContext): boolean {
    if (subject.isKept === false) return false;
    if (context.source === 'file') return true;
    if (context.tradingDay > this.day) {
      this.day = context.tradingDay;
      this.sequences.clear();
    }
    const key = kind * 256 + emm;
    const sequences = this.sequences.get(key) ?? new Map<string, number>();
    this.sequences.set(key, sequences);
    const held = sequences.get(subject.id);
    const admitted =
      context.isNews(this.topic, subject, emm, kind) ||
      held === undefined ||
      (context.source === 'late' && sequence !== null && sequence > held);
    if (admitted && sequences.size < MAX_INSTRUMENTS) sequences.set(subject.id, Number(sequence));
    return admitted;
  }
}
