import { Int64, MILLIS_PER_DAY } from '@tickbridge/events';
import type {
  ChannelPlan,
  ChannelProgress,
  ChannelStatus,
  FeedOptions,
  Instant,
  PublishedBook,
  SourceRequest,
} from '@tickbridge/feed';
import { type ChannelBooks, ChannelHealth, Emitter, type FeedSetting, Succession, topicMask } from '@tickbridge/market';
import { CONTENTS } from '../books/book-messages';
import { describeOrder, inPriority } from '../books/resting-order';
import { instrumentOf } from '../instruments';
import { LIMITS } from '../servers/limits';
import type { Servers } from '../servers/servers';
import type { Packet } from '../wire/packet';
import { setMillis } from '../wire/times';
import { epochAmong, type Sighting } from './epochs';
import { GapFiller, madeMillisOf } from './gap-filler';
import { type Mapping, PacketRouter } from './packet-router';
import { Recoverer } from './recoverer';
import { type Refresh, RefreshService, type RefreshUser } from './refresh-service';
import { type Gap, Sequencer, type SequencerListener, type UtpRun } from './sequencer';
import { isAfterCloseDown, opensTheDay } from './timetable';

/** A refresh mends a longer gap in books more cheaply. */
const MAX_FETCHED_FOR_BOOKS = 5 * LIMITS.packetsPerRetransmission;
/** A book retransmission that has said nothing for this long will not end. */
const BRACKET_MILLIS = 60_000;
const EPOCH_CHECK_MILLIS = 250;

/** What the services of one feed share. */
export interface Shared extends Mapping {
  readonly setting: FeedSetting;
  readonly servers: Servers;
  readonly clock: { readonly instant: Instant; readonly nowMillis: number };
  readonly publishedRuns: FeedOptions['publishedRuns'];
  readonly onRequest?: (request: SourceRequest) => void;
}

/** One real-time service, which is a channel to consumers: its packets in, its events out. */
export class Service implements SequencerListener, RefreshUser {
  readonly health: ChannelHealth;
  readonly refreshes: RefreshService | null;
  private readonly sequencer: Sequencer;
  private readonly emitter: Emitter;
  private readonly books: ChannelBooks;
  private readonly router: PacketRouter;
  private readonly recoverer: Recoverer;
  private readonly filler: GapFiller;
  private readonly succession: Succession;
  /** When there was last news of the exchange. */
  private heardMillis = 0;
  private retransmitted = { packet: 0, millis: 0 };
  private nextEpochCheckMillis = 0;

  constructor(
    readonly plan: ChannelPlan,
    refreshId: number | null,
    private readonly shared: Shared,
  ) {
    const { market, setting, servers, clock } = shared;
    const { id } = plan;
    const topics = topicMask(plan.publish);
    const emitter = (this.emitter = new Emitter(market.log, id, topics, setting.now));
    const sequencer = (this.sequencer = new Sequencer(this, setting.gapWaitMillis, (day, first) =>
      this.leastEpoch(day, first),
    ));
    const health = (this.health = new ChannelHealth(emitter, () => this.state, plan, setting));
    const books = (this.books = market.openChannel(emitter, {
      instrumentOf: (symbolIndex) => instrumentOf(market, symbolIndex),
      describeOrder,
      inPriority,
      onOverlap: (listing, holder) => health.overlap(listing.instrument, holder),
      onDoubt: (listing, fault) => {
        this.recoverer.onDoubt();
        if (fault !== null) health.inconsistent(listing.instrument, fault);
      },
      onRetire: () => {
        if (this.state !== 'CLOSED') books.suspend('SHUTDOWN');
        health.report({ action: 'SHUTDOWN' });
      },
    }));
    const { messages, restate } = (this.router = new PacketRouter(books, health, shared, topics));
    const refreshes = (this.refreshes =
      refreshId === null ? null : new RefreshService(refreshId, this, setting.gapWaitMillis, shared.onRequest));
    this.recoverer = new Recoverer({
      messages,
      health,
      refreshes,
      servers,
      restate,
      auditIntervalMillis: setting.auditIntervalMillis,
      queueBytes: setting.recoveryQueueBytes,
    });
    this.filler = new GapFiller({
      ...{ id, sequencer, servers, clock },
      isWorthFetching: (count) =>
        !this.carriesOnlyBooks || count <= (refreshes === null ? LIMITS.cachedPackets : MAX_FETCHED_FOR_BOOKS),
      onCorrupt: (fault) => health.corrupt(fault),
      onUnplaced: (packet) => this.warnOfUnplaced(packet),
      onFetched: (bytes, packet, restamped) => {
        setting.onRetransmitted?.({ ...clock.instant, ...plan.lines[0], bytes, start: 0, end: bytes.length });
        // A late starter's first packets may show that the numbers which the group has published were used again.
        if (sequencer.current?.joinedLate && !restamped) this.renumber(sequencer.current, packet);
      },
    });
    this.succession = new Succession(market, books);
  }

