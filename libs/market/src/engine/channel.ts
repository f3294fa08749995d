import { MILLIS_PER_DAY } from '@tickbridge/events';
import {
  type Arbiter,
  type ArbiterListener,
  type ChannelPlan,
  type ChannelProgress,
  type ChannelStatus,
  type Gap,
  type PublishedBook,
  type Epoch,
} from '@tickbridge/feed';
import type { Reason } from '../book';
import type { ChannelBooks } from '../channel-books';
import { ChannelHealth } from '../channel-health';
import { Emitter, topicMask } from '../emitter';
import type { FeedSetting } from '../feed-setting';
import { broken } from '../invariant';
import { type Purpose, Recovery } from './recovery';
import { arbiterOf, type SnapshotChannel } from './snapshot-channel';
import { Takeover } from './takeover';
import type { ChannelDecoder, Venue, VenuePacket } from './venue';

/** What the exchange is doing on a channel. While it is `OPEN`, the recovery makes it `LIVE` or `RECOVERING`. */
type Phase = 'WAITING' | 'OPEN' | 'SILENT' | 'CLOSED';

/** This library's README draws it. */
const NEXT_PHASES: Record<Phase, readonly Phase[]> = {
  WAITING: ['OPEN'],
  OPEN: ['OPEN', 'SILENT', 'CLOSED'],
  SILENT: ['OPEN'],
  CLOSED: ['OPEN'],
};

/** One real-time channel of any venue: its lines' packets in, its events out. */
export class Channel<P extends VenuePacket<P>> implements ArbiterListener<P> {
  readonly emitter: Emitter;
  /** For late packets. It is not real time's emitter, so that the channel's latest sequence never goes back. */
  readonly late: Emitter;
  readonly arbiter: Arbiter<P>;
  readonly health: ChannelHealth;
  readonly books: ChannelBooks;
  readonly recovery: Recovery<P>;
  readonly decoder: ChannelDecoder<P>;
  private readonly takeover: Takeover;
  private phase: Phase = 'WAITING';
  /** The epoch's last packet that was applied or given up. */
  private passed = 0;
  /** When there was last news of the exchange. Repeats and corrupt packets are none. */
  private heardMillis = 0;
  /** When a packet or a heartbeat last came in order. */
  private deliveredMillis = 0;

  constructor(
    private readonly venue: Venue<P, never>,
    readonly plan: ChannelPlan,
    readonly snapshots: SnapshotChannel<P> | null,
    readonly setting: FeedSetting,
    decoderOf: (channel: Channel<P>) => ChannelDecoder<P>,
  ) {
    const { market } = setting;
    this.emitter = this.newEmitter();
    this.late = this.newEmitter();
    this.arbiter = arbiterOf(venue, this, setting, plan.id);
    const health = (this.health = new ChannelHealth(this.emitter, () => this.state, plan, setting));
    this.books = market.openChannel(this.emitter, {
      instrumentOf: (number) => venue.instrumentOf?.(market, number) ?? market.numbered(venue.source, number),
      describeOrder: venue.describeOrder ?? (() => undefined),
      inPriority: venue.inPriority,
      givesEveryCopy: setting.options.givesEveryCopy,
      onOverlap: (listing, holder) => health.overlap(listing.instrument, holder),
      onDoubt: (listing, fault) => {
        this.recovery.onDoubt();
        if (fault !== null) health.inconsistent(listing.instrument, fault);
      },
      lacksEndMarkers: () => this.decoder.lacksEndMarkers === true,
      closed: () => this.state === 'CLOSED',
      onRetire: () => {
        if (this.state !== 'CLOSED') this.books.suspend('SHUTDOWN');
        if (this.phase === 'OPEN') this.enter('SILENT');
        health.report({ action: 'SHUTDOWN' });
      },
    });
    this.takeover = new Takeover(market, this.books);
    this.recovery = new Recovery(this);
    this.decoder = decoderOf(this);
    this.onMissing = this.decoder.onMissing?.bind(this.decoder);
    snapshots?.users.push(this);
  }

