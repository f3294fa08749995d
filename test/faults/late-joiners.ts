import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { type Server, startRedis } from '../../deploy/local-stack';
import { Random } from '../../services/simulator/src/random';
import { eventsIn } from '../source/topics';
import { until } from '../support/wait';
import { Joiner } from './joiner';
import type { Ingest, Scene } from './scene';

/** Heartbeats may be 5 s old and a fetch 2 s late. The rest is for a slow machine: a book that is left behind has no bound. */
const LONGEST_LAG_MILLIS = 20_000;
const LOSS = { loss: 0.02, lossBoth: 0.002, repeat: 0.01, reorder: 0.01 };

export type Fault = 'flush' | 'abort' | 'takeover' | 'handover' | 'restart' | 'broker';

export interface JoinPlan {
  seed: number;
  joins: number;
  faults: Fault[];
  /** About how long a fault is given before the next, and the most that a joiner stays before it must catch up. */
  calmMillis: number;
  stayMillis: number;
  /** For the fault 'broker'. */
  broker?: Server;
}

/** Joins at random moments of each fault, on a lossy feed. Each joiner must be right when LIVE, and end level. */
export async function joinDuringFaults(scene: Scene, plan: JoinPlan) {
  const random = new Random(plan.seed, 'joins');
  const redis = await scene.own(startRedis());
  scene.addresses.redis = redis.address;
  const harms = harmsOf(scene, await scene.open({ seed: plan.seed, faults: LOSS }), plan.broker);
  const { books } = scene.exchange;
  const shared = scene.client;
  const joiners: Joiner[] = [];
  const stays: Promise<unknown>[] = [];
  const join = async (n: number, afterMillis: number, stayMillis: number) => {
    await sleep(afterMillis);
    // Most share their fetches, as in a gateway. Some are alone, and some stay through every later fault.
    const joiner = new Joiner(n % 8 === 0 ? scene.client : shared, books[n % books.length]);
    scene.defer(() => joiner.stop());
    joiners.push(joiner);
    if (n % 25 === 1) return;
    await sleep(stayMillis);
    await joiner.catchUp().catch((error) => joiner.faults.push(`${error}`));
    joiner.stop();
    joiner.latest = null;
  };

  let joined = 0;
  for (const [round, fault] of plan.faults.entries()) {
    const spanMillis = plan.calmMillis + (fault === 'flush' || fault === 'abort' ? 0 : 3000);
    for (const due = Math.round((plan.joins * (round + 1)) / plan.faults.length); joined < due; joined++) {
      stays.push(join(joined, random.fraction() * spanMillis, random.fraction() * plan.stayMillis));
    }
    await Promise.all([sleep(random.fraction() * 300).then(harms[fault]), sleep(spanMillis)]);
  }
  await Promise.all(stays);
  await Promise.all(joiners.filter(({ latest }) => latest !== null).map((joiner) => joiner.catchUp()));

  const sum = (of: (joiner: Joiner) => number) => joiners.reduce((total, joiner) => total + of(joiner), 0);
  const lagMillis = Math.round(Math.max(...joiners.map((joiner) => joiner.lagMillis)));
  expect(joiners.flatMap(({ faults }) => faults.slice(0, 1)).slice(0, 5)).toEqual([]);
  expect(joiners.filter(({ liveBooks }) => liveBooks > 0)).toHaveLength(plan.joins);
  expect(lagMillis).toBeLessThan(LONGEST_LAG_MILLIS);
  const feed = await eventsIn(scene.prefix, 'feed', scene.addresses.kafka);
  const recoveries = feed.filter(({ action }) => action === 'RECOVERY').length;
  return {
    liveBooks: sum((each) => each.liveBooks),
    refusals: sum((each) => each.refusals),
    lagMillis,
    recoveries,
    harms,
  };
}

function harmsOf(scene: Scene, { ingest, spare }: { ingest: Ingest; spare: Ingest['channels'] }, broker?: Server) {
  const replace = (signal: NodeJS.Signals) => async () => {
    const standby = await scene.start(spare);
    await ingest.stop(signal);
    [ingest, spare] = [standby, ingest.channels];
  };
  return {
    takeover: replace('SIGKILL'),
    handover: replace('SIGTERM'),
    die: () => ingest.stop(),
    async restart() {
      await ingest.stop();
      ingest = await scene.start(ingest.channels);
    },
    async flush() {
      const redis = new Redis(scene.addresses.redis);
      await redis.flushall().finally(() => redis.disconnect());
    },
    async broker() {
      await broker.kill();
      await broker.restart();
      await until(async () => (await ingest.get('/readyz')).ok, 'publishing to go on', 180_000);
    },
    /** A follower that was given one of these records would fail on it. */
    async abort() {
      const producer = new Kafka({ ...scene.client.kafka, logLevel: logLevel.NOTHING }).producer({
        transactionalId: `${scene.prefix}.intruder`,
        createPartitioner: Partitioners.DefaultPartitioner,
      });
      await producer.connect();
      try {
        const transaction = await producer.transaction();
        const messages = scene.exchange.books.map(({ instrumentId }) => ({ key: instrumentId, value: 'aborted' }));
        await transaction.send({ topic: `${scene.prefix}.depth`, messages });
        await sleep(500);
        await transaction.abort();
      } finally {
        await producer.disconnect();
      }
    },
  };
}
