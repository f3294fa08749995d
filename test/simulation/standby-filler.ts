import { WRITERS } from '@tickbridge/events';
import { KafkaError } from '@tickbridge/kafka';
import type { Clock } from '@tickbridge/outbox';
import { Pipeline } from '@tickbridge/pipeline';
import { GroupLoan } from '@tickbridge/publisher';
import type { Delivery } from '@tickbridge/simulator';
import { Fill } from '../../libs/pipeline/src/fill/fill';
import type { PublishedTopics } from '../../libs/pipeline/src/fill/published-topics';
import type { Site } from './standby-site';

/** Holes begin by this time of the day, so that the evening is calm. */
const HOLES_UNTIL_MILLIS = 11_000;
const HOLE_MILLIS = 2000;
const POLL_MILLIS = 20;
/** What a fill may rightly end with, among the site's faults. */
const EXCUSES = /No ingest has|Run the fill again|has lost|request was lost|answer was lost|timed out|no leader/;

/** Fills holes from another site's recording at any moment: some at once, and some killed on the way. */
export class Filler {
  readonly faults: string[] = [];
  private readonly recording: Delivery[] = [];
  private readonly running = new Set<Promise<unknown>>();
  private runs = 0;

  constructor(private readonly site: Site) {}

  record(deliveries: readonly Delivery[]): void {
    this.recording.push(...deliveries);
  }

  planDay(): void {
    const { site } = this;
    for (let left = site.pick([1, 2, 4]); left > 0; left--) {
      const holeAt = site.upTo(HOLES_UNTIL_MILLIS);
      const millis = holeAt + site.upTo(2 * HOLE_MILLIS);
      site.clock.after(holeAt, () => this.makeHole());
      for (let copies = site.pick([1, 1, 2]); copies > 0; copies--) {
        site.clock.after(millis + site.upTo(50), () => {
          const lifeMillis = site.pick([site.upTo(400), 8000, 8000]);
          this.run(site.pick([...site.prefix.groups.keys()]), site.pick([0, 0.02]), lifeMillis);
        });
      }
    }
  }

  /** From the whole recording, in every group. */
  async fillAll(): Promise<void> {
    await Promise.all(this.running);
    for (const group of this.site.prefix.groups.keys()) await this.run(group, 0, 600_000);
  }

  /** Each host's is of another length, so that a standby often holds the very trades that a fill brings. */
  private makeHole(): void {
    const { site } = this;
    for (const { host } of site.alive) {
      host.isDeaf = () => true;
      site.clock.after(site.upTo(HOLE_MILLIS), () => (host.isDeaf = () => false));
    }
  }

  private run(group: string, loss: number, lifeMillis: number): Promise<unknown> {
    const { site } = this;
    let isAlive = true;
    const clock: Clock = {
      now: () => site.clock.now(),
      random: () => site.clock.random(),
      after: (millis, callback) => site.clock.after(millis, () => isAlive && callback()),
    };
    const ended = new Promise((end) => {
      const cancel = site.clock.after(lifeMillis, () => end(((isAlive = false), site.count('fills killed'))));
      this.fill(group, loss, clock, () => !isAlive)
        .catch((error) => EXCUSES.test(error.message) || this.faults.push(`a fill failed: ${error.stack}`))
        .finally(() => end(cancel()));
    });
    this.running.add(ended);
    return ended;
  }

  private async fill(group: string, loss: number, clock: Clock, isGone: () => boolean): Promise<void> {
    const { site } = this;
    const { prefix } = site;
    const ledgers = prefix.ledgers(clock, isGone);
    const sourceTopic = prefix.sourceTopic(prefix.of(group), clock, isGone);
    const loan = await GroupLoan.over({ ledgers, sourceTopic, clock, run: `fill-${++this.runs}` }, group);
    try {
      const fill = new Fill({ loan, topics: this.topics(clock), clock, transactionBytes: site.pick([1, 1e6]) });
      const channels = site.venue.channels;
      const pipeline = new Pipeline(fill, { ...fill.decoding, config: { channels }, discover: false });
      const lost = new Set(this.recording.filter(() => clock.random() < loss).map(({ bytes }) => bytes));
      const from = site.pick([0, 0, Math.floor(site.upTo(this.recording.length))]);
      const recording = this.recording.slice(loss === 0 ? 0 : from).filter(({ bytes }) => !lost.has(bytes));
      await fill.prepare(pipeline, (recording[0]?.time ?? 0) / 1000);
      for (const [at, { channel, line, time, bytes }] of recording.entries()) {
        const when = { seconds: Math.floor(time / 1e6), nanos: Math.floor(time % 1e6) * 1000 };
        pipeline.feed.receive(
          { ...when, bytes, start: 0, end: bytes.length, address: 0, port: line },
          { channel, line },
        );
        if (at % 1000 === 0) pipeline.log.flush();
      }
      pipeline.feed.finish();
      pipeline.log.flush();
      const { published, cleared } = await fill.publish();
      site.count('fills');
      site.count('trades filled', published.trades ?? 0);
      site.count('doubts cleared', cleared.length);
    } finally {
      loan.close();
    }
  }

  private topics(clock: Clock): PublishedTopics {
    const { prefix } = this.site;
    return {
      keeps: async () => true,
      async follow(topic) {
        const read: typeof prefix.records = [];
        let position = 0;
        return async (take) => {
          const end = prefix.records.length;
          do await new Promise<void>((resolve) => clock.after(POLL_MILLIS * clock.random(), resolve));
          while (prefix.settled < end);
          if (read.some(({ isCommitted }) => !isCommitted))
            throw new KafkaError(`${topic} has lost records`, { permanent: true });
          for (const record of prefix.records.slice(position, (position = end))) {
            if (!record.isCommitted || record.topic !== WRITERS[topic].number) continue;
            read.push(record);
            take(record.value);
          }
        };
      },
    };
  }
}
