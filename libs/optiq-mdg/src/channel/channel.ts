import { MILLIS_PER_DAY } from '@tickbridge/events';
import {
  Arbiter,
  type ArbiterListener,
  type ChannelPlan,
  type ChannelStatus,
  type ChannelProgress,
  type PublishedBook,
  type Run,
} from '@tickbridge/feed';
import {
  BookEditor,
  type ChannelBooks,
  ChannelHealth,
  Emitter,
  type FeedSetting,
  Succession,
  topicMask,
} from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import { inPriority } from '../layouts-2017/priorities';
import type { MessageMapper } from '../mapping';
import { NEWEST_VERSION } from '../mapping/codes/code-table';
import type { MessageContext } from '../mapping/message-context';
import { BASE_VERSION } from '../wire/codec';
import { EndOfDay, StartOfDay } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { ChannelContext, instrumentOf, SOURCE } from './channel-context';
import { LatePackets } from './late-packets';
import { MessageRouter, type Mapping } from './message-router';
import { isPulse } from './numbering';
import { describeOrder } from './order-attributes';
import { Prefetcher } from './prefetcher';
import { Recoverer } from './recoverer';
import { ShortTrades } from './short-trades';
import type { Snapshot, SnapshotChannel, SnapshotUser } from './snapshot-channel';

/** One real-time channel: its arbitrated packets in, its events out. */
export class Channel implements ArbiterListener<Packet>, SnapshotUser {
  readonly health: ChannelHealth;
  private readonly arbiter: Arbiter<Packet>;
  private readonly emitter: Emitter;
  readonly books: ChannelBooks;
  private readonly realtime: Mapping;
  private readonly recoverer: Recoverer;
  private readonly succession: Succession;
  private readonly trades: ShortTrades;
  private readonly router: MessageRouter;
  private readonly late: LatePackets;
  private readonly prefetcher: Prefetcher;
  private dayStarted = false;
  private of2017 = false;
  /** When a new packet last came. Repeats and corrupt packets say nothing of the exchange. */
  private heardMillis = 0;
  /** When a packet last came in order. */
  private deliveredMillis = 0;

  constructor(
    readonly plan: ChannelPlan,
    private readonly snapshots: SnapshotChannel | null,
    private readonly setting: FeedSetting,
    private readonly mapper: MessageMapper,
  ) {
    const { market, now, gapWaitMillis } = setting;
    const emitter = (this.emitter = new Emitter(market.log, plan.id, topicMask(plan.publish), now));
    this.arbiter = new Arbiter(this, gapWaitMillis, (day) => setting.publishedEpoch?.(plan.id, day) ?? null);
    this.health = new ChannelHealth(emitter, () => this.state, plan, setting);
    const books = (this.books = market.openChannel(emitter, {
      instrumentOf: (symbolIndex) => instrumentOf(market, symbolIndex),
      describeOrder,
      inPriority,
      onOverlap: (listing, holder) => this.health.overlap(listing.instrument, holder),
      onDoubt: (listing, fault) => {
        this.recoverer.onDoubt();
        if (fault !== null) this.health.inconsistent(listing.instrument, fault);
      },
      lacksEndMarkers: () => this.of2017,
      closed: () => this.state === 'CLOSED',
      onRetire: () => this.onRetire(),
    }));
    this.recoverer = new Recoverer({
      books,
      health: this.health,
      setting,
      snapshots,
      wantSnapshots: (wanted) => this.wantSnapshots(wanted),
      snapshotMapping: (draft) => this.mapping('snapshot', emitter, draft.emitter),
    });
    this.succession = new Succession(market, books);
    this.prefetcher = new Prefetcher(books, market.numberedBy(SOURCE), mapper.catalogue);
    this.trades = new ShortTrades(emitter, mapper);
    this.realtime = this.mapping('realtime', emitter);
    this.router = new MessageRouter(emitter.message, {
      books,
      editor: new BookEditor(books),
      trades: this.trades,
      mapping: this.realtime,
    });

    const late = new Emitter(market.log, plan.id, topicMask(plan.publish), now);
    this.late = new LatePackets(late, books, this.mapping('late', late));
    snapshots?.users.push(this);
  }

