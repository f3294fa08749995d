import { BatchCursor, type EventBatch, type PacketRange, TOPICS } from '@tickbridge/events';
import { BatchQueue } from '../batch-queue';
import { PublishedRanges } from '../published-ranges';
import { Shedder } from '../shedder';
import { Spool } from '../spool/spool';
import { CountingConsumer, CountingFeed } from './counting-feed';
import { MemoryStorage } from './memory-storage';
import { SimulatedClock } from './simulated-clock';

export const BOOKS = 5;

/** A counting feed, a queue with a spool in memory, and a consumer to whom a test publishes by hand. */
export class SpooledQueue {
  readonly clock: SimulatedClock;
  readonly consumer = new CountingConsumer();
  readonly feed = new CountingFeed((batch) => this.write(batch), BOOKS, 2048);
  readonly written: EventBatch[] = [];
  readonly published: EventBatch[] = [];
  readonly logged: string[] = [];
  storage: MemoryStorage;
  queue!: BatchQueue;
  ranges = new PublishedRanges();
  peaks = { memory: 0, disk: 0 };
  private leaveOut = this.ranges.holdsFact.bind(this.ranges);
  private held: EventBatch[] | null = null;

  constructor(
    readonly limits = { limitBytes: 100_000, maxBytes: 4_000_000 },
    seed = 1,
  ) {
    this.clock = new SimulatedClock(seed);
    this.storage = new MemoryStorage(this.clock);
  }

  /** A new process, on whatever `storage` now is. It takes over as a standby does, and restates the books. */
  async start(owner = { prefix: 'md', group: 'cash' }): Promise<this> {
    const { clock, storage, limits, ranges } = this;
    const onLog = (level: string, text: string): void => void this.logged.push(`${level}: ${text}`);
    const spool = await clock.until(Spool.open({ ...owner, ...limits, storage, clock, onLog }));
    const shedder = new Shedder(TOPICS.map(() => 1_000_000));
    const onRoom = (): void => void this.feed.republish().flush();
    this.queue = new BatchQueue({ ...limits, spool, shedder, onFull: () => undefined, onRoom });
    this.held = null;
    this.leaveOut = ranges.holdsFact.bind(ranges);
    this.queue.dropCovered((range) => packetsOf([range]).every((packet) => holds(ranges, range, packet)));
    this.queue.keepFactsOnly();
    this.feed.republish().flush();
    return this;
  }

  /** At a pace that the disk keeps up with. */
  async run(packets: number): Promise<this> {
    for (let left = packets; left > 0; left -= 50) {
      this.feed.run(Math.min(left, 50)).flush();
      await this.clock.advance(25);
    }
    return this;
  }

  take(maxBytes = 20_000): void {
    if (this.queue.isReady) this.held ??= this.queue.take(maxBytes).batches;
  }

  release(): void {
    this.held = null;
    this.queue.release();
  }

  commit(): void {
    const { held } = this;
    if (held === null) return;
    for (const batch of held) {
      for (const event = new BatchCursor(batch); event.next();) {
        if (!this.leaveOut(event)) this.consumer.take(event.topic, event.value());
      }
    }
    this.ranges = this.ranges.with(held.flatMap(({ packets }) => packets));
    this.published.push(...held);
    this.held = null;
    this.queue.remove();
  }

  async drain(): Promise<void> {
    for (const end = this.clock.now() + 600_000; !this.queue.isEmpty; await this.clock.advance(10)) {
      if (this.clock.now() > end) throw new Error('The queue does not drain');
      this.take();
      this.commit();
    }
    await this.clock.advance(100);
  }

  private write(batch: EventBatch): void {
    this.written.push(batch);
    this.queue.push(batch);
    this.peaks.memory = Math.max(this.peaks.memory, this.queue.bytes);
    this.peaks.disk = Math.max(this.peaks.disk, this.storage.bytes);
  }
}

export function packetsOf(ranges: Iterable<PacketRange>): number[] {
  return [...ranges].flatMap(({ first, last }) => Array.from({ length: last - first + 1 }, (_, at) => first + at));
}

export function holds(ranges: PublishedRanges, { channel, tradingDay, epoch }: PacketRange, packet: number): boolean {
  return ranges.holds(channel, tradingDay, epoch, packet);
}
