import { decodeEvent, Envelope, type Events, type TradeReportEvent } from '@tickbridge/events';
import { FeedOfDay, KafkaTopics } from '@tickbridge/pipeline';
import { type Doubt, type InstrumentDay, PackageLegs, timesInDoubt } from '@tickbridge/trades';
import type { ResolvedServers } from '../server-flags';
import { type DayRecords, SETTLING_NANOS } from './day-records';
import { inReadings } from './held-days';

/** A channel with no event for so long has no publisher. */
const RUNNING_MILLIS = 10_000;
/** No package trades there. */
const CENTRAL_BOOK = 1;

const envelope = new Envelope();

/** An instrument has one partition in every topic, so the day is read a partition at a time. */
export class KafkaDay implements DayRecords {
  readonly channels: number[];
  readonly until: bigint | null = null;
  private readonly running = new Set<number>();

  private constructor(
    readonly name: string,
    private readonly topics: KafkaTopics,
    private readonly feed: FeedOfDay,
    private readonly day: number,
  ) {
    this.channels = feed.channels;
    for (const channel of this.channels) {
      const last = feed.eventsOf(channel).findLast(({ action }) => action === 'HEARTBEAT' || action === 'SHUTDOWN');
      const isOpen = last?.action === 'HEARTBEAT' && (last.state === 'LIVE' || last.state === 'RECOVERING');
      const age = Date.now() - Number((last?.receiveTime ?? 0n) / 1_000_000n);
      const rest = timesInDoubt(feed.eventsOf(channel)).find(({ action }) => action === 'UNFINISHED')?.fromTime;
      if (!isOpen || Math.abs(age) > RUNNING_MILLIS || rest == null) continue;
      this.running.add(channel);
      if (this.until === null || rest - SETTLING_NANOS < this.until) this.until = rest - SETTLING_NANOS;
    }
  }

  static async open(servers: ResolvedServers, day: number): Promise<KafkaDay> {
    const topics = await KafkaTopics.connect(servers);
    return new KafkaDay(`the topics ${servers.prefix}.*`, topics, await FeedOfDay.read(topics, day), day);
  }

  async *instruments(): AsyncIterable<InstrumentDay> {
    const partitions = await this.topics.partitionCount('trades');
    const edges: TradeReportEvent[] = [];
    const packages = new PackageLegs();
    const take = (report: TradeReportEvent): unknown =>
      isOfChannel(report) ? edges.push(report) : packages.add(report);
    for (let partition = 0; partition < partitions; partition++)
      await this.read('trade-reports', partition, take, (each) => isOfChannel(each) || each.emm !== CENTRAL_BOOK);

    for (let partition = 0; partition < partitions; partition++) {
      const days = inReadings((held) =>
        Promise.all([
          this.read('trades', partition, (trade) => held.of(trade, 1)?.trades.push(trade)),
          this.read('trade-reports', partition, (report) => held.of(report, 1)?.reports.push(report)),
          this.read('statistics', partition, (event) => held.of(event, 0)?.figures.add(event, this.until)),
        ]),
      );
      for await (const day of days)
        yield { ...day, reports: [...edges, ...day.reports], legs: packages.of(day.instrumentId) };
    }
  }

  async doubtsOf(channel: number): Promise<Doubt[]> {
    const doubts = timesInDoubt(this.feed.eventsOf(channel), [channel]);
    return doubts.filter(({ action }) => action !== 'UNFINISHED' || !this.running.has(channel));
  }

  close(): Promise<void> {
    return this.topics.close();
  }

  private async read<T extends 'trades' | 'trade-reports' | 'statistics'>(
    topic: T,
    partition: number,
    take: (event: Events[T]) => void,
    wants = (each: Envelope): boolean => !isOfChannel(each),
  ): Promise<void> {
    const readOn = await this.topics.follow(topic, this.day, partition);
    await readOn((value) => {
      envelope.readWithKey(value, 0);
      if (envelope.tradingDay === this.day && wants(envelope)) take(decodeEvent(topic, value));
    });
  }
}

function isOfChannel({ instrumentId }: { instrumentId: string }): boolean {
  return instrumentId.startsWith('channel:');
}
