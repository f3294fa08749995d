import { setTimeout as sleep } from 'node:timers/promises';
import { ArchiveConflict, ArchiveWriter, MARK, TakenOver } from '@tickbridge/archive';
import { PRIVATE_TOPICS, type TopicInfo, TOPICS } from '@tickbridge/events';
import { naming } from '@tickbridge/files';
import { type ExistingTopic, isPermanent, KafkaReader, messageOf, schemaFinder, TopicAdmin } from '@tickbridge/kafka';
import { Figures } from './figures';
import type { ArchiveOptions } from './options';
import { type Copying, TopicCopy } from './topic-copy';

/** Once it has caught up. Nobody waits for a file, so a fetch may as well be large. */
const REST_MILLIS = 500;
const RETRY_MILLIS = 5000;
const STARTING = 'it is starting';
/** How often it looks for topics that are missing, and for a changed retention. */
const SURVEY_MILLIS = { missing: 5000, whole: 300_000 };

/** Follows a prefix into an archive until the signal aborts, or with `once` to the end. Returns how many events it added. */
export async function archive(options: ArchiveOptions): Promise<number> {
  const archiver = new Archiver(options);
  const { figures } = archiver;
  const endpoints = { metrics: figures.registry, readiness: () => ({ reasons: figures.faults() }) };
  const server = options.http && (await (await import('@tickbridge/pipeline')).serve(options.http, endpoints));
  try {
    return await archiver.run();
  } finally {
    server?.close().closeAllConnections();
  }
}

class Archiver {
  readonly figures: Figures;
  private readonly topics: readonly TopicInfo[];
  private copies: TopicCopy[] = [];
  /** Why the last try ended, until a later one has committed. */
  private fault: string | null = STARTING;
  private events = 0;
  private surveyedAt = 0;

  constructor(private readonly options: ArchiveOptions) {
    this.topics = options.isPrivate ? PRIVATE_TOPICS : TOPICS;
    this.figures = new Figures(options.share.of, () =>
      [this.fault, ...this.copies.map(({ fault }) => fault)].filter((fault) => fault !== null),
    );
  }

  /** Each try starts from what is committed, so a failure, such as a full disk, costs only time. */
  async run(): Promise<number> {
    const { signal, once, log } = this.options;
    for (let told = ''; !signal.aborted; await this.pause(RETRY_MILLIS)) {
      try {
        await this.connected((reader, admin) => this.follow(reader, admin));
        break;
      } catch (error) {
        const cause = error instanceof Error && error.cause !== undefined ? error.cause : error;
        if (cause instanceof TakenOver || cause instanceof ArchiveConflict) throw cause;
        if (signal.aborted) break;
        if (once || isPermanent(error)) throw error;
        this.fault = messageOf(error);
        this.copies = [];
        if (told !== this.fault) log.error(`${(told = this.fault)}; trying again`);
      }
    }
    return this.events;
  }

  private async connected(use: (reader: KafkaReader, admin: TopicAdmin) => Promise<void>): Promise<void> {
    const { kafka, signal } = this.options;
    const reader = await KafkaReader.connect(kafka);
    let admin: TopicAdmin | undefined;
    const close = (): void => void (admin?.close(), reader.close());
    // A stop does not wait for a broker that is away.
    signal.addEventListener('abort', close);
    try {
      await use(reader, (admin = await TopicAdmin.connect(kafka)));
    } finally {
      signal.removeEventListener('abort', close);
      close();
    }
  }

  private async follow(reader: KafkaReader, admin: TopicAdmin): Promise<void> {
    const { options, topics } = this;
    const { directory, prefix, share, registry, log } = options;
    const found = await this.survey(admin);
    if (found.length === 0) throw new Error(`Kafka has no topic ${prefix}.${topics[0].topic}`);
    const count = found[0].partitions;
    const partitions = Array.from({ length: count }, (_, at) => at).filter((at) => at % share.of === share.number - 1);
    if (partitions.length === 0) throw new ArchiveConflict(`${count} partitions cannot make ${share.of} shares`);
    const opening = async (): Promise<ArchiveWriter> =>
      new ArchiveWriter({ directory, prefix, topics, partitions, source: 'kafka' });
    const writer = await naming(directory, opening());
    const copying = { options, reader, writer, partitions, find: schemaFinder(registry) };
    const since = Math.min(...partitions.map((each) => Number(writer.marks.get(MARK.complete(each)) ?? Date.now())));
    for (const { topic } of topics) if (!this.figures.reached.has(topic)) this.figures.committed(topic, 0, since);
    if (!options.once) log.info(`Archiving ${partitions.length} of ${count} partitions of ${prefix}.* in ${directory}`);
    try {
      await this.copy(copying, admin, found);
    } catch (error) {
      writer.checkClaim();
      throw error;
    } finally {
      writer.close();
    }
  }

