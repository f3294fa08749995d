import { PacketQueue } from '@tickbridge/feed';
import type { Adoption, ChannelHealth } from '@tickbridge/market';
import type { BookMessages } from '../books/book-messages';
import type { Servers } from '../servers/servers';
import type { Packet } from '../wire/packet';
import { LateBooks } from './late-books';
import type { Refresh, RefreshService } from './refresh-service';
import { type Restater, restore } from './restore';
import type { UtpRun } from './sequencer';

/** A refresh is asked for this long after the join, so that its first packet finds the lines open. */
const JOIN_MILLIS = 100;
/** Without a usable one it is asked for again, each time after twice as long: the day has only 100. */
const RETRY_MILLIS = { least: 3000, most: 15 * 60_000 };
/** An audit that hears no refresh in this time is given up, and a recovery is warned of. */
export const REFRESH_PATIENCE_MILLIS = 60_000;
const MENDED_CHECK_MILLIS = 250;
const KEPT_REFRESHES = 2;

/** `loss`: packets are missing. `doubt`: some book is unknown or contradicted. `audit`: to check books believed right. */
type Purpose = 'loss' | 'doubt' | 'audit';

interface Recovery {
  readonly purpose: Purpose;
  readonly sinceMillis: number;
  readonly queue: PacketQueue<Packet>;
  /** The last packet that is not in the queue. */
  floor: number;
}

export interface RecovererOwner {
  readonly messages: BookMessages;
  readonly health: ChannelHealth;
  readonly refreshes: RefreshService | null;
  readonly servers: Servers;
  readonly auditIntervalMillis: number | null;
  readonly queueBytes: number;
  readonly restate: Restater;
}

/** Decides when one service needs a refresh, asks for it, and chooses which one will do. */
export class Recoverer {
  private recovery: Recovery | null = null;
  private refreshes: Refresh[] = [];
  private late: LateBooks | null = null;
  private doubted = false;
  /** Whether the exchange has, by itself, restated every book that is known. */
  private mended = false;
  private nextCheckMillis = 0;
  private nextAuditMillis = NaN;
  private askMillis = Infinity;
  private retryMillis = RETRY_MILLIS.least;

  constructor(private readonly owner: RecovererOwner) {}

  get active(): boolean {
    return this.recovery !== null;
  }

  get recovering(): boolean {
    return this.recovery !== null && this.recovery.purpose !== 'audit' && !this.mended;
  }

  /** The books are known to be empty, as in the morning. */
  onFreshStart(now: number): void {
    this.doubted = false;
    this.end(now);
  }

  /** Call before the books are invalidated, where packets from this one on are lost but may still come. */
  awaitLate(first: number, now: number): void {
    const { messages } = this.owner;
    if (!messages.orders.inBracket) this.late ??= new LateBooks(messages, first, now);
  }

  /** No late packet can make up for what has been missed. */
  giveUpLate(): void {
    this.late = null;
  }

  /** Nothing is known up to this packet. */
  onLoss(through: number, now: number): void {
    this.begin('loss', through, now);
  }

  /** Some book needs a refresh. The queue starts at the next packet, so this only takes note. */
  onDoubt(): void {
    this.doubted = true;
  }

  onRefresh(refresh: Refresh): void {
    if (this.refreshes.push(refresh) > KEPT_REFRESHES) this.refreshes.shift();
  }

  onBrokenRefresh(now: number): void {
    if (this.retryMillis <= 2 * RETRY_MILLIS.least) this.askMillis = Math.min(this.askMillis, now);
  }

  /** Call after a real-time packet has been applied. */
  afterPacket(packet: Packet, run: UtpRun, now: number): void {
    if (this.recovery !== null || this.late !== null) {
      const kept = packet.keep();
      this.recovery?.queue.push(kept);
      this.late?.add(kept, run, false, now);
    }
    if (this.doubted) this.resolveDoubt(run, now);
  }

  afterLatePacket(packet: Packet, run: UtpRun, now: number): void {
    this.late?.add(packet.keep(), run, true, now);
  }

  /** `waiting`: packets are held behind a gap that may yet be filled. */
  advance(run: UtpRun, now: number, waiting: boolean): void {
    if (this.doubted) this.resolveDoubt(run, now);
    this.useLate(run, now);
    const { recovery, owner } = this;
    const { books } = owner.messages;
    if (recovery === null) {
      if (this.refreshes.length > 0 && !waiting) this.refreshes = [];
      const hasBooks = books.carries.orders || books.carries.levels;
      if (now >= this.nextAuditMillis && hasBooks && !run.ended) this.begin('audit', run.next - 1, now);
      return;
    }
    const fitting = this.refreshes.filter((refresh) => this.fits(refresh, recovery, run));
    // Until real time has passed it, a refresh may be from after a reset that we have not heard.
    const usable = fitting.findLast(({ last, sendMillis }) => last < run.next && sendMillis <= run.lastSendMillis);
    if (usable !== undefined && !owner.messages.orders.inBracket) return this.use(usable, recovery, run, now);
    const overdue = now - recovery.sinceMillis > REFRESH_PATIENCE_MILLIS;
    if (recovery.purpose === 'audit') return overdue ? this.end(now) : undefined;
    if (now >= this.nextCheckMillis) this.checkMended(now);
    if (this.recovery === null || owner.refreshes === null || run.ended) return;
    if (overdue)
      owner.health.warn(
        'no refresh',
        `no usable refresh came in ${REFRESH_PATIENCE_MILLIS / 1000} s; check the refresh lines and servers`,
      );
    if (now >= this.askMillis && fitting.length === 0 && !owner.refreshes.busy && !owner.messages.orders.inBracket)
      this.ask(now);
  }

