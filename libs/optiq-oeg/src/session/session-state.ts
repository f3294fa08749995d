import type { Book } from './reports';
import type { Request } from './requests';

/** With more books in the failover lists, the lists are dropped, and a failover names no books. */
export const MAX_LISTED_BOOKS = 1_000_000;

/** A request that may have left, and has no outcome yet. */
export interface Sent {
  /** Its `clMsgSeqNum`. */
  number: number;
  clientOrderId: bigint;
  request: Request;
  /** The gateway's last message by then. No answer can be among those. */
  after: number;
  /** Whether the gateway has shown since that it forgets. */
  doubted?: boolean;
}

export type JournalEntry =
  /** Starts afresh. */
  | { type: 'day'; session: string; day: number; sent: number; received: number; answered: number }
  | ({ type: 'sent' } & Sent)
  /** The gateway's message `sequence` has been handed over. */
  | { type: 'received'; sequence: number; answers?: bigint }
  | { type: 'settled'; clientOrderId: bigint }
  /** The gateway has failed over, or lost messages. */
  | { type: 'doubt' }
  | { type: 'listed'; id: number; books: Book[] };

/** All that survives a restart. It changes only by entries, so that reading the journal gives it back exactly. */
export class SessionState {
  session: string | null = null;
  day = 0;
  /** The highest numbers: of a request, of the gateway's messages, and of a request that one of those answered. */
  sent = 0;
  received = 0;
  answered = 0;
  /** By `clientOrderId`, oldest first. */
  readonly unanswered = new Map<bigint, Sent>();
  /** By `resynchronizationID`. */
  readonly lists = new Map<number, Book[]>();
  private readonly listed = new Set<string>();

  constructor(entries: Iterable<JournalEntry> = []) {
    for (const entry of entries) this.apply(entry);
  }

  apply(entry: JournalEntry): void {
    switch (entry.type) {
      case 'day':
        ({ session: this.session, day: this.day, sent: this.sent, received: this.received } = entry);
        this.answered = entry.answered;
        for (const each of [this.unanswered, this.lists, this.listed]) each.clear();
        return;
      case 'sent':
        this.sent = Math.max(this.sent, entry.number);
        this.unanswered.set(entry.clientOrderId, entry);
        return;
      case 'received':
        this.received = Math.max(this.received, entry.sequence);
        if (entry.answers === undefined) return;
        this.answered = Math.max(this.answered, this.unanswered.get(entry.answers)?.number ?? 0);
        this.unanswered.delete(entry.answers);
        return;
      case 'settled':
        this.unanswered.delete(entry.clientOrderId);
        return;
      case 'doubt':
        for (const [id, sent] of this.unanswered) this.unanswered.set(id, { ...sent, doubted: true });
        return;
      case 'listed':
        return this.list(entry.id, entry.books);
    }
  }

  /** The fewest entries that give this state. */
  entries(): JournalEntry[] {
    const { session, day, sent, received, answered } = this;
    if (session === null) return [];
    return [
      { type: 'day', session, day, sent, received, answered },
      ...[...this.unanswered.values()].map((each) => ({ ...each, type: 'sent' as const })),
      ...[...this.lists].map(([id, books]) => ({ type: 'listed' as const, id, books })),
    ];
  }

  private list(id: number, books: Book[]): void {
    const { lists, listed } = this;
    const list = lists.get(id) ?? [];
    lists.set(id, list);
    for (const book of books) {
      const key = `${id}/${book.symbolIndex}/${book.emm}`;
      if (listed.size > MAX_LISTED_BOOKS || listed.has(key)) continue;
      listed.add(key);
      list.push(book);
    }
    // Part of a list would say of the other books that nothing is void.
    if (listed.size > MAX_LISTED_BOOKS) lists.clear();
  }
}
