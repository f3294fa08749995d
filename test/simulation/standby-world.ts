import { decodeEvent, TOPICS } from '@tickbridge/events';
import { channelConfigs, type Delivery, faultsOfSeed, Simulation, type SimulationOptions } from '@tickbridge/simulator';
import { ModelKafka } from '../../libs/sinks/src/kafka/testing/model-kafka';
import { SimulatedClock } from '../../libs/sinks/src/kafka/testing/simulated-clock';
import { MemoryStorage } from '../../libs/sinks/src/spool/testing/memory-storage';
import { BookCheck } from './check-books';
import { checkKeys, checkTrades } from './check-trades';
import type { Outcome } from './feed-world';
import { Published, Truth } from './record';
import { asTheCheckersRead, seemsCrossed } from './utp-view';
import { UtpVenue } from './utp-venue';
import { type Host, packetKey, ReplicaProcess, type Venue } from './standby-process';

const DAY_SECONDS = 10;
/** Faults begin until just after the close, and the evening leaves time to get over the longest. */
const FAULTS_UNTIL_MILLIS = 15_500;
const EVENING_SECONDS = 14;
const STEP_MILLIS = 200;
const DAY_MICROS = 86_400_000_000;

function keyOfMdg({ channel, time, bytes }: Delivery): string {
  return packetKey(channel, Math.floor(time / DAY_MICROS), (bytes.readUInt16LE(12) >> 1) & 7, bytes.readUInt32LE(8));
}

function optionsOfSeed(seed: number, protocol: 'mdg' | 'utp'): SimulationOptions {
  const faults = faultsOfSeed(seed, DAY_SECONDS);
  return {
    protocol,
    seed,
    instruments: 3 + (seed % 4),
    rate: [5, 15, 30][seed % 3],
    durationSeconds: DAY_SECONDS,
    eveningSeconds: EVENING_SECONDS,
    days: seed % 7 === 0 ? 2 : 1,
    wholesale: true,
    // A corrupt packet cannot be told from its header, so the world would not know who had heard what.
    faults: seed % 4 === 0 ? { ...faults, corrupt: 0 } : { restartSeconds: faults.restartSeconds },
  };
}

/** Two or three hosts, each of which runs one replica at a time, and the faults that strike them. */
class Group {
  readonly all: ReplicaProcess[] = [];
  readonly counts: Record<string, number> = {};
  private readonly hosts: Host[];

  constructor(
    private readonly clock: SimulatedClock,
    private readonly kafka: ModelKafka,
    private readonly venue: Venue,
  ) {
    const hasSpools = this.upTo(1) < 0.3;
    this.hosts = Array.from({ length: this.upTo(1) < 0.6 ? 2 : 3 }, () => ({
      loss: 0,
      lagMillis: this.pick([0, 0, 30, 300, 2500]) * this.upTo(1),
      readBackMillis: this.pick([20, 5000]),
      storage: hasSpools ? new MemoryStorage(clock) : null,
      isDeaf: () => false,
      isCutOff: false,
    }));
    for (const host of this.hosts) clock.after(this.pick([0, 0, 0, 5000]) * this.upTo(1), () => this.launch(host));
  }

  get alive(): ReplicaProcess[] {
    return this.all.filter(({ state }) => state !== 'gone');
  }

  planDay(): void {
    for (const host of this.hosts) host.loss = this.pick([0, 0.003, 0.03]);
    this.clock.after(FAULTS_UNTIL_MILLIS, () => this.hosts.forEach((host) => (host.loss = 0)));
    const faults = [this.kill, this.kill, this.stop, this.pause, this.deafen, this.cutOff, this.outage, this.flake];
    for (let left = 1 + this.upTo(5); left >= 1; left--) {
      const fault = this.pick(faults);
      this.clock.after(this.upTo(FAULTS_UNTIL_MILLIS), () => {
        const victim = (this.upTo(1) < 0.8 && this.leader()) || this.pick(this.alive);
        if (victim === undefined) return;
        this.count(fault.name);
        fault.call(this, victim);
      });
    }
  }

  /** Replaces each replica in turn, so that in the end none has heard the day. */
  async failOverAtNight(): Promise<void> {
    for (const victim of this.alive) {
      this.count('failovers at night');
      if (this.upTo(1) < 0.5) this.kill(victim);
      else this.stop(victim);
      await this.clock.advance(6000);
    }
  }

  count(name: string, by = 1): void {
    this.counts[name] = (this.counts[name] ?? 0) + by;
  }

  private leader(): ReplicaProcess | undefined {
    return this.alive.find(({ sink }) => sink?.isLeader);
  }

  private launch(host: Host): void {
    this.all.push(new ReplicaProcess(this.clock, this.kafka, host, this.venue));
  }

  private kill(victim: ReplicaProcess): void {
    victim.state = 'gone';
    victim.host.storage &&= victim.host.storage.afterCrash();
    this.clock.after(this.upTo(3000), () => this.launch(victim.host));
  }

  private stop(victim: ReplicaProcess): void {
    if (victim.isStopping) return;
    void victim
      .stop()
      .then(() => victim.hasStopped && this.clock.after(this.upTo(1000), () => this.launch(victim.host)));
  }

