import {
  type BatchCursor,
  batchFrom,
  Envelope,
  type EventBatch,
  type FeedBody,
  filterEvents,
  formatDay,
  parseDay,
  type Sink,
  TOPICS,
  WRITERS,
} from '@tickbridge/events';
import { isFenced, isPermanent, KafkaError, messageOf } from '@tickbridge/kafka';
import type { Clock } from '@tickbridge/outbox';
import { type Checkpoint, FILLED_TOPICS, type GroupLoan, TRANSACTION_BYTES } from '@tickbridge/publisher';
import { type Doubt, isInDoubt, timesInDoubt } from '@tickbridge/trades';
import type { Pipeline, PipelineOptions } from '../pipeline';
import { FeedOfDay } from './feed-of-day';
import { GroupProgress } from './group-progress';
import { LackingFacts } from './lacking-facts';
import { startLate } from './late-start';
import { ScaleCheck } from './scale-check';
import type { PublishedTopics, ReadOn } from './published-topics';
import { RecordedPackets } from './recorded-packets';

/** They are held in memory until the recordings have been read, at about 1 KB each. */
export const MAX_FILLED_FACTS = 1_000_000;
/** After a transaction or a failure, so that the leader catches up, or a standby claims. Up to twice this, at random. */
const PAUSE_MILLIS = 2000;
const GIVE_UP_MILLIS = 60_000;
const INTERRUPTED = 'a replica or another fill wrote to Kafka at the same moment, which does no harm';

const [TRADES, FEED] = [WRITERS.trades.number, WRITERS.feed.number];
const envelope = new Envelope();

export interface FillParts {
  loan: GroupLoan;
  topics: PublishedTopics;
  clock: Clock;
  transactionBytes?: number;
  onWarning?(text: string): void;
}

export interface Filled {
  /** By topic, how many events were published. */
  published: Record<string, number>;
  /** Of the recordings' days and the group's channels among theirs. */
  cleared: DayDoubt[];
  remaining: DayDoubt[];
  /** Those that the recordings have, and the group does not publish. */
  otherChannels: number[];
  /** On which they have any of the group's. */
  days: number[];
}

export type DayDoubt = Doubt & { day: number };

/** A sink that keeps of a recording only what a live group lacks, and then publishes that in the group's name. */
export class Fill implements Sink {
  /** For the decoder that feeds it. */
  readonly decoding: Pick<PipelineOptions, 'givesEveryCopy' | 'publishedRuns'>;
  private readonly progress: GroupProgress;
  private readonly published: Filled['published'] = {};
  private readonly lacking = new LackingFacts((topic) => count(this.published, topic));
  private readonly recorded = new RecordedPackets();
  private readonly unsorted: EventBatch[] = [];
  private readonly days = new Map<number, { feed: FeedOfDay; doubts: Map<number, Doubt[]> }>();
  private readonly otherChannels = new Set<number>();
  /** By topic, the keys whose facts only the topic can vouch for, and from which day. */
  private readonly unvouched = new Map<number, { keyHashes: Set<number>; day: number }>();
  private scales = new ScaleCheck(new Set());

  constructor(private readonly parts: FillParts) {
    const { loan, clock } = parts;
    this.progress = new GroupProgress(loan, clock.now());
    this.decoding = { givesEveryCopy: true, publishedRuns: (...run) => loan.checkpoint.ranges.runs(...run) };
  }

  get congested(): boolean {
    return this.unsorted.length > 0;
  }

  /** Call before the decoder's first packet, with the time at which that was captured. */
  async prepare(pipeline: Pipeline, millis: number): Promise<void> {
    // Corrections are the leader's to make, from all that is published.
    pipeline.feed.corrections.readsBack = true;
    pipeline.log.omitted = ~[...FILLED_TOPICS, FEED].reduce((mask, topic) => mask | (1 << topic), 0);
    this.scales = new ScaleCheck(await startLate(pipeline, this.parts.topics, millis));
  }

  write(batch: EventBatch): void {
    this.unsorted.push(batch);
  }

  async drained(): Promise<void> {
    for (const batch of this.unsorted.splice(0)) {
      for (const { channel, tradingDay } of batch.packets) await this.meet(channel, tradingDay);
      const packets = batch.packets.flatMap((range) => this.progress.fillablePart(range));
      for (const range of packets) this.recorded.add(range);
      const facts = filterEvents(batch, (event) => this.mayLack(event));
      this.lacking.add({ ...facts, packets: packets.filter((range) => !this.progress.covers(range)) });
    }
    if (this.lacking.count > MAX_FILLED_FACTS)
      throw new Error(
        `The group may lack over ${MAX_FILLED_FACTS} facts of these recordings. Give fewer files at a time.`,
      );
  }