  get state(): ChannelStatus['state'] {
    const run = this.arbiter.current;
    if (run === null) return this.succession.closed ? 'CLOSED' : 'WAITING';
    if (run.ended) return 'CLOSED';
    if (this.books.suspended !== null) return 'SILENT';
    // After a late start, the first packets are awaited before they count as lost.
    if (run.next === 1 && this.arbiter.waiting) return 'RECOVERING';
    const { purpose } = this.recoverer;
    return !this.succession.behind && (purpose === null || purpose === 'audit') ? 'LIVE' : 'RECOVERING';
  }

  get mayNeedSnapshot(): boolean {
    return this.recoverer.purpose !== null || this.arbiter.waiting || this.arbiter.current === null;
  }

  receive(packet: Packet, line: number): void {
    const now = (this.books.nowMillis = this.setting.nowMillis);
    const won = this.arbiter.receive(packet, now);
    this.health.lines.heard(line, won, now);
    this.setting.heard(this.plan.id, line, won, packet.sendMillis);
    if (!won) return;
    this.heardMillis = now;
    if (this.recoverer.purpose !== null) this.recover(now);
  }

  advance(now: number): void {
    const { arbiter, books } = this;
    books.nowMillis = now;
    arbiter.advance(now);
    const run = arbiter.current;
    if (run === null) {
      this.emitter.message.tradingDay = Math.floor(now / MILLIS_PER_DAY);
    } else if (!run.ended && books.suspended === null && now - this.heardMillis > this.setting.silenceMillis) {
      books.suspend('SILENCE');
      this.health.report({ action: 'SILENT' });
    }
    books.advance(now, !arbiter.waiting, this.deliveredMillis);
    this.recover(now);
    this.health.advance(now);
  }

  /** The input has ended. Call once the snapshot channel has been flushed. */
  finish(): void {
    this.arbiter.flush();
    this.recover(Infinity);
  }

  takeOver(progress: ChannelProgress | undefined, published: PublishedBook[]): void {
    this.succession.takeOver(progress, published, this.arbiter.current);
    this.health.report({ action: 'TAKEOVER' });
  }

  status(): ChannelStatus {
    return this.health.status(this.arbiter.current, this.books);
  }

  onRun(run: Run, previous: Run | null): void {
    const { books, emitter } = this;
    const { message } = emitter;
    const sameDay = previous?.tradingDay === run.tradingDay;
    this.recoverer.onRun(run, previous, run.epoch > 0, books.nowMillis);
    books.invalidate(sameDay ? 'RESTART' : 'NEW_DAY');
    if (!sameDay) this.succession.newDay();
    if (!sameDay) books.reset();
    this.dayStarted &&= sameDay;
    this.trades.forgetSummaries();
    if (sameDay) this.mapper.noteLoss(this.realtime.context);
    message.tradingDay = run.tradingDay;
    message.epoch = run.epoch;
    emitter.beginMessage(0, 0);
    if (!sameDay) message.sendTime.setNull();
    if (run.epoch > 0) this.health.restart(run.firstSendMillis);
  }

  onGap(first: number, last: number, following: Packet): void {
    this.books.invalidate('GAP');
    this.trades.forgetSummaries();
    this.mapper.noteLoss(this.realtime.context);
    this.recoverer.onLoss(this.books.nowMillis);
    this.health.gap(first, last, following.sendTime);
  }

