import type { Servers } from '@tickbridge/client';
import { KafkaSink } from '@tickbridge/publisher';
import { RedisWriter } from '@tickbridge/redis';
import { EventScript } from '../../libs/redis/src/testing/event-script';
import { servers, uniquePrefix } from '../support/servers';
import { until } from '../support/wait';

export const PARTITIONS = 2;
const HEARTBEAT_MILLIS = 300;

/** The shared servers, under a prefix of their own. */
export function freshServers(broker = servers().kafka): Servers & { prefix: string } {
  const { registry, redis } = servers();
  return { kafka: { brokers: [broker] }, registry: { url: registry }, redis: { url: redis }, prefix: uniquePrefix() };
}

/** The real Kafka sink and Redis writer, fed by hand. */
export class ScriptedPublisher {
  readonly script = new EventScript();
  private written = 0;
  private heart: NodeJS.Timeout | undefined;

  private constructor(
    private readonly sink: KafkaSink,
    private readonly writer: RedisWriter | null,
  ) {}

  static async open(to: Servers & { prefix: string }, { live = true, cached = true } = {}) {
    const term = (): number => sink.term;
    const writer = cached ? await RedisWriter.open({ redis: to.redis, prefix: to.prefix, live, term }) : null;
    const sink: KafkaSink = await KafkaSink.open({
      ...to,
      group: 'test',
      partitions: PARTITIONS,
      live,
      onCommitted: (batch, positions) => writer?.committed(batch, positions),
    });
    return new ScriptedPublisher(sink, writer);
  }

  send(write: (script: EventScript) => unknown): void {
    write(this.script);
    const batch = this.script.take();
    this.written += batch.count;
    this.sink.write(batch);
  }

  async commit(write: (script: EventScript) => unknown): Promise<void> {
    this.send(write);
    const { written } = this;
    await until(() => this.sink.stats().events >= written, 'the commit', 120_000);
  }

  startHeartbeats(): this {
    this.heart = setInterval(() => this.send((script) => script.feed('HEARTBEAT')), HEARTBEAT_MILLIS);
    return this;
  }

  stopHeartbeats(): void {
    clearInterval(this.heart);
  }

  /** Says nothing on the feed topic, as after a crash. */
  async close(): Promise<void> {
    this.stopHeartbeats();
    await this.sink.close().finally(() => this.writer?.close());
  }
}

/** Gathers a stream in the background, until `stop`. */
export function collect<T>(open: (signal: AbortSignal) => AsyncIterable<T>) {
  const controller = new AbortController();
  const items: T[] = [];
  let failure: unknown;
  const done = (async () => {
    for await (const item of open(controller.signal)) items.push(item);
  })().catch((error) => (failure = error));
  return {
    items,
    /** Waits until the latest item passes, and gives it. */
    async latest(passes: (item: T) => unknown, what: string): Promise<T> {
      const passing = () => items.slice(-1).find(passes);
      const item = await until(() => passing() ?? (failure as T), what, 120_000);
      if (failure) throw failure;
      return item;
    },
    async stop() {
      controller.abort();
      await done;
      if (failure) throw failure;
    },
  };
}
