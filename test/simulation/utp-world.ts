import { EventLog } from '@tickbridge/events';
import type { LinkEvent, LinkName, LinkRequest } from '@tickbridge/feed';
import { Market } from '@tickbridge/market';
import {
  channelConfigs,
  type Connection,
  faultsOfSeed,
  SERVICES,
  Simulation,
  type SimulationOptions,
} from '@tickbridge/simulator';
import { HEADER, PacketSplitter, REFRESH_ID_OFFSET, sendTimeOf, UtpFeed } from '@tickbridge/utp-md';
import { BookCheck } from './check-books';
import { checkKeys, checkTrades } from './check-trades';
import type { Outcome } from './feed-world';
import { Published, Truth } from './record';
import { asTheCheckersRead, checkFinalStates } from './utp-view';

const TICK_MICROS = 20_000;
/** Across the night, when nothing is sent, the clock moves in long steps. */
const IDLE_MICROS = 10_000_000;

/** A seed chooses the day as well as its faults. */
export function utpOptionsOfSeed(seed: number): SimulationOptions {
  // Some days are long enough for the servers' heartbeats.
  const durationSeconds = seed % 13 === 0 ? 35 : 10;
  const faults = faultsOfSeed(seed, durationSeconds);
  // A header does not count resets, so no handler can number two that it heard nothing of.
  if (faults.restartSeconds !== null) faults.silence = faults.deadB = null;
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
  const connections = new Map<LinkName, { server: Connection | null }>();
  const retransmitted = new Set<string>();
  const onLinkRequest = (request: LinkRequest): void => {
    const { link } = request;
    const old = connections.get(link);
    if (request.action === 'send') return later(() => old?.server?.receive(request.bytes));
    later(() => old?.server?.close());
    connections.delete(link);
    if (request.action === 'disconnect') return;
    const own: { server: Connection | null } = { server: null };
    connections.set(link, own);
    const tell = (event: LinkEvent) => later(() => connections.get(link) === own && feed.hear(event, instant(now)));
    const splitter = new PacketSplitter();
    later(() => {
      own.server = simulation.servers.connect(link, request.server, {
        write(bytes) {
          for (const packet of splitter.split(bytes)) retransmitted.add(keyOfPacket(packet));
          const cut = (seed * 31) % bytes.length;
          for (const part of [bytes.subarray(0, cut), bytes.subarray(cut)]) tell({ kind: 'data', link, bytes: part });
        },
        hangUp: () => tell({ kind: 'closed', link, cause: 'it hung up' }),
      });
      tell(own.server === null ? { kind: 'closed', link, cause: 'refused' } : { kind: 'connected', link });
    });
  };
  const run = { day: 0, epoch: 0 };
  const keyOfPacket = (packet: Buffer): string => {
    const { service, sequence, delivery } = HEADER.decode(packet, 0, packet.length);
    return delivery === 0 ? '' : `${service} ${run.day} ${run.epoch} ${sequence}`;
  };

  const firstHeard = new Map<number, number>();
  const feed = new UtpFeed(new Market(log, { imageIntervalMillis: seed % 4 < 2 ? 3000 : undefined }), {
    discover: false,
    channels: channelConfigs(options).map(({ id, snapshot }) => ({
      id,
      lines,
      snapshot: snapshot && { id: snapshot.id, lines },
    })),
    auditIntervalMillis: seed % 4 === 0 ? undefined : 1500,
    // A late starter learns the epoch from what its group has published.
    publishedEpoch: (channel) => firstHeard.get(channel) ?? null,
    onRequest: ({ action, channel }) => void (action === 'join' ? joined.add(channel) : joined.delete(channel)),
    servers:
      access === 'none'
        ? undefined
        : { sourceId: 'SEED', retransmission: access === 'refresh only' ? 0 : 2, refresh: 2, onRequest: onLinkRequest },
  });
  const resets: { day: number; epoch: number; sentAt: number }[] = [];
  const simulation = new Simulation(options, {
    onTruth: (packet) => {
      truth.add(packet);
      if (packet.psn === 1 && packet.channel === SERVICES.trades) resets.push(packet);
      Object.assign(run, { day: packet.day, epoch: packet.epoch });
    },
    onDelivery: ({ channel, line, time, bytes }) => {
      if (channel > 2 * REFRESH_ID_OFFSET && !joined.has(channel)) return;
      if (feed.status().find(({ id }) => id === channel)?.state === 'WAITING' && bytes.length >= HEADER.size) {
        const { sendTime, type } = HEADER.decode(bytes, 0, bytes.length);
        const epoch = resets.findLast(({ sentAt }) => sendTimeOf(sentAt / 1000) <= sendTime + 1)?.epoch ?? 0;
        firstHeard.set(channel, type === 1 ? (epoch === 0 ? null : epoch - 1) : epoch);
      }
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
  // The exchange never errs here, so a book that had to be healed was our fault. One may seem crossed while a loss on
  // the trade service hides a call.
  const healed = published
    .on('feed')
    .filter(
      ({ action, differences, detail }) =>
        (action === 'INCONSISTENT' && !detail.includes('crossed')) || action === 'OVERLAP' || (differences ?? 0) > 0,
    );
  return {
    faults: [
      ...new BookCheck(truth, view, { everyChange: true }).faults,
      ...checkTrades(truth, view, true),
      ...checkKeys(published),
      ...checkFinalStates(published, simulation),
      ...healed.map(
        ({ action, channel, subjectId, detail }) => `${action} on ${channel} found ${subjectId} wrong: ${detail}`,
      ),
      ...(counts.timeouts > 0 ? ['a heartbeat went unanswered'] : []),
    ],
    counts,
  };
}
