import { type FeedBody, type FeedProblemBody, WRITERS } from '@tickbridge/events';
import { type ChannelPlan, type ChannelStatus, Lines, type Problem, type Epoch } from '@tickbridge/feed';
import type { Reconciliation } from './reconciliation';
import type { ChannelBooks } from './channel-books';
import { ChannelProblems } from './channel-problems';
import type { Emitter } from './emitter';
import type { FeedSetting } from './feed-setting';
import { KeptStatus } from './status';
import { channelSubject, type Subject } from './subject';

const HEARTBEAT_MILLIS = 2000;
/** A live service whose time jumps by more than this did not run meanwhile. */
const STALL_MILLIS = 3000;
/** After a stall, the packets that waited are given this long to show the channel's state. */
const WAKING_MILLIS = 250;
/** Engine times do not always rise, so the times in doubt begin this long before the last one heard. */
const DOUBT_MARGIN_NANOS = 1_000_000_000n;

export type Counters = Omit<
  ChannelStatus,
  'id' | 'state' | 'tradingDay' | 'epoch' | 'lines' | 'problems' | 'books' | 'staleBooks'
>;

/** One channel's counters, lines, problems and events on the feed topic. */
export class ChannelHealth {
  readonly counters: Counters = {
    packets: 0,
    messages: 0,
    corruptPackets: 0,
    latePackets: 0,
    unknownMessages: 0,
    unknownCodes: 0,
    gaps: 0,
    lostPackets: 0,
    recoveries: 0,
    audits: 0,
    auditDifferences: 0,
    stalls: 0,
    stalledUntil: 0,
  };
  readonly lines: Lines;
  readonly subject: Subject;
  private readonly problems: ChannelProblems;
  private readonly warned = new Set<string>();
  private nextHeartbeatMillis = -Infinity;
  private advancedMillis = NaN;

  constructor(
    private readonly emitter: Emitter,
    private readonly state: () => ChannelStatus['state'],
    plan: ChannelPlan,
    private readonly setting: Pick<FeedSetting, 'silenceMillis' | 'onWarning' | 'service'> &
      Partial<Pick<FeedSetting, 'market'>>,
  ) {
    this.subject = channelSubject(plan.id);
    this.lines = new Lines(plan.lines, setting.silenceMillis, (line, up) =>
      this.report({ action: up ? 'LINE_UP' : 'LINE_DOWN', line }),
    );
    this.problems = new ChannelProblems(plan, this.lines, setting.silenceMillis);
  }

  /** An event of the handler's own. */
  report(body: Omit<FeedBody, 'state'>): void {
    // It is we who were not listening.
    if (body.action === 'SILENT' && this.hasStalled) return;
    // The last leader's heartbeat is seconds old already.
    if (body.action === 'TAKEOVER') this.nextHeartbeatMillis = -Infinity;
    this.emitter.emit(WRITERS.feed, this.emitter.newsEnvelope(), this.subject, 1, { state: this.state(), ...body });
  }

  /** What the message in hand says of the channel. */
  relay(body: Omit<FeedBody, 'state'>, emitter = this.emitter): void {
    emitter.message.eventTime.copy(emitter.message.sendTime);
    emitter.emit(WRITERS.feed, emitter.message, this.subject, 1, { ...body, state: this.state() });
  }

  /** Call before the packet that follows the gap is applied. */
  gap(first: number, last: number, untilTime: bigint): void {
    const count = last - first + 1;
    const lateStart = first === 1;
    if (!lateStart) {
      this.counters.gaps++;
      this.counters.lostPackets += count;
    }
    this.report({
      action: 'GAP',
      firstPacket: BigInt(first),
      lastPacket: BigInt(last),
      count: BigInt(count),
      tradesInDoubt: true,
      fromTime: this.doubtStart(),
      untilTime,
      detail: lateStart ? 'joined after the start' : null,
    });
  }

  /** Packets lost just before a restart leave no gap to see, so its trades are in doubt too. */
  restart(firstSendMillis: number): void {
    const untilTime = nanosOf(firstSendMillis);
    this.report({ action: 'RESTART', tradesInDoubt: true, fromTime: this.doubtStart(), untilTime });
  }

  /** `result` is null where no snapshot was needed. */
  recovered(audit: boolean, result: Reconciliation | null): void {
    const differences = result?.differing.length ?? 0;
    this.counters.auditDifferences += differences;
    for (const each of result?.differing ?? [])
      if (each instanceof KeptStatus) this.setting.market?.examiner?.statusDiffers(each);
    if (audit) this.counters.audits++;
    else this.counters.recoveries++;
    this.report({
      action: audit ? 'AUDIT' : 'RECOVERY',
      count: result && BigInt(result.books),
      differences,
      subjectId: result?.differing.at(0)?.instrument.id,
      detail: result === null ? 'the exchange retransmitted every book' : null,
    });
  }

  inconsistent(instrument: Subject, fault: string): void {
    this.report({ action: 'INCONSISTENT', subjectId: instrument.id, detail: fault });
    this.warn('inconsistent', `${instrument.id} is being recovered: ${fault}`);
  }

