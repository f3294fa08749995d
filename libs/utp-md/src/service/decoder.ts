import { Int64 } from '@tickbridge/events';
import type { Gap, Epoch } from '@tickbridge/feed';
import type { Channel, ChannelDecoder, Reason } from '@tickbridge/market';
import { CONTENTS } from '../books/book-messages';
import { LIMITS } from '../servers/limits';
import type { Servers } from '../servers/servers';
import type { Packet } from '../wire/packet';
import { setMillis } from '../wire/times';
import { renumber } from './epochs';
import { fillGap } from './gap-filler';
import { LateBooks } from './late-books';
import { type Mapping, PacketRouter } from './packet-router';
import { RefreshPolicy } from './refresh-policy';
import { isAfterCloseDown, opensTheDay } from './timetable';

/** A refresh mends a longer gap in books more cheaply. */
const MAX_FETCHED_FOR_BOOKS = 5 * LIMITS.packetsPerRetransmission;
/** A book retransmission that has said nothing for this long will not end. */
const BRACKET_MILLIS = 60_000;
const EPOCH_CHECK_MILLIS = 250;

/** Reads the packets of one real-time service, which is a channel to consumers. */
export class UtpDecoder implements ChannelDecoder<Packet> {
  readonly policy: RefreshPolicy;
  private readonly router: PacketRouter;
  private retransmitted = { packet: 0, millis: 0 };
  private nextEpochCheckMillis = 0;

  constructor(
    private readonly channel: Channel<Packet>,
    private readonly mapping: Mapping,
    private readonly servers: Servers,
  ) {
    this.router = new PacketRouter(channel, mapping);
    this.policy = new RefreshPolicy(channel, this.router, servers);
  }

  get isRetransmitting(): boolean {
    return this.router.messages.orders.inBracket;
  }

  beforePacket(packet: Packet, epoch: Epoch): void {
    const { channel } = this;
    if (epoch.ended) channel.enter('OPEN');
    // A late start whose gap is retransmitted reports no GAP, yet has missed the epochs before.
    if (packet.isReset && epoch.joinedLate && epoch.number > 0) channel.health.restart(packet.sendMillis + 1);
  }

  apply(packet: Packet, epoch: Epoch): number {
    const count = this.router.apply(packet);
    if (packet.isReset && epoch.number === 0) this.startDay(packet, epoch);
    this.policy.late?.add(packet, epoch, false);
    return count;
  }

  applyLate(packet: Packet, epoch: Epoch): void {
    this.router.applyLate(packet);
    if (epoch === this.channel.arbiter.current) this.policy.late?.add(packet, epoch, true);
  }

  onLoss(_reason: Reason, firstLate: number | null): void {
    const { policy } = this;
    const { latest, messages } = this.router;
    if (firstLate === null) policy.late = null;
    else if (!this.isRetransmitting) policy.late ??= new LateBooks(messages, firstLate);
    latest.expectLate();
    messages.forget();
  }

  onMissing(gap: Gap<Packet>, epoch: Epoch): void {
    const { channel, router } = this;
    const most = channel.snapshots === null ? LIMITS.cachedPackets : MAX_FETCHED_FOR_BOOKS;
    const isWorthIt = (): boolean =>
      router.contents === 0 || (router.contents & CONTENTS.other) !== 0 || gap.last - gap.first < most;
    fillGap(channel, this.servers, gap, epoch, isWorthIt);
  }

  /** The gap may have held a reset, and what follows must bear the right epoch. */
  afterGap(epoch: Epoch): void {
    this.watchEpoch(epoch);
  }

  onTakeOver(): void {
    this.nextEpochCheckMillis = 0;
  }

  /** No message ends the day: the feed just stops, late in the evening. */
  endsDay(epoch: Epoch, isSilent: boolean): boolean {
    const isEvening = this.mapping.mapper.eveningOf === epoch.tradingDay;
    return (isEvening && isSilent) || isAfterCloseDown(epoch.lastSendMillis);
  }

  advance(epoch: Epoch, now: number): void {
    const { recovery, arbiter } = this.channel;
    if (recovery.purpose !== null) this.router.latest.expectLate();
    if (this.isRetransmitting) this.watchBracket(now);
    if (now >= this.nextEpochCheckMillis && !arbiter.waiting) this.watchEpoch(epoch);
  }

  private startDay(reset: Packet, epoch: Epoch): void {
    const { health, recovery } = this.channel;
    if (!opensTheDay(reset, epoch)) {
      // It may follow a crash, and trades that we have not heard.
      const untilTime = setMillis(new Int64(), reset.sendMillis + 1);
      return health.relay({ action: 'START_OF_DAY', tradesInDoubt: true, untilTime });
    }
    recovery.beginDay();
    health.relay({ action: 'START_OF_DAY' });
  }

  private watchBracket(now: number): void {
    const packet = this.router.messages.orders.lastRetransmitted;
    if (packet !== this.retransmitted.packet || now - this.retransmitted.millis > 2 * BRACKET_MILLIS)
      this.retransmitted = { packet, millis: now };
    if (now - this.retransmitted.millis > BRACKET_MILLIS) this.channel.lose('INCONSISTENT');
  }

  /** The group may publish word of a reset that we did not hear only after we have numbered the epoch. */
  private watchEpoch(epoch: Epoch): void {
    this.nextEpochCheckMillis = this.channel.books.nowMillis + EPOCH_CHECK_MILLIS;
    renumber(this.channel, epoch, { sequence: epoch.highest, sendMillis: epoch.highestMillis, isHeartbeat: true });
  }
}