  private pause(victim: ReplicaProcess): void {
    victim.state = 'paused';
    this.clock.after(this.upTo(7000), () => victim.wake(this.upTo(1) < 0.5));
  }

  private deafen({ host }: ReplicaProcess): void {
    const only = this.pick([null, null, ...this.venue.channels.map(({ id }) => id)]);
    host.isDeaf = (channel) => channel === (only ?? channel);
    this.clock.after(1000 + this.upTo(6000), () => (host.isDeaf = () => false));
  }

  private cutOff({ host }: ReplicaProcess): void {
    host.isCutOff = true;
    this.clock.after(this.upTo(6000), () => (host.isCutOff = false));
  }

  private outage(): void {
    this.kafka.isDown = true;
    this.clock.after(this.upTo(6000), () => (this.kafka.isDown = false));
  }

  private flake(): void {
    this.kafka.faultRate = this.upTo(0.3);
    this.clock.after(this.upTo(7000), () => (this.kafka.faultRate = 0));
  }

  private upTo(most: number): number {
    return most * this.clock.random();
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.upTo(choices.length))];
  }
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

/** Seeded days through a group of replicas and a model of Kafka, checked as a `read_committed` consumer sees them. */
export async function runStandbySeed(seed: number, protocol: 'mdg' | 'utp' = 'mdg'): Promise<Outcome> {
  const options = optionsOfSeed(seed, protocol);
  const truth = new Truth();
  const simulation = new Simulation(options, {
    onTruth: (packet) => (truth.add(packet), utp?.runs.add(packet)),
    onTradeWindow: (window) => truth.windows.push(window),
    onDelivery: (delivery) => group.alive.forEach((replica) => replica.hear(delivery)),
  });
  const clock = new SimulatedClock(seed, simulation.now / 1000 - 500);
  const kafka = new ModelKafka(clock);
  const channels = channelConfigs(options);
  const utp = protocol === 'utp' ? new UtpVenue(channels, simulation, clock) : null;
  const group = new Group(clock, kafka, utp ?? { channels, keyOf: keyOfMdg });
  const untilNext = () => simulation.next / 1000 - clock.now();
  do {
    clock.skip(Math.max(0, untilNext() - 500));
    group.planDay();
    while (untilNext() < 60_000) {
      simulation.run((clock.now() + STEP_MILLIS) * 1000);
      await clock.advance(STEP_MILLIS);
    }
    // No message ends UTP's day, so a replica learns of it from the silence.
    await clock.advance(utp ? 9000 : 3000);
    if (clock.random() < 0.3) await group.failOverAtNight();
  } while (simulation.next !== Infinity);
  const faults: string[] = [];
  const leaders = group.alive.filter(({ sink }) => sink?.isLeader).length;
  if (leaders !== 1) faults.push(`the day ends with ${leaders} leaders`);
  await clock.until(Promise.all(group.alive.map((replica) => replica.stop())));
  truth.finish();

  if (utp?.hidAReset)
    return {
      faults: [...faults, ...group.all.flatMap(({ errors }) => errors)],
      counts: { 'days not judged, for a hidden reset': 1 },
    };

  const published = new Published();
  for (const { topic, value, isCommitted } of kafka.records) {
    const name = TOPICS[topic].topic;
    if (isCommitted) published.on(name).push(decodeEvent(name, value));
  }
  // A packet is owed if a replica that was never killed heard it, or if the ledger says that it is published.
  const { ranges } = kafka.checkpoints.at(-1);
  const survivors = group.all.filter(({ hasStopped }) => hasStopped);
  for (const said of truth.said) {
    const { channel, day, epoch, psn } = said;
    const key = utp ? `${channel} ${day} ${epoch} ${psn}` : packetKey(channel, day, epoch, psn);
    said.lost = !ranges.holds(channel, day, epoch, psn) && !survivors.some(({ heard }) => heard.has(key));
    if (said.lost) group.count('trades in doubt', said.trades.length);
  }
  const view = utp ? asTheCheckersRead(published, truth, new Set()) : published;
  renumberRestatements(view);
  const healed = published
    .on('feed')
    .filter(
      ({ action, differences, detail }) =>
        (action === 'INCONSISTENT' && !(utp && seemsCrossed(detail))) || differences > 0,
    );
  for (const { sink } of group.all) {
    group.count('takeovers', sink?.stats().takeovers ?? 0);
    group.count('repeats left out', sink?.stats().repeatedFacts ?? 0);
  }
  group.count('trades', published.on('trades').length);
  group.count('lost commit answers', kafka.lostCommitAnswers);
  faults.push(
    ...group.all.flatMap(({ errors }) => errors),
    ...new BookCheck(truth, view, { everyChange: false }).faults,
    ...checkTrades(truth, view, false),
    ...checkKeys(published),
    ...healed.map(({ action, subjectId }) => `${action} found ${subjectId} wrong`),
  );
  if (kafka.checkpoints.some(({ term }, at) => term < (kafka.checkpoints[at - 1]?.term ?? 0)))
    faults.push('a term fell');
  return { faults, counts: group.counts };
}