  overlap(instrument: Subject, holder: number): void {
    this.report({ action: 'OVERLAP', subjectId: instrument.id, otherChannel: holder });
    this.warn('overlap', `${instrument.id} is also on channel ${holder}, which keeps it; set \`publish\` to choose`);
  }

  /** A problem that lasts until it is cleared. Raising it again changes its text, and keeps its time. */
  raise(kind: Problem['kind'], text: string): void {
    if (this.problems.raised.raise({ kind, text }, this.wallMillis))
      this.setting.onWarning?.(`channel ${this.emitter.message.channel}: ${text}`);
  }

  clear(kind: Problem['kind']): void {
    this.problems.raised.clear(kind);
  }

  unknownMessage(templateId: number): void {
    this.counters.unknownMessages++;
    this.setting.market?.examiner?.unknownCode(this.emitter.message.channel, `template ${templateId}`);
    this.problems.noteUnknown(`template ${templateId}`, this.wallMillis);
    this.warn('unknown template', `template ${templateId} is not known, and is skipped. Any more are only counted`);
  }

  /** A code or version that this program does not know, such as `trade type` 112. */
  unknownCode(field: string, code: number | string): void {
    const name = `${field} ${code}`;
    this.counters.unknownCodes++;
    this.setting.market?.examiner?.unknownCode(this.emitter.message.channel, name);
    if (this.problems.noteUnknown(name, this.wallMillis)) this.warn(name, `${name} is not known to this version`);
  }

  /** Whether the snapshot channel is wanted, and so should be heard. */
  wantSnapshots(wanted: boolean): void {
    this.problems.wantSnapshots(wanted, this.wallMillis);
  }

  /** Call for each packet of the snapshot channel. */
  snapshotHeard(): void {
    this.problems.snapshotHeard(this.wallMillis);
  }

  advance(now: number): void {
    const { lines, wallMillis } = this;
    if (this.hasStalled) {
      this.report({ action: 'STALL', fromTime: nanosOf(this.advancedMillis), untilTime: nanosOf(wallMillis) });
      this.counters.stalls++;
      this.counters.stalledUntil = wallMillis;
      lines.excuse(now);
      this.problems.excuse(wallMillis);
      this.nextHeartbeatMillis = now + WAKING_MILLIS;
    }
    this.advancedMillis = wallMillis;
    lines.advance(now, wallMillis, this.state() === 'CLOSED');
    if (now < this.nextHeartbeatMillis) return;
    this.nextHeartbeatMillis = now + HEARTBEAT_MILLIS;
    this.beat();
  }

  status(epoch: Epoch | null, channel: ChannelBooks): ChannelStatus {
    return {
      id: channel.id,
      state: this.state(),
      tradingDay: epoch?.tradingDay ?? null,
      epoch: epoch?.number ?? 0,
      lines: this.lines.status(),
      problems: this.problems.list(),
      ...this.counters,
      ...channel.counts,
    };
  }

  corrupt(fault: string): void {
    this.counters.corruptPackets++;
    this.warn('corrupt', `a packet was dropped as corrupt: ${fault}. Any more are only counted`);
  }

  /** Says each kind of thing once, since a fault comes with every packet. */
  warn(kind: string, text: string): void {
    if (this.warned.has(kind)) return;
    this.warned.add(kind);
    this.setting.onWarning?.(`channel ${this.emitter.message.channel}: ${text}`);
  }

  private get wallMillis(): number {
    return Math.floor(this.emitter.now.approximate() / 1e6);
  }

  private get hasStalled(): boolean {
    return this.setting.service !== undefined && this.wallMillis - this.advancedMillis > STALL_MILLIS;
  }

  private beat(): void {
    const { service } = this.setting;
    const marketOpen = service?.isMarketOpen() ?? null;
    this.problems.review(this.state(), marketOpen, this.wallMillis);
    const lines = this.lines.status();
    const names = (up: boolean): string =>
      lines
        .filter((line) => line.up === up)
        .map(({ name }) => name)
        .join();
    const scoped = (scope: FeedProblemBody['scope'], problems: readonly Problem[] = []): FeedProblemBody[] =>
      problems.map((problem) => ({ ...problem, scope, since: nanosOf(problem.since) }));
    this.report({
      action: 'HEARTBEAT',
      linesUp: names(true),
      linesDown: names(false),
      lines: lines.map(({ name, up, since }) => ({ name, up, since: nanosOf(since) })),
      problems: [...scoped('CHANNEL', this.problems.list()), ...scoped('SERVICE', service?.problems())],
      marketOpen,
    });
  }

  /** Null where nothing has been heard today. */
  private doubtStart(): bigint | null {
    const { eventTime, sendTime } = this.emitter.message;
    const earliest = (eventTime.compare(sendTime) < 0 ? eventTime : sendTime).toBigInt();
    return earliest === null ? null : earliest - DOUBT_MARGIN_NANOS;
  }
}

function nanosOf(millis: number): bigint {
  return BigInt(Math.ceil(millis)) * 1_000_000n;
}
