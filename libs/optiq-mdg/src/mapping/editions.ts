import type { Subject } from '@tickbridge/market';
import type { MessageContext } from './message-context';

/**
 * Decides which standing data and timetables to publish. No snapshot repeats the morning's, so one that comes late
 * still counts, unless a later edition of it has been published today.
 */
export class Editions {
  private day = -Infinity;
  private readonly sequences = new Map<string, bigint>();

  constructor(private readonly topic: 'instruments' | 'timetables') {}

  admit(subject: Subject, emm: number, kind: number, sequence: bigint | null, context: MessageContext): boolean {
    if (context.source === 'file') return true;
    if (context.tradingDay > this.day) {
      this.day = context.tradingDay;
      this.sequences.clear();
    }
    const key = `${subject.id} ${emm} ${kind}`;
    const held = this.sequences.get(key);
    const admitted =
      context.isNews(this.topic, subject, emm, kind) ||
      held === undefined ||
      (context.source === 'late' && sequence !== null && sequence > held);
    if (admitted) this.sequences.set(key, sequence ?? 0n);
    return admitted;
  }
}
