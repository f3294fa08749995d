import { type Int64, MILLIS_PER_DAY } from '@tickbridge/events';
import { Arbiter, type ArbiterListener, type ChannelPlan, type ChannelStatus, type Run } from '@tickbridge/feed';
import {
  type Adoption,
  BookEditor,
  type ChannelBooks,
  Emitter,
  type Listing,
  type Market,
  topicMask,
} from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import type { MessageMapper } from '../mapping';
import type { MessageContext } from '../mapping/message-context';
import { BASE_VERSION } from '../wire/codec';
import { EndOfDay, StartOfDay } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { ChannelContext, instrumentOf } from './channel-context';
import { ChannelHealth } from './channel-health';
import { MessageRouter, type Route } from './message-router';
import { isPulse } from './numbering';
import { describeOrder } from './order-attributes';
import { Recoverer } from './recoverer';
import type { Purpose } from './recovery';
import { ShortTrades } from './short-trades';
import type { Snapshot, SnapshotChannel, SnapshotUser } from './snapshot-channel';

/** What all channels of one feed share. */
export interface ChannelSetting {
  readonly market: Market;
  readonly mapper: MessageMapper;
  readonly now: Int64;
  readonly nowMillis: number;
  readonly gapWaitMillis: number;
  readonly silenceMillis: number;
  readonly auditIntervalMillis: number | null;
  readonly onWarning?: (text: string) => void;
}

/** One real-time channel: its arbitrated packets in, its events out. */
export class Channel implements ArbiterListener<Packet>, SnapshotUser {
  readonly health: ChannelHealth;
  private readonly arbiter: Arbiter<Packet>;
  private readonly emitter: Emitter;
  private readonly books: ChannelBooks;
  private readonly recoverer: Recoverer;
  private readonly trades: ShortTrades;
  private readonly router: MessageRouter;
  /** Late packets have an envelope of their own, so that the channel's latest sequence never goes back. */
  private readonly late: { emitter: Emitter; trades: ShortTrades; router: MessageRouter; next: number };
  private dayStarted = false;
  /** When a new packet last came. Repeats and corrupt packets say nothing of the exchange. */
  private heardMillis = 0;

  constructor(
    readonly plan: ChannelPlan,
    private readonly snapshots: SnapshotChannel | null,
    private readonly setting: ChannelSetting,
  ) {
    const { market, mapper, now, gapWaitMillis } = setting;
    const emitter = (this.emitter = new Emitter(market.log, plan.id, topicMask(plan.publish), now));
    this.arbiter = new Arbiter(this, gapWaitMillis);
    this.health = new ChannelHealth(emitter, () => this.state, plan.lines, setting.silenceMillis, setting.onWarning);
    const books = (this.books = market.openChannel(emitter, {
      instrumentOf: (symbolIndex) => instrumentOf(market, symbolIndex),
      describeOrder,
      onOverlap: (listing, holder) => this.onOverlap(listing, holder),
      onDoubt: (listing, fault) => this.onDoubt(listing, fault),
      onRetire: () => this.onRetire(),
    }));
    this.recoverer = new Recoverer({
      books,
      gapWaitMillis,
      auditIntervalMillis: snapshots === null ? null : setting.auditIntervalMillis,
      wantSnapshots: (wanted) => this.wantSnapshots(wanted),
      snapshotMapping: (draft) => this.mapping('snapshot', emitter, draft.emitter),
      onRecovered: (purpose, adoption) => this.onRecovered(purpose, adoption),
      warn: (kind, text) => this.warn(kind, text),
    });
    this.trades = new ShortTrades(emitter, mapper);
    this.router = new MessageRouter(emitter.message, {
      books,
      editor: new BookEditor(books),
      trades: this.trades,
      mapping: this.mapping('realtime', emitter),
    });

    const late = new Emitter(market.log, plan.id, topicMask(plan.publish), now);
    const trades = new ShortTrades(late, mapper);
    const router = new MessageRouter(late.message, {
      books,
      editor: null,
      trades,
      mapping: this.mapping('late', late),
    });
    this.late = { emitter: late, trades, router, next: 0 };
    snapshots?.users.push(this);
  }

  get state(): ChannelStatus['state'] {
    const run = this.arbiter.current;
    if (run === null) return 'WAITING';
    if (run.ended) return 'CLOSED';
    if (this.books.suspended !== null) return 'SILENT';
    const { purpose } = this.recoverer;
    return purpose === null || purpose === 'audit' ? 'LIVE' : 'RECOVERING';
  }

