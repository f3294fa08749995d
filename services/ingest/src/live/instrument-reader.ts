import { setTimeout as sleep } from 'node:timers/promises';
import type { EventDecoder } from '@tickbridge/client';
import { MILLIS_PER_DAY, spanOf } from '@tickbridge/events';
import { type CursorReader, type CursorStart, type KafkaRecord, TopicFollower } from '@tickbridge/kafka';
import { InstrumentRecord, MAX_INSTRUMENTS } from '@tickbridge/market';
import type { Pipeline, ServerSink } from '@tickbridge/pipeline';

/** A start reads the last day's records, and at least this many: a whole market's list, after a weekend. */
const RECENT_RECORDS = 550_000;
/** It samples so many of the records that come before those in one partition: a month of a whole market's. */
const SAMPLE = { records: 4000, within: 120_000 };
/** An instrument's record may be a moment behind its first message. */
const LOOK_UP_MILLIS = 500;
/** After a search, it rests for this many times as long. */
const REST_PER_SEARCH = 4;
const BEHIND_POLL_MILLIS = 20;
/** The Confluent wire format: a zero, then the schema's id. */
export const HEADER_BYTES = 5;

type Wanted = (record: InstrumentRecord) => boolean;
/** Every so many offsets of a span of one partition. */
type Sample = Record<'from' | 'to' | 'step', bigint>;

export interface InstrumentReaderOptions {
  reader: CursorReader;
  decoder: Pick<EventDecoder<'instruments'>, 'topic' | 'read' | 'isCurrent'>;
  feed: Pipeline['feed'];
  market: Pipeline['market'];
  sink: Pick<ServerSink, 'recall' | 'isBehind'>;
  /** Whether the sink needs to know a channel's records, so as not to publish them again. */
  mayRepeat(channel: number): boolean;
  onWarning(text: string): void;
  signal: AbortSignal;
  recentRecords?: number;
  sample?: typeof SAMPLE;
}

/**
 * Teaches the feed the standing data in Kafka. The exchange lists every instrument every day, and the topic keeps the
 * expired ones, so a start reads its recent end. The older part is searched only for what turns out to be missing.
 */
export class InstrumentReader {
  private readonly recent: TopicFollower;
  private searching: TopicFollower | null = null;
  /** By partition, what to sample of the records before the recent end, or null if there are none. */
  private older: (Sample | null)[] = [];
  private hasWarned = false;

  constructor(private readonly options: InstrumentReaderOptions) {
    this.recent = this.follower(
      () => this.recentEnd(),
      (record) => {
        options.feed.learnInstrument(record);
        if (options.mayRepeat(record.envelope.channel)) options.sink.recall('instruments', record.value);
      },
    );
  }

  get fault(): string | null {
    return this.recent.fault ?? this.searching?.fault ?? null;
  }

  /** One partition is a sample of the older part. It shows a whole list that nobody has renewed, such as an old file's. */
  async catchUp(): Promise<void> {
    await this.recent.catchUp();
    const partitions = this.older.flatMap((sample, partition) => (sample ? partition : []));
    if (partitions.length === 0) return;
    const isMissing = this.options.feed.missingInstruments(Math.floor(Date.now() / MILLIS_PER_DAY));
    if ((await this.find(partitions[0], isMissing, this.older[partitions[0]])).size === 0) return;
    for (const each of partitions) await this.search(each, isMissing);
  }

  /** Until the signal aborts, it also looks up each instrument that a channel carries and that has no standing data. */
  async follow(): Promise<void> {
    const { market, signal } = this.options;
    const rest = (millis: number): Promise<boolean> => sleep(millis, true, { signal }).catch(() => false);
    void this.recent.follow();
    for (let heard = market.instruments.takeUndefined(); await rest(LOOK_UP_MILLIS);) {
      const began = performance.now();
      await this.lookUp(heard.flatMap(({ id, isDefined }) => (isDefined ? [] : id)));
      await rest(REST_PER_SEARCH * (performance.now() - began));
      heard = market.instruments.takeUndefined();
    }
  }