  private async copy(copying: Copying, admin: TopicAdmin, first: ExistingTopic[]): Promise<void> {
    const { signal, once, flushMillis, directory } = this.options;
    const count = first[0].partitions;
    this.adopt(first, count, copying);
    if (this.fault === STARTING) this.fault = null;
    // Only a commit shows that a fault has passed, so the first after one comes soon.
    const firstMillis = this.fault === null ? flushMillis : Math.min(flushMillis, RETRY_MILLIS);
    for (let flushAt = performance.now() + firstMillis; !signal.aborted;) {
      const fetched = await Promise.all(this.copies.map((copy) => copy.fetch()));
      let isBusy = false;
      for (const [at, pages] of fetched.entries()) {
        if (pages !== null && (await naming(directory, this.copies[at].take(pages)))) isBusy = true;
      }
      if (once && this.copies.every((copy) => copy.completeUntil > 0 || copy.fault !== null)) break;
      if (performance.now() >= flushAt) {
        await this.commit(copying, count, 'quiet', signal);
        flushAt = performance.now() + flushMillis;
      }
      const isWhole = this.copies.length === this.topics.length;
      if (!once && Date.now() - this.surveyedAt > SURVEY_MILLIS[isWhole ? 'whole' : 'missing']) {
        this.adopt(await this.survey(admin).catch(() => []), count, copying);
      }
      const hasCaughtUp = this.copies.every(({ completeUntil }) => completeUntil > Date.now() - REST_MILLIS);
      if (!isBusy || (hasCaughtUp && !once)) await this.pause(once ? REST_MILLIS / 10 : REST_MILLIS);
    }
    const faults = signal.aborted ? [] : this.figures.faults();
    await this.commit(copying, count, once && !signal.aborted && faults.length === 0 ? 'past' : 'none');
    if (faults.length > 0) throw new Error([...new Set(faults)].join('\n'));
  }

  private async survey(admin: TopicAdmin): Promise<ExistingTopic[]> {
    const { prefix } = this.options;
    const askedAt = Date.now();
    const found = await admin.describe(this.topics.map(({ topic }) => `${prefix}.${topic}`));
    this.surveyedAt = askedAt;
    this.figures.retentionMillis.clear();
    for (const { name, settings } of found) {
      const millis = Number(settings['retention.ms']);
      if (millis > 0 && settings['cleanup.policy'] !== 'compact') {
        this.figures.retentionMillis.set(name.slice(prefix.length + 1), millis);
      }
    }
    return found;
  }

  private adopt(found: readonly ExistingTopic[], count: number, copying: Copying): void {
    for (const topic of this.topics) {
      const existing = found.find(({ name }) => name === `${this.options.prefix}.${topic.topic}`);
      if (existing !== undefined && existing.partitions !== count) {
        throw new ArchiveConflict(`${existing.name} has ${existing.partitions} partitions, and its prefix ${count}`);
      }
      if (existing && !this.copies.some((copy) => copy.topic === topic))
        this.copies.push(new TopicCopy(topic, copying));
    }
  }

  private async commit(
    { writer, partitions }: Copying,
    count: number,
    finish: 'past' | 'quiet' | 'none',
    signal?: AbortSignal,
  ): Promise<void> {
    const { copies, figures } = this;
    const marks = new Map([[MARK.partitions, String(count)], ...copies.flatMap((copy) => copy.marks)]);
    const missingUntil = copies.length < this.topics.length ? this.surveyedAt : Infinity;
    const complete = Math.min(missingUntil, ...copies.map(({ completeUntil }) => completeUntil));
    for (const partition of complete > 0 ? partitions : []) marks.set(MARK.complete(partition), String(complete));
    await naming(this.options.directory, writer.commit(marks, finish, signal));
    for (const { topic } of this.topics) {
      const copy = copies.find((each) => each.topic.topic === topic);
      figures.committed(topic, copy?.events ?? 0, copy?.reached ?? missingUntil);
      this.events += copy?.events ?? 0;
      if (copy) copy.events = 0;
    }
    if (this.fault !== null) this.options.log.info('The archive is being written again');
    this.fault = null;
  }

  private pause(millis: number): Promise<void> {
    return sleep(millis, undefined, { signal: this.options.signal }).catch(() => undefined);
  }
}