  get state(): ChannelStatus['state'] {
    const { phase, takeover } = this;
    if (phase === 'WAITING') return takeover.closed ? 'CLOSED' : phase;
    if (phase !== 'OPEN') return phase;
    // After a late start, the first packets are awaited before they count as lost.
    const awaitsStart = this.arbiter.current?.next === 1 && this.arbiter.waiting;
    return awaitsStart || takeover.behind || this.recovery.lacksState ? 'RECOVERING' : 'LIVE';
  }

  /** Another way to the channel's topics, with a message of its own in hand. */
  newEmitter(): Emitter {
    const { plan, setting } = this;
    return new Emitter(setting.market.log, plan.id, topicMask(plan.publish), setting.now);
  }

  /** A decoder enters `CLOSED` at the exchange's end of day, and `OPEN` again if that was not its last word. */
  enter(phase: Phase): void {
    if (!NEXT_PHASES[this.phase].includes(phase)) broken(`${phase} does not follow ${this.phase}`, this.plan.id);
    this.phase = phase;
    (this.arbiter.current as Epoch).ended = phase === 'CLOSED';
  }

  receive(packet: P): void {
    const { arbiter, setting } = this;
    const { line, isHeartbeat } = packet;
    const now = (this.books.nowMillis = setting.nowMillis);
    const isNews = arbiter.receive(packet, now);
    this.health.lines.heard(line, isNews && !isHeartbeat, now);
    setting.heard(this.plan.id, line, isNews, packet.sendMillis);
    if (!isNews) return;
    this.heardMillis = now;
    if (isHeartbeat && !arbiter.waiting) this.wake(packet, arbiter.current as Epoch);
    if (this.recovery.purpose !== null) this.recover();
  }

  advance(now: number): void {
    const { arbiter, books, decoder } = this;
    books.nowMillis = now;
    arbiter.advance(now);
    const epoch = arbiter.current;
    if (epoch === null) {
      this.emitter.message.tradingDay = Math.floor(now / MILLIS_PER_DAY);
    } else {
      if (this.phase === 'OPEN' && now - this.heardMillis > this.setting.silenceMillis) this.fallSilent(epoch);
      decoder.advance?.(epoch, now);
    }
    books.advance(now, !arbiter.waiting && decoder.isRetransmitting !== true, this.deliveredMillis);
    this.recover();
    if (this.phase === 'CLOSED' && this.recovery.purpose === null) this.takeover.settle();
    this.health.advance(now);
  }

  /** Moves the recovery on. Nothing is trusted anew while the lines are silent. */
  recover(): void {
    if (this.phase === 'OPEN' || this.phase === 'CLOSED') this.recovery.advance(this.arbiter.current as Epoch);
  }

  /** The input has ended. Call once the snapshot channel has been flushed. */
  finish(): void {
    this.arbiter.flush();
    this.recovery.inputEnded = true;
    this.recover();
    // A capture ends with its last packet, and so never shows the silence after it.
    const epoch = this.setting.options.discover && this.phase === 'OPEN' ? this.arbiter.current : null;
    if (epoch !== null && this.decoder.endsDay?.(epoch, false)) this.fallSilent(epoch);
  }

  /** True if its books are to be restated before `endTakeover`. */
  beginTakeover(progress: ChannelProgress | undefined, published: PublishedBook[]): boolean {
    this.decoder.onTakeOver?.(progress);
    return this.takeover.takeOver(progress, published, this.arbiter.current);
  }

  endTakeover(): void {
    this.recovery.onTakeOver();
    this.health.report({ action: 'TAKEOVER' });
  }

  status(): ChannelStatus {
    return this.health.status(this.arbiter.current, this.books);
  }

  /** Nothing is known of the books any more. `purpose` is null where the packets to come will tell all. */
  lose(reason: Reason, purpose: Purpose | null = 'loss', firstLate: number | null = null): void {
    if (this.phase === 'SILENT') this.enter('OPEN');
    this.recovery.enter(purpose);
    this.decoder.onLoss?.(reason, firstLate);
    this.books.invalidate(reason);
  }

  /** The epoch turns out to have had restarts that were not heard. */
  renumber(epoch: Epoch, number: number): void {
    const { message } = this.emitter;
    if (number <= epoch.number) return;
    message.epoch = epoch.number = number;
    epoch.renumberedMillis = epoch.highestMillis;
    this.lose('RESTART');
    message.sendTime.setNull();
    this.health.restart(epoch.lastSendMillis + this.venue.stampMillis);
    this.takeover.passed(epoch, epoch.next - 1);
  }

