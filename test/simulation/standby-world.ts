import { decodeEvent, parseDay, TOPICS } from '@tickbridge/events';
import {
  channelConfigs,
  CHANNELS,
  type Delivery,
  faultsOfSeed,
  type Quirk,
  Random,
  Simulation,
  type SimulationOptions,
} from '@tickbridge/simulator';
import { PublishedRanges } from '../../libs/outbox/src/published-ranges';
import { SimulatedClock } from '../../libs/outbox/src/testing/simulated-clock';
import { BookCheck } from './check-books';
import { checkNetTrades } from './check-net-trades';
import { ReplacementCheck } from './check-replacements';
import { checkKeys, checkTrades } from './check-trades';
import type { Outcome } from './feed-world';
import { type Fate, Published, Truth } from './record';
import { Filler } from './standby-filler';
import { Operator } from './standby-operator';
import { packetKey, type ReplicaProcess } from './standby-process';
import { Site } from './standby-site';
import { UtpVenue } from './utp-venue';
import { asTheCheckersRead, checkCancellations, seemsCrossed } from './utp-view';

const DAY_SECONDS = 10;
const EVENING_SECONDS = 14;
const STEP_MILLIS = 200;
/** The order channel's instruments by level, and the level channel's with no book. */
const MIRRORS: number[] = [CHANNELS.mirror, CHANNELS.bbo];
/** Every other replica hears a mirror this much before the channel that it repeats, and the rest after. */
const MIRROR_SKEW_MICROS = 80_000;
const SUCCESSOR_MILLIS = 12_000;
const OVERDUE_MICROS = 900_000;
const DAY_MICROS = 86_400_000_000;
/** Those that bear on what replicas tell each other. The feed's own world has them all. */
const QUIRKS: Quirk[] = ['void-trades', 'lossy-restarts', 'shared-ids', 'pence', 'options', 'intraday-clears'];

function keyOfMdg({ channel, time, bytes }: Delivery): string {
  return packetKey(channel, Math.floor(time / DAY_MICROS), (bytes.readUInt16LE(12) >> 1) & 7, bytes.readUInt32LE(8));
}

function withMirrorShifted(deliveries: Delivery[], micros: number): Delivery[] {
  return deliveries
    .map((each) => (MIRRORS.includes(each.channel) ? { ...each, time: each.time + micros } : each))
    .sort((a, b) => a.time - b.time);
}

function optionsOfSeed(seed: number, protocol: 'mdg' | 'utp'): SimulationOptions {
  const faults = faultsOfSeed(seed, DAY_SECONDS);
  const random = new Random(seed, 'day');
  const quirks = protocol === 'mdg' ? QUIRKS.filter(() => random.chance(0.4)) : [];
  if (quirks.includes('void-trades')) faults.restartSeconds ??= DAY_SECONDS * (0.3 + 0.7 * random.fraction());
  // On days when the operator does nothing, and on half of those when a channel is moved.
  const hasMirrors = protocol === 'mdg' && (seed % 5 === 0 || seed % 10 === 3);
  return {
    protocol,
    seed,
    instruments: 3 + (seed % 4),
    rate: [5, 15, 30][seed % 3],
    durationSeconds: DAY_SECONDS,
    eveningSeconds: EVENING_SECONDS,
    days: seed % 7 === 0 ? 2 : 1,
    wholesale: true,
    quirks,
    mirror: hasMirrors,
    bbo: hasMirrors,
    // A corrupt packet cannot be told from its header, so the world would not know who had heard what.
    faults: seed % 4 === 0 ? { ...faults, corrupt: 0 } : { restartSeconds: faults.restartSeconds },
  };
}

/**
 * A book's number is that of its last change or of its last snapshot, so two replicas may number one book differently.
 * A successor's restatement is therefore judged at its predecessor's number, where it must be just as right.
 */
