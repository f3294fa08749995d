import { type FeedBody, type Int64, WRITERS } from '@tickbridge/events';
import { type ChannelStatus, type LineAddress, Lines, type Run } from '@tickbridge/feed';
import type { Adoption } from './adoption';
import type { ChannelBooks } from './channel-books';
import type { Emitter } from './emitter';
import { channelSubject, type Subject } from './subject';

const HEARTBEAT_MILLIS = 2000;
/** Engine times do not always rise, so the times in doubt begin this long before the last one heard. */
const DOUBT_MARGIN_NANOS = 1_000_000_000n;

export type Counters = Omit<ChannelStatus, 'id' | 'state' | 'tradingDay' | 'epoch' | 'lines' | 'books' | 'staleBooks'>;

/** One channel's counters, lines and events on the feed topic. */
export class ChannelHealth {
  readonly counters: Counters = {
    packets: 0,
    messages: 0,
    corruptPackets: 0,
    latePackets: 0,
    unknownMessages: 0,
    gaps: 0,
    lostPackets: 0,
    recoveries: 0,
    audits: 0,
    auditDifferences: 0,
  };
  readonly lines: Lines;
  readonly subject: Subject;
  private readonly warned = new Set<string>();
  private nextHeartbeatMillis = -Infinity;

  constructor(
    private readonly emitter: Emitter,
    private readonly state: () => ChannelStatus['state'],
    destinations: readonly LineAddress[],
    silenceMillis: number,
    private readonly onWarning?: (text: string) => void,
  ) {
    this.subject = channelSubject(emitter.message.channel);
    this.lines = new Lines(destinations, silenceMillis, (line, up) =>
      this.report({ action: up ? 'LINE_UP' : 'LINE_DOWN', line }),
    );
  }

  /** An event of the handler's own. */
  report(body: Omit<FeedBody, 'state'>): void {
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
  gap(first: number, last: number, followingSendTime: Int64): void {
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
      untilTime: followingSendTime,
      detail: lateStart ? 'joined after the start' : null,
    });
  }

  /** Packets lost just before a restart leave no gap to see, so its trades are in doubt too. */
  restart(firstSendMillis: number): void {
    const untilTime = BigInt(Math.ceil(firstSendMillis)) * 1_000_000n;
    this.report({ action: 'RESTART', tradesInDoubt: true, fromTime: this.doubtStart(), untilTime });
  }

  /** `adoption` is null where no snapshot was needed. */
  recovered(audit: boolean, adoption: Adoption | null): void {
    const differences = adoption?.differing.length ?? 0;
    this.counters.auditDifferences += differences;
    if (audit) this.counters.audits++;
    else this.counters.recoveries++;
    this.report({
      action: audit ? 'AUDIT' : 'RECOVERY',
      count: adoption && BigInt(adoption.books),
      differences,
      subjectId: adoption?.differing.at(0)?.instrument.id,
      detail: adoption === null ? 'the exchange retransmitted every book' : null,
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

  unknownMessage(templateId: number): void {
    this.counters.unknownMessages++;
    this.warn('unknown template', `template ${templateId} is not known, and is skipped. Any more are only counted`);
  }

  advance(now: number): void {
    this.lines.advance(now, this.state() === 'CLOSED');
    if (now < this.nextHeartbeatMillis) return;
    this.nextHeartbeatMillis = now + HEARTBEAT_MILLIS;
    const lines = this.lines.status();
    const names = (up: boolean): string => lines.flatMap((line) => (line.up === up ? line.name : [])).join();
    this.report({ action: 'HEARTBEAT', linesUp: names(true), linesDown: names(false) });
  }

  status(run: Run | null, channel: ChannelBooks): ChannelStatus {
    let books = 0;
    let staleBooks = 0;
    for (const book of channel.books()) {
      books++;
      if (book.inSnapshots && !book.shown) staleBooks++;
    }
    return {
      id: channel.id,
      state: this.state(),
      tradingDay: run?.tradingDay ?? null,
      epoch: run?.epoch ?? 0,
      lines: this.lines.status(),
      ...this.counters,
      books,
      staleBooks,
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
    this.onWarning?.(`channel ${this.emitter.message.channel}: ${text}`);
  }

  /** Null where nothing has been heard today. */
  private doubtStart(): bigint | null {
    const { eventTime, sendTime } = this.emitter.message;
    const earliest = (eventTime.compare(sendTime) < 0 ? eventTime : sendTime).toBigInt();
    return earliest === null ? null : earliest - DOUBT_MARGIN_NANOS;
  }
}
