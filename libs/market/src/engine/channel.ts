import { MILLIS_PER_DAY } from '@tickbridge/events';
import {
  type Arbiter,
  type ArbiterListener,
  type ChannelPlan,
  type ChannelProgress,
  type ChannelStatus,
  type Gap,
  type PublishedBook,
  type Run,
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

/** docs/architecture.md draws it. */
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
  /** The run's last packet that was applied or given up. */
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
    (this.arbiter.current as Run).ended = phase === 'CLOSED';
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
    if (isHeartbeat && !arbiter.waiting) this.wake(packet, arbiter.current as Run);
    if (this.recovery.purpose !== null) this.recover();
  }

  advance(now: number): void {
    const { arbiter, books, decoder } = this;
    books.nowMillis = now;
    arbiter.advance(now);
    const run = arbiter.current;
    if (run === null) {
      this.emitter.message.tradingDay = Math.floor(now / MILLIS_PER_DAY);
    } else {
      if (this.phase === 'OPEN' && now - this.heardMillis > this.setting.silenceMillis) this.fallSilent(run);
      decoder.advance?.(run, now);
    }
    books.advance(now, !arbiter.waiting && decoder.isRetransmitting !== true, this.deliveredMillis);
    this.recover();
    this.health.advance(now);
  }

  /** Moves the recovery on. Nothing is trusted anew while the lines are silent. */
  recover(): void {
    if (this.phase === 'OPEN' || this.phase === 'CLOSED') this.recovery.advance(this.arbiter.current as Run);
  }

  /** The input has ended. Call once the snapshot channel has been flushed. */
  finish(): void {
    this.arbiter.flush();
    this.recovery.inputEnded = true;
    this.recover();
  }

  takeOver(progress: ChannelProgress | undefined, published: PublishedBook[]): void {
    this.decoder.onTakeOver?.();
    this.takeover.takeOver(progress, published, this.arbiter.current);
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

  /** The run turns out to have had restarts that were not heard. */
  renumber(run: Run, epoch: number): void {
    const { message } = this.emitter;
    if (epoch <= run.epoch) return;
    message.epoch = run.epoch = epoch;
    run.renumberedMillis = run.highestMillis;
    this.lose('RESTART');
    message.sendTime.setNull();
    this.health.restart(run.lastSendMillis + this.venue.stampMillis);
    this.takeover.passed(run, run.next - 1);
  }

  onRun(run: Run, previous: Run | null): void {
    const { books, emitter } = this;
    const { message } = emitter;
    const sameDay = previous?.tradingDay === run.tradingDay;
    if (sameDay && run.epoch <= previous.epoch) broken("a day's epochs rise", this.plan.id);
    this.enter('OPEN');
    this.passed = 0;
    books.retransmissions.restart();
    this.lose(sameDay ? 'RESTART' : 'NEW_DAY', this.recovery.onRun(run, previous));
    if (!sameDay) {
      this.takeover.newDay();
      books.reset();
      message.sendTime.setNull();
    }
    message.tradingDay = run.tradingDay;
    message.epoch = run.epoch;
    emitter.beginMessage(0, 0);
    if (run.epoch > 0 && !run.joinedLate) this.health.restart(run.firstSendMillis + this.venue.stampMillis);
  }

  /** The decoder's, if it has one. */
  onMissing?(gap: Gap<P>, run: Run): void;

  onGap(first: number, last: number, following: P, run: Run): void {
    this.pass(first, last);
    // A silence may hide more than the gap.
    this.lose('GAP', 'loss', this.phase === 'SILENT' ? null : first);
    this.health.gap(first, last, (following.sendTime.toBigInt() ?? 0n) + BigInt(this.venue.stampMillis * 1e6));
    this.decoder.afterGap?.(run);
    this.takeover.passed(run, last);
  }

  onPacket(packet: P, run: Run): void {
    const { sequence } = packet;
    this.pass(sequence, sequence);
    this.takeover.passed(run, sequence - 1);
    this.wake(packet, run);
    if (packet.namedDay !== null) run.tradingDay = packet.namedDay;
    beginPacket(this.emitter, packet, run);
    this.health.counters.messages += this.decoder.apply(packet, run);
    this.recovery.afterPacket(packet);
    this.takeover.passed(run, sequence);
    this.cover(packet, run);
  }

  onLate(packet: P, run: Run): void {
    beginPacket(this.late, packet, run);
    this.decoder.applyLate(packet, run);
    this.health.counters.latePackets++;
    this.cover(packet, run);
  }

  onCorrupt(fault: string): void {
    this.health.corrupt(fault);
  }

  private pass(first: number, last: number): void {
    if (first !== this.passed + 1 || last < first)
      broken('each packet is applied or lost once, in order', this.plan.id);
    this.passed = last;
  }

  private wake(packet: P, run: Run): void {
    this.deliveredMillis = this.books.nowMillis;
    // The silence may hide a restart whose numbers have, by chance, come just as far.
    if (this.phase === 'SILENT' && !this.venue.countsRestarts) this.lose('GAP');
    if (this.phase === 'SILENT') {
      this.enter('OPEN');
      this.books.resume();
    }
    this.decoder.beforePacket?.(packet, run);
  }

  private fallSilent(run: Run): void {
    const endsDay = this.decoder.endsDay?.(run) === true;
    if (!endsDay) this.books.suspend('SILENCE');
    this.enter(endsDay ? 'CLOSED' : 'SILENT');
    this.health.report({ action: endsDay ? 'END_OF_DAY' : 'SILENT' });
  }

  private cover({ sequence, sendMillis }: P, run: Run): void {
    const { log } = this.emitter;
    this.health.counters.packets++;
    log.cover(this.plan.id, run.tradingDay, run.epoch, sequence, this.venue.countsRestarts ? undefined : sendMillis);
    log.boundary();
  }
}

function beginPacket<P extends VenuePacket<P>>({ message }: Emitter, packet: P, run: Run): void {
  message.tradingDay = run.tradingDay;
  message.epoch = run.epoch;
  message.sendTime.copy(packet.sendTime);
  message.receiveTime.copy(packet.receiveTime);
}
