import type { Clock } from '../clock';
import { type Entry, marketUpdates, MAX_ENTRIES } from './market-update';
import { EMM, encoded, type Outgoing } from './outgoing';
import type { PacketStream } from './packet-stream';

interface Waiting {
  message: Outgoing | null;
  mdsn: bigint | null;
  rebroadcast: boolean;
}

/**
 * A channel once more, with the same message numbers, sent in bursts. The specification does not say how it conflates.
 * Here all that a burst says of a book's levels and BBO is said once, in the last message that changed the book.
 */
export class SlowSpeed {
  private waiting: Waiting[] = [];
  /** The waiting message that holds each book's changes. */
  private readonly changes = new Map<number, Waiting>();

  constructor(
    readonly stream: PacketStream,
    private readonly clock: Clock,
    /** How long a message waits at most, in microseconds. */
    readonly delay: number,
    private readonly conflates: boolean,
  ) {}

  add(message: Outgoing, mdsn: bigint | null, rebroadcast: boolean): void {
    const added = { message, mdsn, rebroadcast };
    if (message.statements.some((each) => each.retransmission)) this.changes.clear();
    else if (this.conflates) this.conflate(added);
    if (this.waiting.push(added) > 1) return;
    const { waiting } = this;
    this.clock.after(this.delay, () => waiting === this.waiting && this.flush());
  }

  flush(): void {
    for (const { message, mdsn, rebroadcast } of this.waiting) {
      if (message) this.stream.add(encoded(message, mdsn, rebroadcast));
    }
    this.waiting = [];
    this.changes.clear();
    this.stream.flush();
  }

  private conflate(added: Waiting): void {
    const own = added.message?.update;
    const symbol = own?.entries.find(isBookChange)?.instrument.symbol;
    if (!own || symbol === undefined) return;
    const earlier = this.changes.get(symbol);
    this.changes.set(symbol, added);
    const old = earlier?.message?.update;
    if (!earlier || !old) return;
    const kept = old.entries.filter((each) => isBookChange(each) && !own.entries.some((next) => replaces(next, each)));
    if (own.entries.length + kept.length > MAX_ENTRIES) return;
    const others = old.entries.filter((each) => !isBookChange(each));
    earlier.message = marketUpdates(others, EMM.book, old.eventTime).at(0) ?? null;
    [added.message] = marketUpdates([...own.entries, ...kept], EMM.book, own.eventTime);
  }
}

const isBookChange = ({ book, type }: Entry): boolean => book === 'MAIN' && (type === 'depth' || type === 'bbo');

/** A bid's codes are odd, and an offer's even. */
const replaces = (next: Entry, old: Entry): boolean =>
  next.type === old.type &&
  next.updateType % 2 === old.updateType % 2 &&
  (old.type === 'bbo' || next.price === old.price);
