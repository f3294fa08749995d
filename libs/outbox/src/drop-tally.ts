import {
  ALL_TOPICS,
  BatchCursor,
  batchFrom,
  decodeEvent,
  Envelope,
  type EventBatch,
  type EventLog,
  type FeedBody,
  Int64,
  joinBatches,
  WRITERS,
} from '@tickbridge/events';
import type { Covers } from './published-ranges';

const TRADE_TOPICS: ReadonlySet<string> = new Set(['trades', 'trade-reports', 'executions']);

export type DropCause =
  | "the publisher's queue was full"
  | 'too large for the topic'
  | 'the book had lost an event'
  | 'a spool file was unreadable';

/** The DROPPED events for something that may yet be lost, made while it can still be counted. */
export interface Loss {
  readonly notices: EventBatch;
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
  const notices = batchFrom((log) => tally.report(log));
  // Copied out of Node's shared pool, where they would hold on to a whole slab.
  return { notices: { ...notices, bytes: Buffer.alloc(notices.bytes.length, notices.bytes) }, ...tally.totals };
}

class Drops {
  readonly byTopic = new Map<string, number>();
  readonly causes = new Set<DropCause>();
  readonly fromTime = new Int64();
  readonly untilTime = new Int64();
  firstPacket = Infinity;
  count = 0;

  constructor(
    readonly envelope: Envelope,
    readonly isState: boolean,
  ) {}
}

/** Counts dropped events until they are reported: by channel, day and epoch, and facts apart from state. */
export class DropTally {
  readonly totals = { facts: 0, state: 0 };
  private readonly unreported = new Map<string, Drops>();
  /** Making an id for each event would cost more than all the rest of counting it. */
  private latest: Drops | null = null;
  private readonly adopted: EventBatch[] = [];
  private readonly channelStates = new Map<number, FeedBody['state']>();
  private readonly read = new Envelope();

  get hasUnreported(): boolean {
    return this.unreported.size > 0 || this.adopted.length > 0;
  }

  add(event: BatchCursor, cause: DropCause): void {
    const { topic } = ALL_TOPICS[event.topic];
    const { read } = this;
    read.read(event.bytes, event.valueStart);
    const drops = this.dropsOf(read, !event.isFact);
    const { envelope, fromTime, untilTime } = drops;
    this.totals[event.isFact ? 'facts' : 'state']++;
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
    if (notices.count > 0) this.adopted.push(notices);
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
  published({ notes = [] }: EventBatch): void {
    for (const note of notes) if (note.kind === 'channel') this.channelStates.set(note.channel, note.state);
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
    for (const event = new BatchCursor(joinBatches(this.adopted.splice(0))); event.next();) {
      this.read.readWithKey(event.bytes, event.valueStart);
      const state = this.channelStates.get(event.channel) ?? 'LIVE';
      log.append(WRITERS.feed, this.read, { ...decodeEvent('feed', event.value()), state });
    }
  }

  private dropsOf(event: Envelope, isState: boolean): Drops {
    const { channel, tradingDay, epoch } = event;
    const { latest } = this;
    const isSame = latest?.envelope.channel === channel && latest.envelope.epoch === epoch;
    if (isSame && latest.envelope.tradingDay === tradingDay && latest.isState === isState) return latest;
    const id = `${channel} ${tradingDay} ${epoch} ${isState}`;
    this.latest = this.unreported.get(id) ?? new Drops(Envelope.ofChannel(event), isState);
    this.unreported.set(id, this.latest);
    return this.latest;
  }
}
