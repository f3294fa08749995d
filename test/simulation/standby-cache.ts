import { batchFrom, WRITERS } from '@tickbridge/events';
import type { StandingDataSource } from '@tickbridge/redis';
import { Random } from '@tickbridge/simulator';
import type { Port } from '@tickbridge/threads';
import type { Clock } from '../../libs/outbox/src/clock';
import { CacheStage } from '../../libs/pipeline/src/stages/cache-stage';
import type { ModelPrefix } from '../../libs/publisher/src/testing/model-prefix';
import { RedisCheck } from './check-redis';
import { ModelRedis } from './model-redis';

/** Most commands take no time, which keeps a seed quick, and the others long enough to meet any race. */
const SLOW_COMMAND = { chance: 0.1, mostMillis: 300 };
/** The most by which a stage's timers are late. */
const LATE_MILLIS = 150;
/** Well after the close, when no later event hides what was lost, and yet with time left to get over the longest. */
const FAULTS_UNTIL_MILLIS = 19_000;
const OUTAGE_MILLIS = 5000;
const PAUSED_MILLIS = 100;

/** They copy nothing, as most messages only ask for the stage's status. */
function instantPorts(): Port[] {
  const hears = [];
  return [0, 1].map((own) => ({
    send: (message) => void Promise.resolve(message).then(hears[1 - own]),
    listen: (hear) => void (hears[own] = hear),
    close: () => undefined,
  }));
}

/**
 * A site's Redis, its faults, and each replica's real cache stage. Its chance is its own, and no publisher waits for it,
 * so Kafka's side of a seed's day is the same with it as without.
 */
export class SiteCache {
  readonly redis: ModelRedis;
  readonly check: RedisCheck;
  private readonly random: Random;

  constructor(
    private readonly world: Clock,
    private readonly prefix: ModelPrefix,
    seed: number,
  ) {
    this.random = new Random(seed, 'redis');
    this.redis = new ModelRedis(() => world.now());
    this.check = new RedisCheck(this.redis, prefix, world);
  }

  planDay(count: (name: string) => void): void {
    const { random, redis, world } = this;
    for (let left = random.between(0, 3); left > 0; left--) {
      const [isDown, isFlushed] = random.pick([
        [true, false],
        [true, true],
        [false, true],
      ]);
      world.after(FAULTS_UNTIL_MILLIS * random.fraction(), () => {
        if (isFlushed) {
          count('Redis flushes');
          redis.flush();
        }
        if (!isDown) return;
        count('Redis outages');
        redis.isDown = true;
        world.after(OUTAGE_MILLIS * random.fraction(), () => (redis.isDown = false));
      });
    }
  }

  /** The publisher's end of a new stage, which pauses and dies with its process. */
  start(process: { state: string }): Port {
    const { world, random, redis } = this;
    const [near, far] = instantPorts();
    let isClosing = false;
    const after = (millis: number, callback: () => void) => {
      const fire = () => {
        if (process.state === 'paused') cancel = world.after(PAUSED_MILLIS, fire);
        else if (process.state === 'running' || isClosing) callback();
      };
      let cancel = world.after(millis + LATE_MILLIS * random.fraction(), fire);
      return () => cancel();
    };
    const [commands, answers] = [[], []];
    // What is on its way arrives, whatever becomes of its sender.
    const travel = (arrive: () => void) => {
      if (commands.push(arrive) === 1 && !random.chance(SLOW_COMMAND.chance)) commands.shift()();
      else world.after(SLOW_COMMAND.mostMillis * random.fraction(), () => commands.shift()());
    };
    const answer = (hear: () => void) => {
      if (answers.push(hear) === 1 && process.state === 'running') answers.shift()();
      else after(0, () => answers.shift()());
    };
    const now = () => world.now();
    const stage = new CacheStage(far, {
      clock: { now, elapsed: now, after },
      connect: async () => redis.connect(travel, answer),
      standingData: this.standingData(),
      // A message to the decoder would draw on the day's chance.
      onLog: undefined,
    });
    // Its last writes go on while the next replica starts.
    stage.close = async () => {
      isClosing = true;
      CacheStage.prototype.close.call(stage).catch(() => undefined);
    };
    return near;
  }

  private standingData(): StandingDataSource {
    const { prefix } = this;
    return async function* ([from = 0], wants) {
      const offsets: number[] = [];
      const batch = batchFrom((log) => {
        for (let offset = from, end = prefix.settled; offset < end; offset++) {
          const { topic, value, isCommitted } = prefix.records[offset];
          if (topic !== WRITERS.instruments.number || !isCommitted || !wants(0, offset)) continue;
          log.appendEncoded(topic, value);
          offsets.push(offset);
        }
      });
      if (offsets.length === 0) return;
      yield { batch, positions: { partitions: new Int32Array(offsets.length), offsets: Float64Array.from(offsets) } };
    };
  }
}
