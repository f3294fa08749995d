import { EventLog } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { decodeMessage, MdgFeed } from '@tickbridge/optiq-mdg';
import { type Quirk, Simulation } from '@tickbridge/simulator';
import { BookCheck } from './check-books';
import { InstrumentCheck } from './check-instruments';
import { checkNetTrades } from './check-net-trades';
import { checkKeys, checkTrades } from './check-trades';
import { dayOfSeed, type FeedDay } from './feed-day';
import { Published, Truth } from './record';

const TICK_MICROS = 20_000;
/** Events are taken from the log, and given their time, this often. */
const READ_MICROS = 100_000;
/** Across the night, when nothing is sent, the clock moves in long steps. */
const IDLE_MICROS = 10_000_000;

export interface Outcome {
  faults: string[];
  /** How often each thing happened, to show that the seeds reach it. */
  counts: Record<string, number>;
}

const instant = (micros: number) => ({ seconds: Math.floor(micros / 1e6), nanos: (micros % 1e6) * 1000 });

/** A day through the real pipeline, on an injected clock and network. */
export function playDay({ options, channels, hasFile, imageIntervalMillis, auditIntervalMillis }: FeedDay) {
  const heard = new Set(channels.map(({ id }) => id));
  const truth = new Truth((channel) => channels.some(({ id, publish }) => id === channel && publish?.length !== 0));
  const published = new Published();
  const simulation = new Simulation(options, {
    onTruth: (packet) => truth.add(packet),
    onTradeWindow: (window) => truth.windows.push(window),
    onDelivery: ({ channel, line, time, bytes }) => {
      if (!heard.has(channel)) return;
      const { seconds, nanos } = instant(time);
      feed.receive({ seconds, nanos, bytes, start: 0, end: bytes.length, address: 0, port: line }, { channel, line });
    },
  });
  let { now } = simulation;
  const log = new EventLog((batch) => published.add(batch, now));
  const lines = [0, 1].map((port) => ({ address: 0, port }));
  const feed = new MdgFeed(new Market(log, { imageIntervalMillis }), {
    discover: false,
    channels: channels.map(({ id, snapshot, publish }) => ({
      id,
      lines,
      snapshot: { id: snapshot.id, lines },
      publish,
    })),
    auditIntervalMillis,
    onRequest: ({ action, channel }) => void (action === 'join' ? heard.add(channel) : heard.delete(channel)),
  });
  for (const [row, bytes] of hasFile ? simulation.standingDataMessages().entries() : []) {
    feed.loadStandingData(decodeMessage(bytes, 0), row + 1, instant(now));
  }
  for (let readAt = now; simulation.next !== Infinity;) {
    now = Math.floor(simulation.next - now > IDLE_MICROS ? now + (simulation.next - now) / 2 : now + TICK_MICROS);
    simulation.run(now);
    feed.advance(instant(now));
    if (now < readAt) continue;
    log.flush();
    readAt = now + READ_MICROS;
  }
  feed.finish();
  log.flush();
  truth.finish();
  return { truth, published, feed, simulation };
}

/** Every way in which what was published differs from the exchange's truth. */
export function faultsOfDay(
  { options, hasFile }: FeedDay,
  { truth, published, simulation }: ReturnType<typeof playDay>,
) {
  const [conflated, noBboSnapshots] = ['conflation', 'no-bbo-snapshots'].map((quirk) => options.quirks.includes(quirk));
  const instruments = new InstrumentCheck(truth, published, simulation.universe.traded, hasFile);
  // The exchange never errs here, so a book that had to be healed was our fault, unless its call could not be known.
  const doubted = published
    .on('feed')
    .filter(({ action, differences }) => action === 'INCONSISTENT' || (differences ?? 0) > 0);
  const unplaced = doubted.filter(
    ({ subjectId, detail, publishedAt }) =>
      detail?.includes('crossed') && publishedAt < instruments.phaseKnownAt.get(subjectId),
  );
  const healed = doubted.filter((event) => !unplaced.includes(event));
  const mayLag = unplaced.map(({ subjectId }) => subjectId);
  return [
    ...new BookCheck(truth, published, { everyChange: true, conflated, noBboSnapshots, mayLag }).faults,
    ...checkTrades(truth, published, true),
    ...checkNetTrades(truth, published),
    ...instruments.faults,
    ...checkKeys(published),
    ...healed.map(
      ({ action, channel, subjectId, detail }) => `${action} on ${channel} found ${subjectId} wrong: ${detail}`,
    ),
  ];
}

/** One seeded day, checked. `allowed` limits its quirks, which helps to find the one that matters. */
export function runFeedSeed(seed: number, allowed?: readonly Quirk[]): Outcome {
  const day = dayOfSeed(seed, allowed);
  const played = playDay(day);
  const { published, feed } = played;
  const counts: Record<string, number> = {};
  const count = (name: string, by = 1) => void (counts[name] = (counts[name] ?? 0) + by);
  for (const topic of ['depth', 'orders', 'bbo', 'trades', 'status'] as const)
    count(`${topic} events`, published.on(topic).length);
  for (const { action } of published.on('feed')) if (action !== 'HEARTBEAT') count(action);
  for (const status of feed.status()) {
    count('late packets', status.latePackets);
    count('corrupt packets', status.corruptPackets);
  }
  for (const quirk of day.options.quirks) count(`days of ${quirk}`);
  return { faults: faultsOfDay(day, played), counts };
}