  get mayNeedSnapshot(): boolean {
    return this.recoverer.purpose !== null || this.arbiter.waiting || this.arbiter.current === null;
  }

  receive(packet: Packet, line: number): void {
    const now = (this.books.nowMillis = this.setting.nowMillis);
    const won = this.arbiter.receive(packet, now);
    this.health.lines.heard(line, won, now);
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
    books.advance(now, !arbiter.waiting);
    this.recover(now);
    this.health.advance(now);
  }

  /** The input has ended. Call once the snapshot channel has been flushed. */
  finish(): void {
    this.arbiter.flush();
    this.recover(Infinity);
    this.books.abandonRetransmissions();
  }

  status(): ChannelStatus {
    const run = this.arbiter.current;
    let books = 0;
    let staleBooks = 0;
    for (const book of this.books.books()) {
      books++;
      if (book.inSnapshots && !book.shown) staleBooks++;
    }
    const { counters, lines } = this.health;
    return {
      id: this.plan.id,
      state: this.state,
      tradingDay: run?.tradingDay ?? null,
      epoch: run?.epoch ?? 0,
      lines: lines.status(),
      ...counters,
      books,
      staleBooks,
    };
  }

  onRun(run: Run, previous: Run | null): void {
    const { books, emitter } = this;
    const { message } = emitter;
    const sameDay = previous?.tradingDay === run.tradingDay;
    const lastSent = message.sendTime.toBigInt();
    this.recoverer.onRun(run, previous, run.epoch > 0, books.nowMillis);
    books.invalidate(sameDay ? 'RESTART' : 'NEW_DAY');
    if (!sameDay) books.reset();
    this.dayStarted &&= sameDay;
    this.trades.forgetSummaries();
    message.tradingDay = run.tradingDay;
    message.epoch = run.epoch;
    emitter.beginMessage(0, 0);
    // Packets lost just before a restart leave no gap to see.
    if (sameDay)
      this.health.report({ action: 'RESTART', tradesInDoubt: true, fromTime: lastSent, untilTime: emitter.now });
    if (!sameDay) message.sendTime.setNull();
  }

  onGap(first: number, last: number, following: Packet): void {
    const { health, books } = this;
    const count = last - first + 1;
    const lateStart = first === 1;
    health.counters.gaps += lateStart ? 0 : 1;
    health.counters.lostPackets += lateStart ? 0 : count;
    books.invalidate('GAP');
    this.trades.forgetSummaries();
    this.recoverer.onLoss(books.nowMillis);
    health.report({
      action: 'GAP',
      firstPacket: BigInt(first),
      lastPacket: BigInt(last),
      count: BigInt(count),
      tradesInDoubt: true,
      fromTime: this.emitter.message.sendTime,
      untilTime: following.sendTime,
      detail: lateStart ? 'joined after the start' : null,
    });
  }

  onPacket(packet: Packet, run: Run): void {
    const { emitter, router, recoverer, books } = this;
    const { message } = emitter;
    if (books.suspended !== null) books.resume();
    if (packet.namedDay !== null) run.tradingDay = message.tradingDay = packet.namedDay;
    message.sendTime.copy(packet.sendTime);
    message.receiveTime.copy(packet.receiveTime);
    let place = 0;
    for (let frame = packet.start; frame < packet.end; frame = packet.after(frame), place++) {
      const templateId = packet.templateAt(frame);
      emitter.beginMessage(packet.sequence, place);
      if (!router.begin(packet, frame, templateId)) {
        this.onUnknown(templateId);
      } else if (isPulse(templateId)) {
        this.onPulse(packet, templateId, run);
      } else {
        run.ended = false;
        router.apply(packet, frame, templateId, recoverer.isCovered(message.marketSequence));
        if (message.rebroadcast) recoverer.retransmittedMillis = books.nowMillis;
      }
    }
    if (packet.view.getUint16(packet.start + FRAME.version, true) < BASE_VERSION) {
      this.warn(
        'old version',
        `its schema version is below ${BASE_VERSION}, and is read as ${BASE_VERSION} by its lengths`,
      );
    }
    this.health.counters.messages += place;
    recoverer.afterPacket(packet, books.nowMillis);
    this.onPublished(packet, run);
  }