  get state(): ChannelStatus['state'] {
    const run = this.sequencer.current;
    if (run === null) return this.succession.closed ? 'CLOSED' : 'WAITING';
    if (run.ended) return 'CLOSED';
    if (this.books.suspended !== null) return 'SILENT';
    return this.succession.behind || this.recoverer.recovering ? 'RECOVERING' : 'LIVE';
  }

  private get carriesOnlyBooks(): boolean {
    const { contents } = this.router;
    return contents !== 0 && (contents & CONTENTS.other) === 0;
  }

  get mayNeedRefresh(): boolean {
    return this.recoverer.active || this.sequencer.waiting || this.sequencer.current === null;
  }

  receive(packet: Packet, line: number): void {
    const now = (this.books.nowMillis = this.shared.setting.nowMillis);
    const news = this.sequencer.receive(packet, now);
    this.health.lines.heard(line, news && !packet.isHeartbeat, now);
    this.shared.setting.heard(this.plan.id, line, news, packet.sendMillis);
    const run = this.sequencer.current;
    if (!news || run === null) return;
    this.heardMillis = now;
    if (packet.isHeartbeat && !this.sequencer.waiting) this.wake(run);
    if (this.recoverer.active) this.recover(now);
  }

  /** Takes a packet that a capture shows the retransmission server to have sent, as if it had come on line A. */
  receiveRetransmitted(packet: Packet): void {
    const run = this.sequencer.current;
    if (run === null) return;
    if (packet.sendMillis <= run.highestMillis) return this.receive(packet, 0);
    // The server may stamp it anew, and then its messages must show that it is older.
    const made = madeMillisOf(packet);
    if (made === null || made > run.highestMillis || packet.sequence > run.highest) return this.warnOfUnplaced(packet);
    packet.sendMillis = made;
    this.sequencer.accept(packet, run, this.shared.setting.nowMillis);
  }

  advance(now: number): void {
    const { sequencer, books } = this;
    const { orders } = this.router.messages;
    books.nowMillis = now;
    sequencer.advance(now);
    if (this.recoverer.active) this.router.latest.expectLate();
    this.refreshes?.sequencer.advance(now);
    const run = sequencer.current;
    if (run === null) {
      this.emitter.message.tradingDay = Math.floor(now / MILLIS_PER_DAY);
    } else {
      if (!run.ended && books.suspended === null && now - this.heardMillis > this.shared.setting.silenceMillis)
        this.fallSilent(run);
      if (orders.inBracket) this.watchBracket(run, now);
      if (now >= this.nextEpochCheckMillis && !sequencer.waiting) this.watchEpoch(run, now);
    }
    books.advance(now, !sequencer.waiting && !orders.inBracket);
    this.recover(now);
    this.health.advance(now);
  }

