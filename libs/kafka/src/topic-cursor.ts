import type { KafkaRecord } from './batch-decoder';
import type { FetchPosition } from './fetch';
import type { KafkaReader, PackedResult, PartitionOffsets } from './reader';

/** Few enough to be garbage before the collector next looks. */
const PAGE_RECORDS = 256;

export type CursorReader = Pick<KafkaReader, 'offsets' | 'highWatermarks' | 'fetchPacked'>;

export interface CursorStart {
  /** Records older than this, in milliseconds since 1970, may be passed over. */
  since?: number;
  /** Where to start in a partition, or as near as its log allows. By default, at its first record. */
  from?(log: PartitionOffsets): bigint;
  /** Exact places, which overrule `from`. Of several in one partition, the last counts. */
  at?: Iterable<FetchPosition>;
  /** The partitions to read. All, if left out. */
  only?: readonly number[];
  /** The most that a page holds. */
  pageRecords?: number;
}

/** Consecutive records of one partition; never none. */
export interface Page {
  partition: number;
  records: KafkaRecord[];
}

/** The log no longer holds the cursor's place. To skip ahead would lose records in silence. */
export class OffsetLost extends RangeError {}

interface Track extends FetchPosition {
  /** Null if it reads on for ever. */
  end: bigint | null;
  readonly isLeftOut: boolean;
  /** Until its first read. A start at the first record may be overtaken by retention with nothing lost. */
  start: 'first record' | 'in the log' | 'past the end' | null;
}

/** A place in each partition of a topic. It gives every committed record once, each partition's in order. */
export class TopicCursor {
  private constructor(
    private readonly reader: CursorReader,
    readonly topic: string,
    private readonly tracks: Track[],
    private readonly pageRecords = PAGE_RECORDS,
  ) {}

  /** It ends where the topic's readable part ends now, until it is told otherwise. */
  static async open(reader: CursorReader, topic: string, start: CursorStart = {}): Promise<TopicCursor> {
    const tracks = (await reader.offsets(topic, start.since)).map((log): Track => {
      const { partition, earliest, latest } = log;
      const wanted = start.from?.(log) ?? earliest;
      const track = { partition, end: latest, isLeftOut: start.only?.includes(partition) === false };
      if (wanted <= earliest) return { ...track, offset: earliest, start: 'first record' };
      return { ...track, offset: wanted < latest ? wanted : latest, start: 'in the log' };
    });
    for (const { partition, offset } of start.at ?? []) {
      const track = tracks.find((each) => each.partition === partition);
      if (track === undefined) throw new RangeError(`${topic} has no partition ${partition}`);
      Object.assign(track, { offset, start: offset > (track.end ?? offset) ? 'past the end' : 'in the log' });
    }
    return new TopicCursor(reader, topic, tracks, start.pageRecords);
  }

  /** By partition, the next offset to read. */
  get offsets(): bigint[] {
    return this.tracks.map(({ offset }) => offset);
  }

  get isAtEnd(): boolean {
    return !this.tracks.some(isUnread);
  }

  get isEndless(): boolean {
    return this.tracks[0].end === null;
  }

  endNowhere(): this {
    for (const track of this.tracks) track.end = null;
    return this;
  }

  /** Ends after all that has been written by now. An open transaction may hide some of that until it is settled. */
  async endAtLastWrite(): Promise<this> {
    const ends = await this.reader.highWatermarks(this.topic);
    for (const track of this.tracks) track.end = ends[track.partition];
    return this;
  }

  /** The next records, as soon as there are any or the wait is over. It moves only as the pages are taken. */
  async read(waitMillis: number): Promise<Iterable<Page>> {
    const tracks = this.tracks.filter(isUnread);
    const results = await this.reader.fetchPacked(this.topic, tracks, waitMillis);
    for (const [at, result] of results.entries()) {
      if (result.outOfRange) result.nextOffset = await this.firstOffsetFor(tracks[at]);
    }
    return this.pagesOf(tracks, results);
  }

  /** Every page up to the end. It fails if an open transaction keeps it from moving for `patienceMillis`. */
  async *pages(patienceMillis = 60_000): AsyncGenerator<Page, void> {
    while (!this.isAtEnd) {
      const before = this.offsets.join();
      yield* await this.read(patienceMillis);
      if (!this.isAtEnd && this.offsets.join() === before)
        throw new Error(`an open transaction holds up ${this.topic}`);
    }
  }

  private *pagesOf(tracks: Track[], results: PackedResult[]): Iterable<Page> {
    for (const [at, { committed, nextOffset }] of results.entries()) {
      const track = tracks[at];
      const { partition, offset: from, end } = track;
      const stop = end === null || nextOffset < end ? nextOffset : end > from ? end : from;
      track.start = null;
      for (const slice of committed.slices(this.pageRecords)) {
        const records = stop < nextOffset ? slice.filter(({ offset }) => offset < stop) : slice;
        if (records.length === 0) break;
        track.offset = records[records.length - 1].offset + 1n;
        yield { partition, records };
      }
      track.offset = stop;
    }
  }

  private async firstOffsetFor({ partition, offset, start }: Track): Promise<bigint> {
    const { earliest, latest } = (await this.reader.offsets(this.topic))[partition];
    if (start === 'first record') return earliest;
    throw new OffsetLost(
      `${this.topic}, partition ${partition}, has no offset ${offset}: it holds ${earliest} to ${latest}. ` +
        'The events have expired, or the topic was made anew.',
    );
  }
}

/** A start past the end is still read once, to learn whether it is in the log at all. */
function isUnread({ offset, end, start, isLeftOut }: Track): boolean {
  return !isLeftOut && (end === null || offset < end || start === 'past the end');
}