  close(): Promise<void> {
    return this.drained();
  }

  /** Call once the decoder has finished. If nothing is lacking, the group is left alone. */
  async publish(signal?: AbortSignal): Promise<Filled> {
    await this.drained();
    const { lacking, published } = this;
    const { loan, clock, onWarning, transactionBytes = TRANSACTION_BYTES } = this.parts;
    const catchUp = await this.compare();
    const cleared = this.doubts().filter((doubt) => this.clears(doubt) !== null);
    const pause = (): Promise<void> => new Promise((end) => clock.after(PAUSE_MILLIS * (1 + clock.random()), end));
    let isDone = lacking.isEmpty && cleared.length === 0;
    for (let progressedAt = clock.now(); !isDone;) {
      signal?.throwIfAborted();
      let taken = { batches: [] as EventBatch[], isAll: false };
      try {
        // So that the leader is held up for only the last moment's records.
        await catchUp();
        const batches = await loan.transact(async (checkpoint) => {
          await catchUp();
          taken = lacking.peek(transactionBytes);
          return taken.isAll ? [...taken.batches, this.clearances(checkpoint)] : taken.batches;
        });
        lacking.remove(taken.batches.length);
        for (const batch of batches) filterEvents(batch, ({ topic }) => count(published, topic));
        [isDone, progressedAt] = [taken.isAll, clock.now()];
      } catch (error) {
        if (isPermanent(error) || clock.now() - progressedAt > GIVE_UP_MILLIS) throw error;
        lacking.doubt(taken.batches.length);
        onWarning?.(`trying again: ${isFenced(error) ? INTERRUPTED : messageOf(error)}`);
      }
      if (!isDone) await pause();
    }
    const remaining = this.doubts().filter((doubt) => this.clears(doubt) === null);
    return { published, cleared, remaining, otherChannels: [...this.otherChannels], days: [...this.days.keys()] };
  }

  private async meet(channel: number, day: number): Promise<void> {
    if (!this.progress.holds(channel)) return void this.otherChannels.add(channel);
    const known = this.days.get(day) ?? { feed: await FeedOfDay.read(this.parts.topics, day), doubts: new Map() };
    this.days.set(day, known);
    if (!known.doubts.has(channel)) known.doubts.set(channel, doubtsOf(known.feed, channel));
  }

  private mayLack(event: BatchCursor): boolean {
    const { progress } = this;
    const { topic, note } = event;
    if (note?.kind === 'channel' && note.action === 'END_OF_DAY') this.recorded.noteEndOfDay(event);
    if (!progress.isFillable(event)) return false;
    if (event.isFromFeed && !progress.has(event)) return true;
    const isForgotten = progress.mayHaveForgotten(event);
    // A snapshot's report has no packet, and the news that a retransmission is whole has many.
    const isOfNoPacket = !event.isFromFeed && topic !== WRITERS.notices.number;
    const completes = note?.kind === 'report' && note.reportId?.endsWith(':COMPLETE') === true;
    if (!(completes || ((event.isFromFeed ? isForgotten : isOfNoPacket) && this.isDoubted(event)))) {
      if (topic === TRADES && event.isFromFeed) this.lacking.witness(event);
      return false;
    }
    if (!isForgotten) return true;
    const { keyHashes, day } = this.unvouched.get(topic) ?? { keyHashes: new Set<number>(), day: Infinity };
    this.unvouched.set(topic, { keyHashes: keyHashes.add(event.keyHash), day: Math.min(day, event.tradingDay) });
    return true;
  }

  private isDoubted(event: BatchCursor): boolean {
    const { channel, tradingDay, epoch, packet, isFromFeed } = event;
    envelope.read(event.bytes, event.valueStart);
    const time = envelope.eventTime.toBigInt() ?? 0n;
    return (this.days.get(tradingDay)?.doubts.get(channel) ?? []).some((doubt) =>
      isFromFeed && doubt.firstPacket !== null && doubt.epoch === epoch
        ? doubt.firstPacket <= packet && packet <= (doubt.lastPacket ?? Infinity)
        : isInDoubt([doubt], time, time),
    );
  }