  onEpoch(epoch: Epoch, previous: Epoch | null): void {
    const { books, emitter } = this;
    const { message } = emitter;
    const sameDay = previous?.tradingDay === epoch.tradingDay;
    if (sameDay && epoch.number <= previous.number) broken("a day's epochs rise", this.plan.id);
    this.enter('OPEN');
    this.passed = 0;
    books.retransmissions.restart();
    this.lose(sameDay ? 'RESTART' : 'NEW_DAY', this.recovery.onEpoch(epoch, previous));
    if (!sameDay) {
      this.takeover.newDay();
      books.reset();
      message.sendTime.setNull();
    }
    message.tradingDay = epoch.tradingDay;
    message.epoch = epoch.number;
    emitter.beginMessage(0, 0);
    if (epoch.number > 0 && !epoch.joinedLate) this.health.restart(epoch.firstSendMillis + this.venue.stampMillis);
  }

  /** The decoder's, if it has one. */
  onMissing?(gap: Gap<P>, epoch: Epoch): void;

  onGap(first: number, last: number, following: P, epoch: Epoch): void {
    this.pass(first, last);
    // A silence may hide more than the gap.
    this.lose('GAP', 'loss', this.phase === 'SILENT' ? null : first);
    this.health.gap(first, last, (following.sendTime.toBigInt() ?? 0n) + BigInt(this.venue.stampMillis * 1e6));
    this.decoder.afterGap?.(epoch);
    this.takeover.passed(epoch, last);
  }

  onPacket(packet: P, epoch: Epoch): void {
    const { sequence } = packet;
    this.pass(sequence, sequence);
    this.takeover.passed(epoch, sequence - 1);
    this.wake(packet, epoch);
    if (packet.namedDay !== null) epoch.tradingDay = packet.namedDay;
    beginPacket(this.emitter, packet, epoch);
    this.health.counters.messages += this.decoder.apply(packet, epoch);
    this.recovery.afterPacket(packet);
    this.takeover.passed(epoch, sequence);
    this.cover(packet, epoch);
  }

  onLate(packet: P, epoch: Epoch): void {
    beginPacket(this.late, packet, epoch);
    this.decoder.applyLate(packet, epoch);
    this.health.counters.latePackets++;
    this.cover(packet, epoch);
  }

  onCorrupt(fault: string, packet?: P): void {
    if (packet !== undefined) this.books.examiner?.unreadable(this.plan.id, packet.sequence, packet.line, fault);
    this.health.corrupt(fault);
  }

  private pass(first: number, last: number): void {
    if (first !== this.passed + 1 || last < first)
      broken('each packet is applied or lost once, in order', this.plan.id);
    this.passed = last;
  }

  private wake(packet: P, epoch: Epoch): void {
    this.deliveredMillis = this.books.nowMillis;
    // The silence may hide a restart whose numbers have, by chance, come just as far.
    if (this.phase === 'SILENT' && !this.venue.countsRestarts) this.lose('GAP');
    if (this.phase === 'SILENT') {
      this.enter('OPEN');
      this.books.resume();
    }
    this.decoder.beforePacket?.(packet, epoch);
  }

  private fallSilent(epoch: Epoch): void {
    const endsDay = this.decoder.endsDay?.(epoch, true) === true;
    if (!endsDay) this.books.suspend('SILENCE');
    this.enter(endsDay ? 'CLOSED' : 'SILENT');
    this.health.report({ action: endsDay ? 'END_OF_DAY' : 'SILENT' });
  }

  private cover({ sequence, sendMillis }: P, epoch: Epoch): void {
    const { log } = this.emitter;
    this.health.counters.packets++;
    log.cover(
      this.plan.id,
      epoch.tradingDay,
      epoch.number,
      sequence,
      this.venue.countsRestarts ? undefined : sendMillis,
    );
    log.boundary();
  }
}

function beginPacket<P extends VenuePacket<P>>({ message }: Emitter, packet: P, epoch: Epoch): void {
  message.tradingDay = epoch.tradingDay;
  message.epoch = epoch.number;
  message.sendTime.copy(packet.sendTime);
  message.receiveTime.copy(packet.receiveTime);
}
