import { RedisWriter, type StandingDataSource } from '@tickbridge/redis';
import { EventScript, positionsFrom } from '../../libs/redis/src/testing/event-script';
import { until } from '../support/wait';

/** A `RedisWriter` fed by hand, as though Kafka had committed each batch. */
export class ScriptedWriter {
  readonly script = new EventScript();
  readonly log: string[] = [];
  writer!: RedisWriter;
  /** The channels that have gone to another group. */
  readonly moved = new Set<number>();
  private offset = 0;

  private constructor(public term: number) {}

  static async open(
    url: string,
    prefix: string,
    { term = 1, live = true, standingData = undefined as StandingDataSource | undefined } = {},
  ): Promise<ScriptedWriter> {
    const scripted = new ScriptedWriter(term);
    const onLog = (level: string, text: string) => scripted.log.push(`${level}: ${text}`);
    scripted.writer = await RedisWriter.open({
      redis: { url },
      prefix,
      live,
      term: () => scripted.term,
      publishes: (channel) => !scripted.moved.has(channel),
      standingData,
      onLog,
    });
    return scripted;
  }

  commit(write: (script: EventScript) => unknown): void {
    write(this.script);
    const batch = this.script.take();
    this.writer.committed(batch, positionsFrom(this.offset, batch));
    this.offset += batch.count;
  }

  /** Sends heartbeats until the condition holds. */
  beatUntil<T>(condition: () => T | Promise<T>, what: string, ...state: [Parameters<EventScript['feed']>[1]?]) {
    return until(() => (this.commit((script) => script.feed('HEARTBEAT', ...state)), condition()), what);
  }
}