  /** The input has ended. */
  finish(): void {
    this.refreshes?.sequencer.flush();
    this.sequencer.flush();
    const run = this.sequencer.current;
    if (run !== null && this.books.suspended === null) this.recoverer.finish(run, this.books.nowMillis);
  }

  takeOver(progress: ChannelProgress | undefined, published: PublishedBook[]): void {
    this.nextEpochCheckMillis = 0;
    this.succession.takeOver(progress, published, this.sequencer.current);
    this.health.report({ action: 'TAKEOVER' });
  }

  status(): ChannelStatus {
    return this.health.status(this.sequencer.current, this.books);
  }

  onRun(run: UtpRun, previous: UtpRun | null): void {
    const { books, emitter } = this;
    const { message } = emitter;
    const sameDay = previous?.tradingDay === run.tradingDay;
    this.lose(0, sameDay ? 'RESTART' : 'NEW_DAY');
    this.router.messages.orders.lastRetransmitted = 0;
    if (!sameDay) this.succession.newDay();
    if (!sameDay) books.reset();
    message.tradingDay = run.tradingDay;
    message.epoch = run.epoch;
    emitter.beginMessage(0, 0);
    if (!sameDay) message.sendTime.setNull();
    if (run.epoch > 0 && !run.joinedLate) this.health.restart(run.firstSendMillis + 1);
  }

  onMissing(gap: Gap, run: UtpRun): void {
    this.filler.ask(gap, run);
  }

  onGap(first: number, last: number, followingMillis: number): void {
    const { books } = this;
    if (books.suspended !== null) this.recoverer.giveUpLate();
    else this.recoverer.awaitLate(first, books.nowMillis);
    this.lose(last, 'GAP');
    // A send time is cut to the millisecond.
    this.health.gap(first, last, setMillis(new Int64(), followingMillis + 1));
    const run = this.sequencer.current;
    if (run === null) return;
    // The gap may have held a reset, and what follows must bear the right epoch.
    this.watchEpoch(run, this.books.nowMillis);
    this.succession.passed(run, last);
  }

  onPacket(packet: Packet, run: UtpRun): void {
    this.succession.passed(run, packet.sequence - 1);
    this.wake(run);
    // A late start whose gap is retransmitted reports no GAP, yet has missed the epochs before.
    if (packet.isReset && run.joinedLate && run.epoch > 0) this.health.restart(packet.sendMillis + 1);
    this.router.apply(packet, run);
    if (packet.isReset && run.epoch === 0) this.startDay(packet, run);
    this.recoverer.afterPacket(packet, run, this.books.nowMillis);
    this.succession.passed(run, packet.sequence);
    this.onPublished(packet, run);
  }

  onLate(packet: Packet, run: UtpRun): void {
    this.router.latest.expectLate();
    this.router.applyLate(packet, run);
    if (run === this.sequencer.current) this.recoverer.afterLatePacket(packet, run, this.books.nowMillis);
    this.health.counters.latePackets++;
    this.onPublished(packet, run);
  }

  onRefreshHeard(): void {
    this.health.snapshotHeard();
  }

  onRefresh(refresh: Refresh): void {
    const { contents } = this.router;
    if (contents !== 0 && refresh.contents !== 0 && (contents & refresh.contents) === 0) {
      const text = `refresh service ${this.refreshes?.id} holds nothing of the kind that this service carries; check its \`snapshot\` in config`;
      return this.health.raise('WRONG_PAIRING', text);
    }
    this.health.clear('WRONG_PAIRING');
    this.recoverer.onRefresh(refresh);
  }

  onBrokenRefresh(): void {
    this.recoverer.onBrokenRefresh(this.books.nowMillis);
  }

  onCorrupt(fault: string): void {
    this.health.corrupt(fault);
  }

  warn(kind: string, text: string): void {
    this.health.warn(kind, text);
  }

  private warnOfUnplaced({ sequence }: Packet): void {
    this.health.warn(
      'unplaced',
      `retransmitted packet ${sequence} is left out: it may follow a reset that the lines have not shown`,
    );
  }

