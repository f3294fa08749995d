import { type FeedBody, Int64, WRITERS } from '@tickbridge/events';
import { type ChannelStatus, type LineAddress, Lines } from '@tickbridge/feed';
import type { Emitter, Subject } from '@tickbridge/market';
import { channelSubject } from './channel-context';

const HEARTBEAT_MILLIS = 2000;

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
  private readonly subject: Subject;
  private readonly warned = new Set<string>();
  private readonly none = new Int64();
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
    this.emitter.emit(WRITERS.feed, this.emitter.handlerEnvelope(this.none, this.none), this.subject, 1, {
      ...body,
      state: this.state(),
    });
  }

  /** What the message in hand says of the channel. */
  relay(body: Omit<FeedBody, 'state'>, emitter = this.emitter): void {
    emitter.message.eventTime.copy(emitter.message.sendTime);
    emitter.emit(WRITERS.feed, emitter.message, this.subject, 1, { ...body, state: this.state() });
  }

  advance(now: number): void {
    this.lines.advance(now, this.state() === 'CLOSED');
    if (now < this.nextHeartbeatMillis) return;
    this.nextHeartbeatMillis = now + HEARTBEAT_MILLIS;
    this.report({ action: 'HEARTBEAT' });
  }

  /** Says each kind of thing once, since a fault comes with every packet. */
  warn(kind: string, text: string): void {
    if (this.warned.has(kind)) return;
    this.warned.add(kind);
    this.onWarning?.(`channel ${this.emitter.message.channel}: ${text}`);
  }
}
