import { EventLog } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { channelConfigs, faultsOfSeed, Simulation, type SimulationOptions } from '@tickbridge/simulator';
import { REFRESH_ID_OFFSET, UtpFeed } from '@tickbridge/utp-md';
import { BookCheck } from './check-books';
import { checkKeys, checkTrades } from './check-trades';
import type { Outcome } from './feed-world';
import { Published, Truth } from './record';
import { linksInMemory } from './utp-links';
import { asTheCheckersRead, checkCancellations, checkFinalStates, seemsCrossed, UtpRuns } from './utp-view';

const TICK_MICROS = 20_000;
/** Across the night, when nothing is sent, the clock moves in long steps. */
const IDLE_MICROS = 10_000_000;

/** A seed chooses the day as well as its faults. */
export function utpOptionsOfSeed(seed: number): SimulationOptions {
  // Some days are long enough for the servers' heartbeats.
  const durationSeconds = seed % 13 === 0 ? 35 : 10;
  const faults = faultsOfSeed(seed, durationSeconds);
  return {
    protocol: 'utp',
    seed,
    instruments: 3 + (seed % 5),
    rate: [2, 25, 40, 80][(seed >> 2) % 4],
    durationSeconds,
    eveningSeconds: 24,
    // Before the open in Paris a reset starts the day, and after it a reset is doubted.
    startMillis: Date.UTC(2026, 0, 5, seed % 2 === 0 ? 5 : 11),
    days: seed % 7 === 0 ? 2 : 1,
    wholesale: true,
    mirror: seed % 5 === 0,
    refreshSeconds: accessOf(seed) === 'none' || seed % 3 === 0 ? 2 : 0,
    faults: { ...faults, lossBoth: faults.lossBoth * 4 },
  };
}

/** Which TCP servers the handler has, and how quickly they answer. */
function accessOf(seed: number) {
  return (['quick', 'quick', 'slow', 'refresh only', 'none'] as const)[Math.floor(seed / 3) % 5];
}

/** One seeded day of UTP through the real pipeline, with its TCP servers in memory, checked against the exchange's truth. */
export function runUtpSeed(seed: number): Outcome {
  const options = utpOptionsOfSeed(seed);
  const access = accessOf(seed);
  const truth = new Truth();
  const published = new Published();
  const joined = new Set<number>();
  const log = new EventLog((batch) => published.add(batch));
  const instant = (micros: number) => ({ seconds: Math.floor(micros / 1e6), nanos: (micros % 1e6) * 1000 });
  const lines = [0, 1].map((port) => ({ address: 0, port }));
  let now = 0;

  // What crosses TCP arrives at a later tick, in order and cut anywhere.
  const inFlight: { at: number; arrive(): void }[] = [];
  const later = (arrive: () => void) => void inFlight.push({ at: now + (access === 'slow' ? 150_000 : 1), arrive });
  const retransmitted = new Set<string>();
  const onLinkRequest = linksInMemory({
    servers: () => simulation.servers,
    later,
    hear: (event) => feed.hear(event, instant(now)),
    onRetransmitted: (packet) => retransmitted.add(runs.keyOf(packet, now)),
    seed,
  });

  const runs = new UtpRuns();
  const feed = new UtpFeed(new Market(log, { imageIntervalMillis: seed % 4 < 2 ? 3000 : undefined }), {
    discover: false,
    channels: channelConfigs(options).map(({ id, snapshot }) => ({
      id,
      lines,
      snapshot: snapshot && { id: snapshot.id, lines },
    })),
    auditIntervalMillis: seed % 4 === 0 ? undefined : 1500,
    // A late starter learns the epoch from what its group has published.
    publishedRuns: runs.published,
    onRequest: ({ action, channel }) => void (action === 'join' ? joined.add(channel) : joined.delete(channel)),
    servers:
      access === 'none'
        ? undefined
        : {
            sourceIds: ['SEED'],
            retransmission: access === 'refresh only' ? 0 : 2,
            refresh: 2,
            onRequest: onLinkRequest,
          },
  });
  const simulation = new Simulation(options, {
    onTruth: (packet) => {
      truth.add(packet);
      runs.add(packet);
    },
    onDelivery: ({ channel, line, time, bytes }) => {
      if (channel > 2 * REFRESH_ID_OFFSET && !joined.has(channel)) return;
      feed.receive({ ...instant(time), bytes, start: 0, end: bytes.length, address: 0, port: line }, { channel, line });
    },
  });
  for (now = simulation.now; simulation.next !== Infinity;) {
    now = Math.floor(simulation.next - now > IDLE_MICROS ? now + (simulation.next - now) / 2 : now + TICK_MICROS);
    simulation.run(now);
    while (inFlight.length > 0 && inFlight[0].at <= now) inFlight.shift().arrive();
    feed.advance(instant(now));
  }
  feed.finish();
  log.flush();
  truth.finish();

  const view = asTheCheckersRead(published, truth, retransmitted);
  const counts: Record<string, number> = { ...simulation.servers.counts };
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
    .filter(
      ({ action, differences, detail }) =>
        (action === 'INCONSISTENT' && !seemsCrossed(detail)) || action === 'OVERLAP' || (differences ?? 0) > 0,
    );
  return {
    faults: [
      ...new BookCheck(truth, view, { everyChange: true }).faults,
      ...checkTrades(truth, view, true),
      ...checkKeys(published),
      ...checkCancellations(published),
      ...checkFinalStates(published, simulation),
      ...healed.map(
        ({ action, channel, subjectId, detail }) => `${action} on ${channel} found ${subjectId} wrong: ${detail}`,
      ),
      ...(counts.timeouts > 0 ? ['a heartbeat went unanswered'] : []),
    ],
    counts,
  };
}