  private startDay(reset: Packet, run: UtpRun): void {
    if (!opensTheDay(reset, run)) {
      // It may follow a crash, and trades that we have not heard.
      const untilTime = setMillis(new Int64(), reset.sendMillis + 1);
      return this.health.relay({ action: 'START_OF_DAY', tradesInDoubt: true, untilTime });
    }
    this.books.beginDay();
    this.recoverer.onFreshStart(this.books.nowMillis);
    this.health.relay({ action: 'START_OF_DAY' });
  }

  private lose(through: number, reason: 'GAP' | 'RESTART' | 'NEW_DAY' | 'INCONSISTENT'): void {
    if (reason !== 'GAP') this.recoverer.giveUpLate();
    this.router.latest.expectLate();
    this.books.invalidate(reason);
    this.router.messages.forget();
    this.recoverer.onLoss(through, this.books.nowMillis);
  }

  private wake(run: UtpRun): void {
    run.ended = false;
    if (this.books.suspended === null) return;
    // The silence may hide a reset whose numbers have, by chance, come just as far.
    this.recoverer.giveUpLate();
    this.lose(run.next - 1, 'GAP');
    this.books.resume();
  }

  /** No message ends the day: the feed just stops, late in the evening. */
  private fallSilent(run: UtpRun): void {
    run.ended = this.shared.mapper.eveningOf === run.tradingDay || isAfterCloseDown(run.lastSendMillis);
    if (!run.ended) this.books.suspend('SILENCE');
    this.health.report({ action: run.ended ? 'END_OF_DAY' : 'SILENT' });
  }

  private watchBracket(run: UtpRun, now: number): void {
    const packet = this.router.messages.orders.lastRetransmitted;
    if (packet !== this.retransmitted.packet || now - this.retransmitted.millis > 2 * BRACKET_MILLIS)
      this.retransmitted = { packet, millis: now };
    if (now - this.retransmitted.millis > BRACKET_MILLIS) this.lose(run.next - 1, 'INCONSISTENT');
  }

  private leastEpoch(day: number, first: Packet): number {
    const runs = this.shared.publishedRuns?.(this.plan.id, day) ?? [];
    const epoch = epochAmong(runs, first);
    // A spool may hold epochs that the group has not seen yet.
    const isNews = first.sendMillis > (runs.at(-1)?.sent?.until ?? -Infinity);
    return isNews ? Math.max(epoch, this.shared.setting.publishedEpoch?.(this.plan.id, day) ?? 0) : epoch;
  }

  /** The group may publish word of a reset that we did not hear only after we have numbered the run. */
  private watchEpoch(run: UtpRun, now: number): void {
    this.nextEpochCheckMillis = now + EPOCH_CHECK_MILLIS;
    this.renumber(run, { sequence: run.highest, sendMillis: run.highestMillis, isHeartbeat: true });
  }

  private renumber(run: UtpRun, sighting: Sighting): void {
    const runs = this.shared.publishedRuns?.(this.plan.id, run.tradingDay) ?? [];
    const epoch = epochAmong(runs, sighting);
    if (epoch <= run.epoch) return;
    this.emitter.message.epoch = run.epoch = epoch;
    run.renumberedMillis = run.highestMillis;
    this.lose(run.next - 1, 'RESTART');
    this.emitter.message.sendTime.setNull();
    this.health.restart(run.lastSendMillis + 1);
    this.succession.passed(run, run.next - 1);
  }

  private onPublished(packet: Packet, run: UtpRun): void {
    const { log } = this.emitter;
    this.health.counters.packets++;
    log.cover(this.plan.id, run.tradingDay, run.epoch, packet.sequence, packet.sendMillis);
    log.boundary();
  }

  private recover(now: number): void {
    const run = this.sequencer.current;
    if (run !== null && this.books.suspended === null) this.recoverer.advance(run, now, this.sequencer.waiting);
  }
}