  async lookUp(ids: readonly string[]): Promise<void> {
    const { instruments } = this.options.market;
    for (const partition of new Set(ids.map((id) => spanOf(id).keyHash % this.older.length)))
      await this.search(partition, ({ envelope }) => instruments.find(envelope.instrumentId)?.isDefined === false);
  }

  private async recentEnd(): Promise<CursorStart> {
    const { reader, decoder, recentRecords = RECENT_RECORDS, sample = SAMPLE } = this.options;
    const lastDay = await reader.offsets(decoder.topic, Date.now() - MILLIS_PER_DAY);
    const share = BigInt(Math.ceil(recentRecords / lastDay.length));
    this.older = lastDay.map(() => null);
    return {
      from: ({ partition, earliest, latest }) => {
        const sinceYesterday = lastDay[partition]?.earliest ?? earliest;
        const offset = sinceYesterday < latest - share ? sinceYesterday : latest - share;
        const span = Math.min(Number(offset - earliest), sample.within);
        const step = BigInt(Math.ceil(span / sample.records));
        this.older[partition] = span > 0 ? { from: offset - BigInt(span), to: offset, step } : null;
        return offset;
      },
    };
  }

  /** Learns the last record of each wanted instrument in a partition. */
  private async search(partition: number, isWanted: Wanted): Promise<void> {
    const found = await this.find(partition, isWanted);
    const record = new InstrumentRecord();
    // The feed may have said more in the meantime.
    for (const value of this.options.signal.aborted ? [] : found.values())
      if (isWanted(record.read(value))) this.options.feed.learnInstrument(record.read(value));
  }

  private async find(partition: number, isWanted: Wanted, sample?: Sample | null): Promise<Map<string, Buffer>> {
    const found = new Map<string, Buffer>();
    this.searching = this.follower(
      async () => ({ only: [partition], from: ({ earliest }) => sample?.from ?? earliest }),
      (record) => {
        const { instrumentId } = record.envelope;
        if (!isWanted(record)) found.delete(instrumentId);
        else if (found.size < MAX_INSTRUMENTS) found.set(instrumentId, Buffer.from(record.value));
      },
      sample,
    );
    await this.searching.catchUp();
    return found;
  }

  private follower(
    start: () => Promise<CursorStart>,
    take: (record: InstrumentRecord) => void,
    sample?: Sample | null,
  ): TopicFollower {
    const { reader, decoder, sink, onWarning, signal } = this.options;
    const record = new InstrumentRecord();
    let checkedWriter: string | null = null;
    const takesQuickly = ({ value, writer, offset }: KafkaRecord): boolean => {
      if (value === null || (sample && (offset >= sample.to || offset % sample.step !== 0n))) return true;
      if (sink.isBehind || !decoder.isCurrent(value)) return false;
      // A view trusts its bytes. One writer means one schema by an id, so its first record speaks for the rest.
      if (writer !== checkedWriter && !InstrumentRecord.fits(value, HEADER_BYTES)) return false;
      checkedWriter = writer;
      take(record.read(value, HEADER_BYTES));
      return true;
    };
    const onValue = async (value: Buffer): Promise<void> => {
      while (sink.isBehind) await sleep(BEHIND_POLL_MILLIS);
      const event = await decoder.read(value);
      if (signal.aborted) return;
      if (typeof event !== 'string')
        return take(decoder.isCurrent(value) ? record.read(value, HEADER_BYTES) : InstrumentRecord.of(event));
      if (!this.hasWarned)
        onWarning(`${decoder.topic} holds a record that is skipped, as others like it will be: ${event}`);
      this.hasWarned = true;
    };
    return new TopicFollower({ reader, topic: decoder.topic, start, takesQuickly, onValue, onWarning, signal });
  }
}
