import { BatchCursor, decodeEvent, type EventBatch, NoticeView, type Sink, TOPIC_NAMES } from '@tickbridge/events';
import type { ChannelStatus } from '@tickbridge/feed';
import type { Examiner } from '@tickbridge/market';
import { BookChecks } from './books/book-checks';
import { SnapshotChecks } from './books/snapshot-checks';
import { Evidence } from './evidence';
import { Instruments } from './instruments';
import { States } from './trades/states';
import { TradeChecks } from './trades/trade-checks';
import { UnreadablePackets } from './unreadable-packets';

/** Names past this many are counted together. */
export const MAX_UNKNOWN = 500;
/** Lines do not break so many snapshots in a row. */
const UNUSABLE_SNAPSHOTS = 10;

/** Takes all that the handler makes of a capture, and hands each event to the checks that need it. */
export class Examination implements Sink {
  readonly congested = false;
  readonly evidence = new Evidence();
  readonly instruments = new Instruments(this.evidence);
  private readonly books = new BookChecks(this.instruments, this.evidence);
  private readonly states = new States(this.instruments, this.evidence);
  readonly snapshots = new SnapshotChecks(this.books, this.evidence);
  readonly trades = new TradeChecks(this.instruments, this.states, this.evidence);
  private readonly unreadable = new UnreadablePackets(this.evidence);
  /** How often each has come. */
  readonly unknown = new Map<string, number>();
  readonly examiner: Examiner = Object.assign(this.snapshots, {
    unknownCode: (channel: number, name: string) => this.noteUnknown(`${name}, on channel ${channel}`),
    unknownElement: (name: string) => this.noteUnknown(`XML element ${name}`),
    unreadable: this.unreadable.add.bind(this.unreadable),
  });
  private readonly notice = new NoticeView();

  write(batch: EventBatch): void {
    for (const event = new BatchCursor(batch); event.next();) this.take(event);
  }

  async drained(): Promise<void> {}

  async close(): Promise<void> {}

  finish(channels: readonly ChannelStatus[]): void {
    this.books.finish();
    this.trades.finish();
    this.states.checkTimetables();
    for (const channel of channels) this.checkChannel(channel);
  }

  /** A reading so wrong that nothing is left to compare must not pass. */
  private checkChannel(status: ChannelStatus): void {
    const { id: channel, books } = status;
    this.unreadable.check(status);
    const { begun, used } = this.snapshots.countsOf(channel);
    const difference = { instrumentId: null, emm: null, channel, time: null, what: 'no snapshot could be used' };
    if (books > 0 && used === 0 && begun >= UNUSABLE_SNAPSHOTS) this.evidence.differ('snapshots', 0, difference, begun);
  }

  private take(event: BatchCursor): void {
    const { books, states, trades } = this;
    switch (TOPIC_NAMES[event.topic]) {
      case 'depth':
        return books.onDepth(event);
      case 'bbo':
        return books.onBbo(event);
      case 'orders':
        return books.onOrder(event);
      case 'instruments':
        return this.instruments.define(decodeEvent('instruments', event.value()));
      case 'status':
        return states.onStatus(decodeEvent('status', event.value()));
      case 'timetables':
        return states.onTimetable(decodeEvent('timetables', event.value()));
      case 'notices':
        if (this.notice.read(event.bytes, event.bodyStart).noticeType === 'EXECUTION_SUMMARY') trades.store.add(event);
        return;
      case 'trade-reports':
        return trades.onReport(event);
      case 'trades':
      case 'statistics':
        return trades.store.add(event);
      case 'feed': {
        const news = decodeEvent('feed', event.value());
        books.onFeed(news);
        return trades.onFeed(news);
      }
    }
  }

  private noteUnknown(name: string): void {
    const key = this.unknown.has(name) || this.unknown.size < MAX_UNKNOWN ? name : 'others';
    this.unknown.set(key, (this.unknown.get(key) ?? 0) + 1);
  }
}
