import {
  ALL_TOPICS,
  AvroReader,
  BatchCursor,
  decodeEvent,
  Envelope,
  type EventBatch,
  EventLog,
  type FeedBody,
  Int64,
  mayHold,
  WRITERS,
} from '@tickbridge/events';
import type { Covers } from './backlog';

const TRADE_TOPICS: ReadonlySet<string> = new Set(['trades', 'trade-reports', 'executions']);

export type DropCause =
  | "the publisher's queue was full"
  | 'too large for the topic'
  | 'the book had lost an event'
  | 'a spool file was unreadable';

/** The DROPPED events for something that may yet be lost, made while it can still be counted. */
export interface Loss {
  readonly notices: Buffer;
  readonly facts: number;
  readonly state: number;
}

export function foreseeLoss(batches: readonly EventBatch[], includes: (topic: number) => boolean): Loss {
  const tally = new DropTally();
  for (const batch of batches) {
    for (const event = new BatchCursor(batch); event.next();) {
      if (includes(event.topic)) tally.add(event, 'a spool file was unreadable');
    }
  }
  let notices = Buffer.alloc(0);
  // Copied out of Node's shared pool, where they would hold on to a whole slab.
  const log = new EventLog(({ bytes }) => (notices = Buffer.alloc(bytes.length, bytes)), 4096);
  tally.report(log);
  log.flush();
  return { notices, ...tally.totals };
}

class Drops {
  readonly envelope = new Envelope();
  readonly byTopic = new Map<string, number>();
  readonly causes = new Set<DropCause>();
  readonly fromTime = new Int64();
  readonly untilTime = new Int64();
  firstPacket = Infinity;
  count = 0;

  constructor(readonly isState: boolean) {}
}

/** Counts dropped events until they are reported: by channel, day and epoch, and facts apart from state. */
export class DropTally {
  readonly totals = { facts: 0, state: 0 };
  private readonly unreported = new Map<string, Drops>();
  /** Making an id for each event would cost more than all the rest of counting it. */
  private latest: Drops | null = null;
  private readonly adopted: Buffer[] = [];
  private readonly channelStates = new Map<number, FeedBody['state']>();
  private readonly reader = new AvroReader();
  private readonly read = new Envelope();

  get hasUnreported(): boolean {
    return this.unreported.size > 0 || this.adopted.length > 0;
  }

  add(event: BatchCursor, cause: DropCause): void {
    const { topic, nature } = ALL_TOPICS[event.topic];
    const read = this.read.readAfterKey(this.reader.reset(event.bytes, event.keyEnd));
    const drops = this.dropsOf(read, nature);
    const { envelope, fromTime, untilTime } = drops;
    this.totals[nature === 'fact' ? 'facts' : 'state']++;
    drops.count++;
    drops.byTopic.set(topic, (drops.byTopic.get(topic) ?? 0) + 1);
    drops.causes.add(cause);
    drops.firstPacket = Math.min(drops.firstPacket, read.packet);
    if (fromTime.isNull || read.eventTime.compare(fromTime) < 0) fromTime.copy(read.eventTime);
    if (read.eventTime.compare(untilTime) > 0) untilTime.copy(read.eventTime);
    if (read.sequence.compare(envelope.sequence) >= 0) {
      envelope.sequence.copy(read.sequence);
      envelope.sendTime.copy(read.sendTime);
      envelope.receiveTime.copy(read.receiveTime);
    }
  }

  /** A loss that was foreseen has come about. */
  adopt({ notices, facts, state }: Loss): void {
    if (notices.length > 0) this.adopted.push(notices);
    this.totals.facts += facts;
    this.totals.state += state;
  }

  forgetState(): void {
    this.latest = null;
    for (const [id, { isState, byTopic }] of this.unreported) {
      if (isState && !byTopic.has('instruments')) this.unreported.delete(id);
    }
  }

  /** What another run has published is not lost. */
  forgetCovered(covers: Covers): void {
    this.latest = null;
    for (const [id, { envelope, firstPacket }] of this.unreported) {
      const { channel, tradingDay, epoch, packet } = envelope;
      if (covers({ channel, tradingDay, epoch, first: firstPacket, last: packet })) this.unreported.delete(id);
    }
  }

  /** Notes the state that consumers last heard for each channel, since a drop does not change it. */
  published(batch: EventBatch): void {
    if (!mayHold(batch, WRITERS.feed.number)) return;
    for (const event = new BatchCursor(batch); event.next();) {
      if (event.topic !== WRITERS.feed.number) continue;
      const { channel } = this.read.readAfterKey(this.reader.reset(event.bytes, event.keyEnd));
      this.reader.skipString(); // action
      this.channelStates.set(channel, this.reader.string() as FeedBody['state']);
    }
  }

  report(log: EventLog): void {
    for (const { envelope, byTopic, causes, fromTime, untilTime, firstPacket, count } of this.unreported.values()) {
      envelope.eventTime.copy(untilTime);
      const counts = [...byTopic].map(([topic, events]) => `${topic} ${events}`).join(', ');
      log.append(WRITERS.feed, envelope, {
        action: 'DROPPED',
        state: this.channelStates.get(envelope.channel) ?? 'LIVE',
        firstPacket: BigInt(firstPacket),
        lastPacket: BigInt(envelope.packet),
        tradesInDoubt: [...byTopic.keys()].some((topic) => TRADE_TOPICS.has(topic)),
        fromTime,
        untilTime,
        count: BigInt(count),
        detail: `Dropped ${counts}: ${[...causes].join('; ')}.`,
      });
    }
    this.unreported.clear();
    this.latest = null;
    for (const event = new BatchCursor({ bytes: Buffer.concat(this.adopted.splice(0)) }); event.next();) {
      const envelope = this.read.readAfterKey(this.reader.reset(event.bytes, event.keyEnd));
      const state = this.channelStates.get(envelope.channel) ?? 'LIVE';
      envelope.instrumentId = event.key();
      log.append(WRITERS.feed, envelope, { ...decodeEvent('feed', event.value()), state });
    }
  }

  private dropsOf({ channel, tradingDay, epoch }: Envelope, nature: string): Drops {
    const { latest } = this;
    const isSame = latest?.envelope.channel === channel && latest.envelope.epoch === epoch;
    if (isSame && latest.envelope.tradingDay === tradingDay && latest.isState === (nature === 'state')) return latest;
    const id = `${channel} ${tradingDay} ${epoch} ${nature}`;
    let drops = this.unreported.get(id);
    if (drops === undefined) {
      drops = new Drops(nature === 'state');
      Object.assign(drops.envelope, { instrumentId: `channel:${channel}`, channel, tradingDay, epoch });
      drops.envelope.origin = 'HANDLER';
      this.unreported.set(id, drops);
    }
    return (this.latest = drops);
  }
}
