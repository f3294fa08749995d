import { Account, type AccountEntry, type Change } from './account';
import type { Book } from './reports';
import type { Request } from './requests';
import { type StrayEntry, Strays } from './strays';
import { dateOf, outlivesDay, type SomeTerms } from './terms';

/** With more books in the failover lists, the lists are dropped, and a failover names no books. */
export const MAX_LISTED_BOOKS = 1_000_000;

/** With more requests whose outcome is UNKNOWN, a late answer to the oldest no longer finds its terms. */
export const MAX_OVERDUE = 10_000;

/** A request that may have left, and has no outcome yet. */
export interface Sent {
  /** Its `clMsgSeqNum`. */
  number: number;
  clientOrderId: bigint;
  request: Request;
  /** The request as it was sent, where the order that it names supplied some terms. */
  complete?: Request;
  /** Its gateway's place in the settings. */
  gateway?: number;
  /** The gateway's last message by then. No answer can be among those. */
  after: number;
  /** Whether the gateway has shown since that it forgets. */
  doubted?: boolean;
}

export const asSent = ({ complete, request }: Pick<Sent, 'complete' | 'request'>): Request => complete ?? request;

export type JournalEntry =
  /** Starts afresh. */
  | {
      type: 'day';
      session: string;
      day: number;
      sent: number;
      received: number;
      answered: number;
      tracked?: number;
      since?: number;
    }
  | ({ type: 'sent' | 'overdue' } & Sent)
  /** The gateway's message `sequence` has been handed over. With `changes`, the account has had it too. */
  | {
      type: 'received';
      sequence: number;
      answers?: bigint;
      changes?: Change[];
      voids?: { id: number; after: bigint };
      sweeps?: Request;
    }
  | { type: 'settled'; clientOrderId: bigint; unknown?: boolean }
  | AccountEntry
  | StrayEntry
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
  /** The last message that the account has had. Behind `received` only in a journal from before there was an account. */
  tracked = 0;
  /** The first day of which the account has had every message. Null in a journal from before there was one. */
  since: number | null = null;
  readonly account = new Account();
  readonly strays = new Strays();
  /** By `clientOrderId`, oldest first. */
  readonly unanswered = new Map<bigint, Sent>();
  /** Those whose outcome was UNKNOWN, and whose answer may yet come. */
  readonly overdue = new Map<bigint, Sent>();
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
        this.tracked = entry.tracked ?? 0;
        this.since = entry.since ?? null;
        return this.passNight();
      case 'stray':
        return this.strays.add(entry.order, entry.isSwept);
      case 'sent':
        this.sent = Math.max(this.sent, entry.number);
        this.unanswered.set(entry.clientOrderId, entry);
        return;
      case 'overdue':
        this.overdue.set(entry.clientOrderId, entry);
        if (this.overdue.size > MAX_OVERDUE) this.overdue.delete(this.overdue.keys().next().value as bigint);
        return;
      case 'held':
      case 'undo':
        return this.account.restore(entry);
      case 'received':
        this.received = Math.max(this.received, entry.sequence);
        if (entry.changes !== undefined) this.tracked = entry.sequence;
        for (const change of entry.changes ?? []) this.account.change(change);
        if (entry.voids !== undefined) this.account.rewind(this.lists.get(entry.voids.id) ?? [], entry.voids.after);
        if (entry.sweeps !== undefined) this.strays.sweep(entry.sweeps);
        if (entry.answers === undefined) return;
        // Version 0.1 kept no orders, so its requests are all that tells of them.
        if (entry.changes === undefined) this.noteIfLasting(this.unanswered.get(entry.answers));
        this.answered = Math.max(this.answered, this.unanswered.get(entry.answers)?.number ?? 0);
        this.unanswered.delete(entry.answers);
        this.overdue.delete(entry.answers);
        return;
      case 'settled': {
        const sent = this.unanswered.get(entry.clientOrderId);
        this.unanswered.delete(entry.clientOrderId);
        if (entry.unknown === undefined) this.noteIfLasting(sent);
        if (sent !== undefined && entry.unknown) this.apply({ ...sent, type: 'overdue' });
        return;
      }
      case 'doubt':
        this.strays.doubt();
        for (const [id, sent] of this.unanswered) this.unanswered.set(id, { ...sent, doubted: true });
        return;
      case 'listed':
        return this.list(entry.id, entry.books);
    }
  }

  /** The fewest entries that give this state. */
  entries(): JournalEntry[] {
    const { session, day, sent, received, answered, tracked } = this;
    if (session === null) return [];
    return [
      { type: 'day', session, day, sent, received, answered, tracked, since: this.since ?? undefined },
      ...this.account.entries(),
      ...this.strays.entries(),
      ...[...this.overdue.values()].map((each) => ({ ...each, type: 'overdue' as const })),
      ...[...this.unanswered.values()].map((each) => ({ ...each, type: 'sent' as const })),
      ...[...this.lists].map(([id, books]) => ({ type: 'listed' as const, id, books })),
    ];
  }

  private passNight(): void {
    const { account, strays, unanswered, overdue } = this;
    strays.passNight();
    for (const order of account.orders.values()) {
      if (order.enteredAs === 'UNKNOWN' && order.timeInForce === undefined) strays.add(order);
    }
    for (const sent of [...unanswered.values(), ...overdue.values()]) this.noteIfLasting(sent);
    for (const each of [unanswered, overdue, this.lists, this.listed]) each.clear();
    account.passNight(dateOf(this.day));
  }

  private noteIfLasting(sent: Sent | undefined): void {
    const request = sent && asSent(sent);
    if (request?.kind !== 'new' && request?.kind !== 'replace') return;
    if (outlivesDay(request as SomeTerms)) this.strays.add(request as SomeTerms);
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
