import { MemoryStorage } from '../../libs/outbox/src/testing/memory-storage';
import type { SimulatedClock } from '../../libs/outbox/src/testing/simulated-clock';
import { ModelPrefix } from '../../libs/publisher/src/testing/model-prefix';
import { SiteCache } from './standby-cache';
import { type Host, type ReplicaConfig, ReplicaProcess, type Venue } from './standby-process';

/** Faults begin until just after the close, and the evening leaves time to get over the longest. */
const FAULTS_UNTIL_MILLIS = 15_500;

/** Hosts, each of which runs one replica at a time, and the faults that strike them. */
export class Site {
  readonly prefix: ModelPrefix;
  readonly cache: SiteCache;
  readonly all: ReplicaProcess[] = [];
  readonly counts: Record<string, number> = {};
  /** What each host starts next. One with none starts nothing. */
  readonly configs = new Map<Host, ReplicaConfig>();
  private readonly hasSpools: boolean;

  constructor(
    readonly clock: SimulatedClock,
    readonly venue: Venue,
    seed: number,
    /** The channels that a second group publishes. */
    apart: readonly number[] = [],
  ) {
    this.prefix = new ModelPrefix(clock);
    this.cache = new SiteCache(clock, this.prefix, seed);
    this.hasSpools = this.upTo(1) < 0.3;
    for (const group of apart.length === 0 ? ['cash'] : ['cash', 'apart']) {
      const config = { group, channels: venue.channels.filter(({ id }) => apart.includes(id) === (group === 'apart')) };
      for (let left = (this.upTo(1) < 0.6 ? 2 : 3) - Math.min(apart.length, 1); left > 0; left--)
        this.addHost(config, this.pick([0, 0, 0, 5000]) * this.upTo(1));
    }
  }

  get alive(): ReplicaProcess[] {
    return this.all.filter(({ state }) => state !== 'gone');
  }

  addHost(config: ReplicaConfig, startsInMillis = 0): Host {
    const host = {
      loss: 0,
      lagMillis: this.pick([0, 0, 30, 300, 2500]) * this.upTo(1),
      readBackMillis: this.pick([20, 5000]),
      storage: this.hasSpools ? new MemoryStorage(this.clock) : null,
      isDeaf: () => false,
      isCutOff: false,
    };
    this.configs.set(host, config);
    // So that Kafka's faults strike the group from now on.
    this.prefix.of(config.group);
    this.clock.after(startsInMillis, () => this.supervise(host));
    return host;
  }

  /** Puts a host that has been retired back to work, with its spool. */
  reopen(host: Host, config: ReplicaConfig): void {
    this.configs.set(host, config);
    this.supervise(host);
  }

  processOn(host: Host): ReplicaProcess | undefined {
    return this.alive.find((replica) => replica.host === host);
  }

  planDay(): void {
    this.cache.planDay((name) => this.count(name));
    const hosts = [...this.configs.keys()];
    for (const host of hosts) host.loss = this.pick([0, 0.003, 0.03]);
    this.clock.after(FAULTS_UNTIL_MILLIS, () => hosts.forEach((host) => (host.loss = 0)));
    const faults = [this.kill, this.kill, this.stop, this.pause, this.deafen, this.cutOff, this.outage, this.flake];
    faults.push(this.skipMarkers, this.skipMarkers, this.rewind, this.throttle);
    for (let left = 1 + this.upTo(5); left >= 1; left--) {
      const fault = this.pick(faults);
      this.clock.after(this.upTo(FAULTS_UNTIL_MILLIS), () => {
        const leaders = this.alive.filter(({ sink }) => sink?.isLeader);
        const victim = (this.upTo(1) < 0.8 && this.pick(leaders)) || this.pick(this.alive);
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

  /** Nothing is started from now on. */
  close(): void {
    this.configs.clear();
  }

  count(name: string, by = 1): void {
    this.counts[name] = (this.counts[name] ?? 0) + by;
  }

  upTo(most: number): number {
    return most * this.clock.random();
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.upTo(choices.length))];
  }

  /** Starts the host's replica, and again each time that it has ended. */
  private supervise(host: Host): void {
    const config = this.configs.get(host);
    if (config === undefined || this.processOn(host)) return;
    const replica = new ReplicaProcess(this.clock, this.prefix, host, this.venue, config, this.cache);
    this.all.push(replica);
    void replica.ended.then(() => {
      host.storage &&= host.storage.afterCrash();
      this.clock.after(this.upTo(replica.hasStopped || replica.refusal ? 1000 : 3000), () => this.supervise(host));
    });
  }

  private kill(victim: ReplicaProcess): void {
    victim.end();
  }

  private stop(victim: ReplicaProcess): void {
    void victim.stop();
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
    this.strikeKafka({ isDown: true }, { isDown: false }, this.upTo(6000));
  }

  private flake(): void {
    this.strikeKafka({ faultRate: this.upTo(0.3) }, { faultRate: 0 }, this.upTo(7000));
  }

  private skipMarkers(): void {
    this.strikeKafka({ skipRate: this.upTo(0.4) }, { skipRate: 0 }, this.upTo(5000));
  }

  private throttle(): void {
    this.strikeKafka({ quota: 10_000 + this.upTo(30_000) }, { quota: Infinity }, this.upTo(7000));
  }

  private rewind(): void {
    const millis = this.upTo(3000);
    for (const kafka of this.prefix.models) kafka.rewind(millis);
  }

  private strikeKafka(fault: object, mended: object, millis: number): void {
    for (const kafka of this.prefix.models) Object.assign(kafka, fault);
    this.clock.after(millis, () => this.prefix.models.forEach((kafka) => Object.assign(kafka, mended)));
  }
}