export function renumberRestatements(published: Published): void {
  for (const topic of ['depth', 'bbo'] as const) {
    const last = new Map();
    for (const event of published.on(topic)) {
      const book = `${event.instrumentId} ${event.emm} ${event.book} ${event.tradingDay} ${event.epoch}`;
      const isWithdrawal =
        topic === 'depth' ? event.action === 'STALE' : (event.bidQuantity ?? event.askQuantity) === null;
      const isRestatement = event.origin === 'HANDLER' && !isWithdrawal;
      if (isRestatement && last.get(book) > (event.marketSequence ?? -1n)) event.marketSequence = last.get(book);
      last.set(book, isWithdrawal ? undefined : (event.marketSequence ?? undefined));
    }
  }
}

/** Seeded days through groups of replicas and a model of Kafka, checked as a `read_committed` consumer sees them. */
export async function runStandbySeed(seed: number, protocol: 'mdg' | 'utp' = 'mdg'): Promise<Outcome> {
  const options = optionsOfSeed(seed, protocol);
  const truth = new Truth();
  const deliveries: Delivery[] = [];
  const simulation = new Simulation(options, {
    onTruth: (packet) => (truth.add(packet), utp?.runs.add(packet)),
    onTradeWindow: (window) => truth.windows.push(window),
    onDelivery: (delivery) => deliveries.push(delivery),
  });
  const clock = new SimulatedClock(seed, simulation.now / 1000 - 500);
  const channels = channelConfigs(options).map((channel) => ({ ...channel, publish: undefined }));
  const utp = protocol === 'utp' ? new UtpVenue(channels, simulation, clock) : null;
  const site = new Site(
    clock,
    utp ?? { channels, keyOf: keyOfMdg },
    seed,
    options.mirror && seed % 10 === 0 ? MIRRORS : [],
  );
  const { prefix } = site;
  const operator = new Operator(site, seed);
  const replacements = new ReplacementCheck(site);
  const filler = seed % 3 === 0 ? new Filler(site) : null;
  const untilNext = () => simulation.next / 1000 - clock.now();
  do {
    clock.skip(Math.max(0, untilNext() - 500));
    site.planDay();
    operator.planDay();
    filler?.planDay();
    while (untilNext() < 60_000) {
      simulation.run((clock.now() + STEP_MILLIS) * 1000);
      for (const replica of site.alive) {
        const skew = site.all.indexOf(replica) % 2 === 0 ? MIRROR_SKEW_MICROS : -MIRROR_SKEW_MICROS;
        for (const delivery of options.mirror ? withMirrorShifted(deliveries, skew) : deliveries)
          replica.hear(delivery);
      }
      filler?.record(deliveries);
      deliveries.length = 0;
      await clock.advance(STEP_MILLIS);
      operator.look();
    }
    const { settled } = prefix;
    // No message ends UTP's day, so a replica learns of it from the silence.
    await clock.advance(utp ? 9000 : 3000);
    site.cache.check.endDay(settled);
    if (clock.random() < 0.3) await site.failOverAtNight();
  } while (simulation.next !== Infinity);
  const faults = [...operator.faults];
  for (const { id } of channels) {
    const leaders = site.alive.filter(({ sink }) => sink?.isLeader && sink.publishes(id)).length;
    if (leaders !== 1) faults.push(`the day ends with ${leaders} leaders of channel ${id}`);
  }
  const stopAll = () => (site.close(), clock.until(Promise.all(site.alive.map((replica) => replica.stop()))));
  const configs = new Set(site.alive.filter(({ sink }) => sink?.isLeader).map(({ config }) => config));
  await stopAll();
  // After this, every packet that reached a line is owed.
  const isFilledWhole = filler !== null && seed % 2 === 0;
  if (isFilledWhole) await clock.until(filler.fillAll());
  // A replica that takes over only to stop leaves the corrections of what it has published to the next.
  if (truth.windows.length > 0) {
    for (const config of configs) site.addHost(config);
    await clock.advance(SUCCESSOR_MILLIS);
    await stopAll();
  }
  truth.finish();

  const published = new Published();
  for (const { topic, value, isCommitted } of prefix.records) {
    const name = TOPICS[topic].topic;
    if (isCommitted) published.on(name).push(decodeEvent(name, value));
  }
  faults.push(...site.cache.check.compare(published));
  site.count('books trusted in Redis', site.cache.check.trustedBooks);
  utp?.renumber(published);
  // A packet is owed if a replica that was never killed heard it, or if a ledger says that it is published.
  const ledgers = prefix.models.flatMap(({ checkpoints }) => checkpoints.at(-1)?.ranges ?? []);
  const fills = prefix.models.flatMap(({ checkpoints }) => checkpoints.at(-1)?.filled ?? []);
  const rewound = new PublishedRanges().with(prefix.models.flatMap((kafka) => kafka.rewound));
  const survivors = site.all.filter(({ hasStopped }) => hasStopped);
  const hasKept = ({ heard, sink }: ReplicaProcess, { channel, day, epoch, psn }: Fate): boolean =>
    heard.has(utp ? `${channel} ${day} ${epoch} ${psn}` : packetKey(channel, day, epoch, psn)) &&
    sink.publishes(channel) &&
    // Replicas forget what the ledger has, so they no longer owe what it then lost.
    !rewound.holds(channel, day, epoch, psn);
  for (const said of [...truth.said, ...(utp ? [] : truth.packets)]) {
    const { channel, day, epoch, psn } = said;
    const holds = (ranges) => utp?.isPublished(said, ranges, published) ?? ranges.holds(channel, day, epoch, psn);
    said.isFilled = (isFilledWhole && !said.lost) || fills.some(holds);
    said.lost = !said.isFilled && !survivors.some((replica) => hasKept(replica, said)) && !ledgers.some(holds);
    if (said.lost && 'trades' in said) site.count('trades in doubt', said.trades.length);
  }
  const wereKept = (packets: Fate[]) => packets.every((each) => survivors.some((replica) => hasKept(replica, each)));
  const view = utp ? asTheCheckersRead(published, truth, new Set()) : published;
  renumberRestatements(view);
  // A book is crossed between two messages, and a replica that has gone deaf just then cannot tell that from a wrong one.
  const wasDeaf = ({ channel, tradingDay, epoch, sequence, receiveTime }): boolean =>
    truth.packets.some(
      (next) =>
        next.channel === channel &&
        next.day === parseDay(tradingDay) &&
        next.epoch === epoch &&
        next.psn === Number(sequence >> 16n) + 1 &&
        next.sentAt + OVERDUE_MICROS < Number(receiveTime / 1000n),
    );
  const healed = published
    .on('feed')
    .filter(
      (event) =>
        (event.action === 'INCONSISTENT' && !(seemsCrossed(event.detail) && (utp || wasDeaf(event)))) ||
        event.differences > 0,
    );
  for (const { sink } of site.all) {
    site.count('takeovers', sink?.stats().takeovers ?? 0);
    site.count('repeats left out', sink?.stats().repeatedFacts ?? 0);
  }
  site.count('trades', published.on('trades').length);
  site.count('corrections', published.on('trades').filter(({ correction }) => correction).length);
  for (const kafka of prefix.models) site.count('lost commit answers', kafka.lostCommitAnswers);
  for (const kafka of prefix.models) site.count('skipped markers', kafka.skippedMarkers);
  faults.push(
    ...site.all.flatMap(({ errors }) => errors),
    ...(filler?.faults ?? []),
    ...new BookCheck(truth, view, { everyChange: false, wasGroupLost: 'loseGroup' in site.counts }).faults,
    ...checkTrades(truth, view, false),
    ...replacements.faults(truth, published),
    ...checkKeys(published),
    ...(utp ? checkCancellations(published) : checkNetTrades(truth, published, wereKept)),
    ...healed.map(({ action, subjectId }) => `${action} found ${subjectId} wrong`),
  );
  for (const { checkpoints } of prefix.groups.values()) {
    if (checkpoints.some(({ term }, at) => term < (checkpoints[at - 1]?.term ?? 0))) faults.push('a term fell');
  }
  return { faults, counts: site.counts };
}
