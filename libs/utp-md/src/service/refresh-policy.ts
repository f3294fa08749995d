import type { Epoch } from '@tickbridge/feed';
import {
  type Channel,
  type ChannelBooks,
  type Draft,
  type Purpose,
  RecoveryPolicy,
  type RecoveryQueue,
  type Snapshot,
} from '@tickbridge/market';
import { BookMessages, changesBook, contentOf } from '../books/book-messages';
import type { Servers } from '../servers/servers';
import type { Packet } from '../wire/packet';
import type { LateBooks } from './late-books';
import type { PacketRouter } from './packet-router';

/** A refresh is asked for this long after the join, so that its first packet finds the lines open. */
const JOIN_MILLIS = 100;
/** Without a usable one it is asked for again, each time after twice as long: the day has only 100. */
const RETRY_MILLIS = { least: 3000, most: 15 * 60_000 };
/** A recovery that takes this long is warned of. */
const PATIENCE_MILLIS = 60_000;

/** Asks for one service's refreshes, and says which of them will do. */
export class RefreshPolicy extends RecoveryPolicy<Packet> {
  /** Set while the lost packets may yet come. */
  late: LateBooks | null = null;
  private sinceMillis = 0;
  private askMillis = Infinity;
  private retryMillis = RETRY_MILLIS.least;

  constructor(
    channel: Channel<Packet>,
    private readonly router: PacketRouter,
    private readonly servers: Servers,
  ) {
    super(channel);
  }

  draft(books: ChannelBooks, refresh: Snapshot<Packet>): Draft<Packet> {
    const { router } = this;
    const last = Number(refresh.last);
    const draft = new BookMessages(books);
    const { message } = books.emitter;
    message.marketSequence.set(0, last);
    return {
      read: (packet, at) => {
        if (changesBook(packet, at, packet.typeAt(at))) draft.apply(packet, at, packet.typeAt(at), true);
      },
      afterSnapshot: () => draft.quotes.endPacket(),
      restate: (packet, at, stateLost) => {
        if (stateLost && !changesBook(packet, at, packet.typeAt(at))) router.restate(packet, at, last);
      },
      catchUp: (queue, stamp) => {
        for (const packet of queue) if (packet.sequence > last && draft.catchUp(packet)) stamp.stamp(message);
        router.messages.takeSlots(draft);
        this.late = null;
      },
    };
  }

  override onEpoch(): Purpose {
    this.router.messages.orders.lastRetransmitted = 0;
    return 'loss';
  }

  override onBegin(purpose: Purpose, previous: Purpose | null): RecoveryQueue<Packet> {
    const now = (this.sinceMillis = this.channel.books.nowMillis);
    if (previous === null || previous === 'audit') {
      this.askMillis = now + JOIN_MILLIS;
      this.retryMillis = RETRY_MILLIS.least;
    } else if (purpose === 'loss') {
      this.askMillis = Math.min(this.askMillis, now + RETRY_MILLIS.least);
    }
    return super.onBegin(purpose, previous);
  }

  override misfitOf({ parts }: Snapshot<Packet>): string | null {
    const { contents } = this.router;
    for (const { packet, from, to } of parts)
      for (let at = from; at < to; at = packet.after(at)) if (contents & contentOf(packet.typeAt(at))) return null;
    return contents === 0 || parts.length === 0 ? null : 'holds nothing of the kind that this service carries';
  }

  override fits(refresh: Snapshot<Packet>, epoch: Epoch): boolean {
    const last = Number(refresh.last);
    // Just after a reset, a server may have nothing only because it has not been given the books yet.
    const isUnfilled = refresh.parts.length === 0 && last <= 1 && epoch.number > 0 && this.isAuditable;
    return !isUnfilled && last >= this.router.messages.orders.lastRetransmitted && super.fits(refresh, epoch);
  }

  override isReady(refresh: Snapshot<Packet>, epoch: Epoch): boolean {
    return !this.inBracket && super.isReady(refresh, epoch);
  }

  override isMended(): boolean {
    return !this.inBracket && super.isMended();
  }

  override advance(epoch: Epoch): void {
    const { books, recovery, setting } = this.channel;
    const result = this.late?.restore(epoch) ?? null;
    if (result !== null || this.late?.isHopeless(books.nowMillis, setting.recoveryQueueBytes)) this.late = null;
    if (result !== null && books.complete) recovery.conclude(result, result.unresolved > 0 ? 'doubt' : null);
  }

  override onLacking(epoch: Epoch, isOnItsWay: boolean): void {
    const { books, health, recovery, snapshots } = this.channel;
    const now = books.nowMillis;
    if (snapshots === null || epoch.ended) return;
    if (now - this.sinceMillis > PATIENCE_MILLIS) {
      const text = `no usable refresh came in ${PATIENCE_MILLIS / 1000} s; check the refresh lines and servers`;
      health.warn('no refresh', text);
    }
    if (now < this.askMillis || isOnItsWay || this.inBracket) return;
    this.askMillis = now + this.retryMillis;
    this.retryMillis = Math.min(2 * this.retryMillis, RETRY_MILLIS.most);
    this.servers.refresh(books.id, () => recovery.purpose !== null);
  }

  override onBrokenSnapshot(): void {
    if (this.retryMillis <= 2 * RETRY_MILLIS.least)
      this.askMillis = Math.min(this.askMillis, this.channel.books.nowMillis);
  }

  private get inBracket(): boolean {
    return this.router.messages.orders.inBracket;
  }
}