  /** The input has ended, so real time will pass nothing more. */
  finish(run: UtpRun, now: number): void {
    this.useLate(run, now);
    const { recovery } = this;
    if (recovery === null || this.owner.messages.orders.inBracket) return;
    const ahead = (refresh: Refresh): boolean => recovery.purpose === 'audit' && refresh.last >= run.next;
    const usable = this.refreshes.findLast((refresh) => this.fits(refresh, recovery, run) && !ahead(refresh));
    if (usable !== undefined) this.use(usable, recovery, run, now);
  }

  private useLate(run: UtpRun, now: number): void {
    const { messages, health, queueBytes } = this.owner;
    const adoption = this.late?.restore(run) ?? null;
    if (adoption !== null || this.late?.isHopeless(now, queueBytes)) this.late = null;
    if (adoption === null || !messages.books.complete) return;
    this.settle(adoption, run, now);
    health.recovered(false, adoption);
  }

  private settle({ unresolved }: Adoption, run: UtpRun, now: number): void {
    if (unresolved > 0) this.begin('doubt', run.next - 1, now);
    else this.end(now);
  }

  private fits({ last, sendMillis, contents }: Refresh, { floor }: Recovery, run: UtpRun): boolean {
    const { carries } = this.owner.messages.books;
    // Just after a reset, a server may have nothing only because it has not been given the books yet.
    const isUnfilled = contents === 0 && last <= 1 && run.epoch > 0 && (carries.orders || carries.levels);
    return (
      !isUnfilled &&
      sendMillis >= Math.max(run.firstSendMillis, run.renumberedMillis) &&
      last >= floor &&
      last >= this.owner.messages.orders.lastRetransmitted
    );
  }

  private use(refresh: Refresh, { purpose, queue }: Recovery, run: UtpRun, now: number): void {
    const { messages, health, restate } = this.owner;
    const adoption = restore(
      messages,
      refresh,
      queue,
      purpose === 'loss' ? restate : null,
      purpose === 'audit' ? 'AUDIT' : 'RECOVERY',
    );
    this.refreshes = [];
    this.late = null;
    this.settle(adoption, run, now);
    health.recovered(purpose === 'audit', adoption);
  }

  /** With a refresh service the recovery goes on, for the books that have not been heard of. */
  private checkMended(now: number): void {
    const { messages, refreshes, health } = this.owner;
    const { books } = messages;
    this.nextCheckMillis = now + MENDED_CHECK_MILLIS;
    const whole = books.wholeAgain() && !messages.orders.inBracket;
    this.mended = whole && (books.carries.orders || books.carries.levels);
    if (!whole || (refreshes !== null && this.recovery?.purpose === 'loss')) return;
    const { mended } = this;
    this.end(now);
    if (mended) health.recovered(false, null);
  }

  private ask(now: number): void {
    this.askMillis = now + this.retryMillis;
    this.retryMillis = Math.min(2 * this.retryMillis, RETRY_MILLIS.most);
    this.owner.servers.refresh(this.owner.messages.books.id, () => this.recovery !== null);
  }

  private resolveDoubt(run: UtpRun, now: number): void {
    this.doubted = this.mended = false;
    if (this.recovery === null || this.recovery.purpose === 'audit') this.begin('doubt', run.next - 1, now);
  }

  private begin(purpose: Purpose, floor: number, now: number): void {
    const asking = this.recovery !== null && this.recovery.purpose !== 'audit';
    const recovery: Recovery = {
      purpose,
      floor,
      sinceMillis: now,
      queue: new PacketQueue(this.owner.queueBytes, (dropped) => (recovery.floor = dropped.sequence)),
    };
    this.recovery = recovery;
    this.mended = false;
    if (!asking) {
      this.askMillis = now + JOIN_MILLIS;
      this.retryMillis = RETRY_MILLIS.least;
    } else if (purpose === 'loss') {
      this.askMillis = Math.min(this.askMillis, now + RETRY_MILLIS.least);
    }
    this.want(true);
  }

  private end(now: number): void {
    const { refreshes, auditIntervalMillis } = this.owner;
    this.recovery = null;
    this.nextAuditMillis = now + ((refreshes && auditIntervalMillis) ?? NaN);
    this.want(false);
  }

  private want(wanted: boolean): void {
    this.owner.refreshes?.want(wanted);
    this.owner.health.wantSnapshots(wanted);
  }
}
