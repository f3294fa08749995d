import { EventLog } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { MdgFeed } from '@tickbridge/optiq-mdg';
import {
  channelConfigs,
  faultsOfSeed,
  Simulation,
  type SimulationOptions,
  SNAPSHOT_OFFSET,
} from '@tickbridge/simulator';
import { BookCheck } from './check-books';
import { checkKeys, checkTrades } from './check-trades';
import { Published, Truth } from './record';

const TICK_MICROS = 20_000;
/** Across the night, when nothing is sent, the clock moves in long steps. */
const IDLE_MICROS = 10_000_000;
const DAY_SECONDS = 10;

/** A seed chooses the day as well as its faults. */
export function optionsOfSeed(seed: number): SimulationOptions {
  return {
    seed,
    instruments: 3 + (seed % 4),
    rate: [2, 25, 40, 80][(seed >> 2) % 4],
    durationSeconds: DAY_SECONDS,
    days: seed % 7 === 0 ? 2 : 1,
    firstPsn: seed % 11 === 0 ? 2 ** 32 - 1 - (seed % 97) : 1,
    wholesale: true,
    retail: seed % 3 === 0,
    mirror: seed % 5 === 0,
    faults: faultsOfSeed(seed, DAY_SECONDS),
  };
}

export interface Outcome {
  faults: string[];
  /** How often each thing happened, to show that the seeds reach it. */
  counts: Record<string, number>;
}

/** One seeded day through the real pipeline, on an injected clock and network, checked against the exchange's truth. */
export function runFeedSeed(seed: number): Outcome {
  const options = optionsOfSeed(seed);
  const truth = new Truth();
  const published = new Published();
  const joined = new Set<number>();
  const log = new EventLog((batch) => published.add(batch));
  const lines = [0, 1].map((port) => ({ address: 0, port }));
  const feed = new MdgFeed(new Market(log, { imageIntervalMillis: seed % 2 === 0 ? 3000 : undefined }), {
    discover: false,
    // Every other mirror is left to the rule that the first channel heard keeps an instrument.
    channels: channelConfigs(options).map(({ id, publish }) => ({
      id,
      lines,
      snapshot: { id: id + SNAPSHOT_OFFSET, lines },
      publish: seed % 10 === 0 ? undefined : publish,
    })),
    auditIntervalMillis: seed % 4 === 0 ? undefined : 1500,
    onRequest: ({ action, channel }) => void (action === 'join' ? joined.add(channel) : joined.delete(channel)),
  });
  const instant = (micros: number) => ({ seconds: Math.floor(micros / 1e6), nanos: (micros % 1e6) * 1000 });
  const simulation = new Simulation(options, {
    onTruth: (packet) => truth.add(packet),
    onTradeWindow: (window) => truth.windows.push(window),
    onDelivery: ({ channel, line, time, bytes }) => {
      if (channel >= 2 * SNAPSHOT_OFFSET && !joined.has(channel)) return;
      feed.receive({ ...instant(time), bytes, start: 0, end: bytes.length, address: 0, port: line }, { channel, line });
    },
  });
  for (let now = simulation.now; simulation.next !== Infinity;) {
    now = simulation.next - now > IDLE_MICROS ? now + (simulation.next - now) / 2 : now + TICK_MICROS;
    now = Math.floor(now);
    simulation.run(now);
    feed.advance(instant(now));
  }
  feed.finish();
  log.flush();
  truth.finish();

  const counts: Record<string, number> = {};
  const count = (name: string, by = 1) => void (counts[name] = (counts[name] ?? 0) + by);
  for (const topic of ['depth', 'orders', 'bbo', 'trades'] as const)
    count(`${topic} events`, published.on(topic).length);
  for (const { action } of published.on('feed')) if (action !== 'HEARTBEAT') count(action);
  for (const status of feed.status()) {
    count('late packets', status.latePackets);
    count('corrupt packets', status.corruptPackets);
  }
  // The exchange never errs here, so a book that had to be healed was our fault.
  const healed = published
    .on('feed')
    .filter(({ action, differences }) => action === 'INCONSISTENT' || (differences ?? 0) > 0);
  return {
    faults: [
      ...new BookCheck(truth, published, { everyChange: true }).faults,
      ...checkTrades(truth, published, true),
      ...checkKeys(published),
      ...healed.map(
        ({ action, channel, subjectId, detail }) => `${action} on ${channel} found ${subjectId} wrong: ${detail}`,
      ),
    ],
    counts,
  };
}