  /** Reads the topics, and refuses unless they can be compared with the recordings. Returns what reads on. */
  private async compare(): Promise<() => Promise<void>> {
    const { lacking, scales } = this;
    const { topics } = this.parts;
    const firstDay = Math.min(...this.days.keys());
    if (firstDay === Infinity) return () => Promise.resolve();
    lacking.seal();
    const readers: [number, ReadOn][] = [];
    for (const topic of FILLED_TOPICS) readers.push([topic, await topics.follow(TOPICS[topic].topic, firstDay)]);
    const catchUp = async (): Promise<void> => {
      const reading = readers.map(([topic, readOn]) =>
        readOn((value) => {
          envelope.readWithKey(value, 0);
          if (!this.days.has(envelope.tradingDay)) return;
          if (topic === TRADES) scales.learn(envelope);
          lacking.learn(topic, value);
        }),
      );
      // None may still be reading when the next call starts.
      const all = [...reading, ...Array.from(this.days.values(), ({ feed }) => feed.readOn())];
      await Promise.allSettled(all);
      await Promise.all(all);
    };
    await catchUp();

    for (const [topic, { keyHashes, day }] of this.unvouched) {
      if (await topics.keeps(TOPICS[topic].topic, keyHashes, day)) continue;
      const unknown = `the ledger no longer says what was published of ${formatDay(day)}`;
      throw refusal(`${unknown}, and the topic ${TOPICS[topic].topic} may have deleted some of it`);
    }
    const stranger = lacking.stranger();
    if (stranger !== undefined) {
      const { channel, tradingDay } = stranger;
      const none = `the topic has none of the trades that the recordings give for packets of channel ${channel} on ${tradingDay}`;
      throw refusal(`${none} which the group has published. They are of another feed, or the day has expired`);
    }
    for (const trade of lacking.trades()) {
      if (scales.fits(trade, parseDay(trade.tradingDay))) continue;
      const changed = `the decimals of ${trade.instrumentId} have changed since ${trade.tradingDay}`;
      throw refusal(`${changed}. Give that day's file with --standing-data`);
    }
    return catchUp;
  }

  /** The end of a channel that is being published is in no doubt. */
  private doubts(): DayDoubt[] {
    const { progress } = this;
    return [...this.days].flatMap(([day, { feed, doubts }]) =>
      [...doubts.keys()]
        .flatMap((channel) => doubtsOf(feed, channel).map((doubt) => ({ ...doubt, day })))
        .filter((doubt) => doubt.untilTime !== null || !progress.isLiveOn(doubt.channel, day)),
    );
  }

  /** As `RecordedPackets.clears`. A doubt raised since the fill began may be of what it has taken for published. */
  private clears(doubt: DayDoubt): number | null {
    const { channel, day, action, epoch, firstPacket, untilTime } = doubt;
    const isIt = (old: Doubt): boolean =>
      old.action === action && old.epoch === epoch && old.firstPacket === firstPacket && old.untilTime === untilTime;
    const needed = this.days.get(day)?.doubts.get(channel)?.some(isIt) && this.progress.packetsToClear(doubt, day);
    return needed ? this.recorded.clears(needed, day) : null;
  }

  private clearances({ channels }: Checkpoint): EventBatch {
    return batchFrom((log) => {
      for (const doubt of this.doubts()) {
        const { channel, day, epoch, firstPacket, fromTime, untilTime } = doubt;
        const last = this.clears(doubt);
        if (last === null) continue;
        const news = Envelope.ofChannel({ channel, tradingDay: day, epoch });
        news.setSequence(last, 0);
        news.eventTime.setBigInt(BigInt(Math.floor(this.parts.clock.now())) * 1_000_000n);
        const state = (channels.find((note) => note.channel === channel)?.state ?? 'WAITING') as FeedBody['state'];
        const doubted = { firstPacket, lastPacket: doubt.lastPacket ?? BigInt(last), fromTime, untilTime };
        log.append(WRITERS.feed, news, { action: 'FILLED', state, tradesInDoubt: false, ...doubted });
      }
    });
  }
}

function doubtsOf(feed: FeedOfDay, channel: number): Doubt[] {
  return timesInDoubt(feed.eventsOf(channel), [channel]);
}

function count(published: Filled['published'], number: number): true {
  const { topic } = TOPICS[number];
  if (number !== FEED) published[topic] = (published[topic] ?? 0) + 1;
  return true;
}

function refusal(why: string): KafkaError {
  return new KafkaError(`Nothing was filled: ${why}.`, { permanent: true });
}