  onPacket(packet: Packet, run: Run): void {
    const { emitter, router, recoverer, books } = this;
    const { message } = emitter;
    this.succession.passed(run, packet.sequence - 1);
    this.deliveredMillis = books.nowMillis;
    this.of2017 = packet.of2017;
    if (books.suspended !== null) books.resume();
    if (packet.namedDay !== null) run.tradingDay = message.tradingDay = packet.namedDay;
    message.sendTime.copy(packet.sendTime);
    message.receiveTime.copy(packet.receiveTime);
    this.prefetcher.read(packet);
    let place = 0;
    for (let frame = packet.start; frame < packet.end; frame = packet.after(frame), place++) {
      const templateId = packet.templateAt(frame);
      emitter.beginMessage(packet.sequence, place);
      if (!router.begin(packet, frame, templateId)) {
        this.health.unknownMessage(templateId);
      } else if (isPulse(templateId)) {
        this.onPulse(packet, templateId, run);
      } else {
        run.ended = false;
        router.apply(packet, frame, templateId, recoverer.isCovered(message.marketSequence));
      }
    }
    const version = packet.view.getUint16(packet.start + FRAME.version, true);
    if (version > NEWEST_VERSION && !packet.of2017) this.health.unknownCode('schema version', version);
    if (version < BASE_VERSION && !packet.of2017) {
      this.warn(
        'old version',
        `its schema version is below ${BASE_VERSION}, and is read as ${BASE_VERSION} by its lengths`,
      );
    }
    this.health.counters.messages += place;
    recoverer.afterPacket(packet, books.nowMillis);
    this.succession.passed(run, packet.sequence);
    this.onPublished(packet, run);
  }

  onLate(packet: Packet, run: Run): void {
    this.late.apply(packet, run);
    this.health.counters.latePackets++;
    this.onPublished(packet, run);
  }

  onSnapshot(snapshot: Snapshot): void {
    const now = (this.books.nowMillis = this.setting.nowMillis);
    this.recoverer.onSnapshot(snapshot, now);
    this.recover(now);
  }

  onSnapshotPacket(): void {
    this.recoverer.snapshotsHeardMillis = this.setting.nowMillis;
    this.health.snapshotHeard();
  }

  onCorrupt(fault: string): void {
    this.health.corrupt(fault);
  }

  warn(kind: string, text: string): void {
    this.health.warn(kind, text);
  }

  private onPublished(packet: Packet, run: Run): void {
    const { log } = this.emitter;
    this.health.counters.packets++;
    log.cover(this.plan.id, run.tradingDay, run.epoch, packet.sequence);
    log.boundary();
  }

  private onPulse(packet: Packet, templateId: number, run: Run): void {
    const { message } = this.emitter;
    message.rebroadcast = false;
    message.eventTime.copy(message.sendTime);
    if (templateId === StartOfDay.templateId) {
      if (packet.sequence === 1 && run.epoch === 0) this.books.beginDay();
      if (!this.dayStarted) this.health.relay({ action: 'START_OF_DAY' });
      this.dayStarted = true;
      return;
    }
    this.recoverer.lastHeard.copy(message.marketSequence);
    if (templateId !== EndOfDay.templateId || run.ended) return;
    run.ended = true;
    this.health.relay({ action: 'END_OF_DAY' });
  }

  private recover(now: number): void {
    const run = this.arbiter.current;
    if (run !== null && this.books.suspended === null) this.recoverer.advance(run, now, this.arbiter.waiting);
  }

  private wantSnapshots(wanted: boolean): void {
    this.health.wantSnapshots(wanted);
    if (this.snapshots !== null) this.snapshots.want(this, wanted);
    else if (wanted) this.warn('no snapshot channel', 'it needs a snapshot, but config gives it no snapshot channel');
  }

  private onRetire(): void {
    if (this.state !== 'CLOSED') this.books.suspend('SHUTDOWN');
    this.health.report({ action: 'SHUTDOWN' });
  }

  /** `source` holds the message in hand, where that is not the emitter through which it is published. */
  private mapping(kind: MessageContext['source'], emitter: Emitter, source = emitter): Mapping {
    const { market } = this.setting;
    const context = new ChannelContext(kind, market, emitter, source.message, {
      books: this.books,
      freshness: this.recoverer.freshness,
      health: this.health,
      run: () => this.arbiter.current,
    });
    return { mapper: this.mapper, context };
  }
}