  onLate(packet: Packet, run: Run): void {
    const { emitter, router, trades } = this.late;
    const { message } = emitter;
    if (packet.sequence !== this.late.next) trades.forgetSummaries();
    this.late.next = packet.sequence + 1;
    message.tradingDay = run.tradingDay;
    message.epoch = run.epoch;
    message.sendTime.copy(packet.sendTime);
    message.receiveTime.copy(packet.receiveTime);
    for (let frame = packet.start, place = 0; frame < packet.end; frame = packet.after(frame), place++) {
      const templateId = packet.templateAt(frame);
      emitter.beginMessage(packet.sequence, place);
      if (router.begin(packet, frame, templateId)) router.apply(packet, frame, templateId, true);
    }
    this.health.counters.latePackets++;
    this.onPublished(packet, run);
  }

  onSnapshot(snapshot: Snapshot): void {
    const now = (this.books.nowMillis = this.setting.nowMillis);
    this.recoverer.onSnapshot(snapshot, now);
    this.recover(now);
  }

  onCorrupt(fault: string): void {
    this.health.counters.corruptPackets++;
    this.warn('corrupt', `a packet was dropped as corrupt: ${fault}. Any more are only counted`);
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
    if (templateId === StartOfDay.templateId) {
      if (packet.sequence === 1 && run.epoch === 0) this.books.complete = this.books.pristine = true;
      if (!this.dayStarted) this.health.relay({ action: 'START_OF_DAY' });
      this.dayStarted = true;
      return;
    }
    this.recoverer.lastHeard.copy(message.marketSequence);
    if (templateId !== EndOfDay.templateId || run.ended) return;
    run.ended = true;
    this.health.relay({ action: 'END_OF_DAY' });
  }

  private onUnknown(templateId: number): void {
    this.health.counters.unknownMessages++;
    this.warn(
      'unknown template',
      `template ${templateId} is not known, and is skipped. Any more such messages are only counted`,
    );
  }

  private recover(now: number): void {
    const run = this.arbiter.current;
    if (run !== null && this.books.suspended === null) this.recoverer.advance(run, now, this.arbiter.waiting);
  }

  private wantSnapshots(wanted: boolean): void {
    if (this.snapshots !== null) this.snapshots.want(this, wanted);
    else if (wanted) this.warn('no snapshot channel', 'it needs a snapshot, but config gives it no snapshot channel');
  }

  private onRecovered(purpose: Purpose, adoption: Adoption | null): void {
    const { counters } = this.health;
    const differences = adoption?.differing.length ?? 0;
    const count = adoption && BigInt(adoption.books);
    counters.auditDifferences += differences;
    if (purpose === 'audit') counters.audits++;
    else counters.recoveries++;
    const subjectId = adoption?.differing.at(0)?.instrument.id;
    const detail = adoption === null ? 'the exchange retransmitted every book' : null;
    this.health.report({ action: purpose === 'audit' ? 'AUDIT' : 'RECOVERY', count, differences, subjectId, detail });
  }

  private onDoubt(listing: Listing, fault: string | null): void {
    this.recoverer.onDoubt();
    if (fault === null) return;
    this.health.report({ action: 'INCONSISTENT', subjectId: listing.instrument.id, detail: fault });
    this.warn('inconsistent', `${listing.instrument.id} is being recovered: ${fault}`);
  }

  private onOverlap({ instrument }: Listing, holder: number): void {
    this.health.report({ action: 'OVERLAP', subjectId: instrument.id, otherChannel: holder });
    this.warn('overlap', `${instrument.id} is also on channel ${holder}, which keeps it; set \`publish\` to choose`);
  }

  private onRetire(): void {
    if (this.state !== 'CLOSED') this.books.suspend('SHUTDOWN');
    this.health.report({ action: 'SHUTDOWN' });
  }

  /** `source` holds the message in hand, where that is not the emitter through which it is published. */
  private mapping(kind: MessageContext['source'], emitter: Emitter, source = emitter): Route['mapping'] {
    const { market, mapper } = this.setting;
    const context = new ChannelContext(kind, market, emitter, source.message, {
      books: this.books,
      freshness: this.recoverer.freshness,
      tradeRetransmission: (edge, fromTime, untilTime) =>
        this.health.relay(
          { action: `TRADE_RETRANSMISSION_${edge}`, tradesInDoubt: true, fromTime, untilTime },
          emitter,
        ),
    });
    return { mapper, context };
  }
}
