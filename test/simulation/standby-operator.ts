import { decodeEvent, TOPIC_NAMES, WRITERS } from '@tickbridge/events';
import { CHANNELS } from '@tickbridge/simulator';
import { CountingFeed } from '../../libs/outbox/src/testing/counting-feed';
import type { Host, ReplicaConfig, ReplicaProcess } from './standby-process';
import type { Site } from './standby-site';

/** Whatever is done wrong begins by this time of the day, and most is undone within the next, so that the evening is calm. */
const BEGINS_MILLIS = 7000;
const LASTS_MILLIS = 6000;
const POLL_MILLIS = 200;
/** Long enough for another group to give up waiting. */
const AWAY_MILLIS = 8000;

const isMirror = (channel: number): boolean => channel === CHANNELS.mirror || channel === CHANNELS.bbo;

/** What people do to a site, by mistake or by plan, on top of its faults. */
export class Operator {
  readonly faults = new Set<string>();
  private hasActed = false;
  private dayBegan = 0;

  constructor(
    private readonly site: Site,
    private readonly seed: number,
  ) {}

  planDay(): void {
    const { site } = this;
    const hasMirror = site.venue.channels.some(({ id }) => id === CHANNELS.mirror);
    if (this.seed % 10 === 5 && hasMirror) this.openLate();
    const ofMirror = this.seed % 10 === 0 ? this.loseGroup : this.seed % 20 === 5 ? this.chooseTrades : null;
    const deeds = [hasMirror ? ofMirror : null, this.stray, this.otherList, this.move, this.replay];
    const deed = deeds[this.seed % deeds.length];
    if (this.hasActed || deed === null) return;
    this.hasActed = true;
    site.count(deed.name);
    this.dayBegan = site.clock.now();
    site.clock.after(site.pick([0, 1, 1, 1]) * site.upTo(BEGINS_MILLIS), () => void deed.call(this));
  }

  /** A replica whose leader leaves one of its channels unpublished must say so. */
  look(): void {
    const { alive } = this.site;
    for (const { config, sink, state, isStopping } of alive) {
      const leader = alive.find((each) => each.config.group === config.group && each.sink?.isLeader);
      // It may not have read the leader's first checkpoint yet.
      if (!sink?.ready || state !== 'running' || isStopping || sink.stats().term !== leader?.sink.term) continue;
      const missed = config.channels.find(({ id }) => !leader.config.channels.some((channel) => channel.id === id));
      if (missed && sink.problems().length === 0) this.faults.add(`nobody says that channel ${missed.id} is left out`);
    }
  }

  /** One host's firewall is late to let two channels in, so its replica knows their instruments only from the mirrors. */
  private openLate(): void {
    const { site } = this;
    const host = site.pick([...site.configs.keys()]);
    host.isDeaf = (channel) => channel === CHANNELS.orders || channel === CHANNELS.levels;
    site.clock.after(2000 + site.upTo(LASTS_MILLIS), () => (host.isDeaf = () => false));
  }

  /** Every replica of the group that has the last trade is stopped or killed, and they are slow to come back. */
  private async loseGroup(): Promise<void> {
    const { site } = this;
    const channelOf = ({ topic, value }) => topic === WRITERS.trades.number && decodeEvent('trades', value).channel;
    const source = () => site.prefix.records.map(channelOf).findLast((id) => id && id !== CHANNELS.reference);
    await this.until(() => source() || site.clock.now() > this.dayBegan + BEGINS_MILLIS);
    const hosts = this.hostsOf(isMirror(source() || 0) ? 'apart' : 'cash');
    const config = site.configs.get(hosts[0]);
    const isCrash = site.upTo(1) < 0.6;
    for (const host of hosts) {
      if (isCrash) site.processOn(host)?.end();
      void this.retire(host);
    }
    await this.sleep(AWAY_MILLIS);
    for (const host of hosts) site.reopen(host, config);
  }

  /** A new config takes the trades from the mirrors. */
  private chooseTrades(): Promise<void> {
    const publish = TOPIC_NAMES.filter((topic) => topic !== 'trades');
    const channels = this.site.venue.channels.map((channel) =>
      isMirror(channel.id) ? { ...channel, publish } : channel,
    );
    return this.roll({ group: 'cash', channels });
  }

  /** A forgotten `group`. If it starts first it wins, and the real group waits until it is stopped. */
  private async stray(): Promise<void> {
    const { site } = this;
    const host = site.addHost({ group: 'default', channels: this.someChannels() });
    await this.sleep(site.upTo(LASTS_MILLIS));
    await this.retire(host);
    const hasWon = site.prefix.of('default').checkpoints.length > 0;
    site.count(hasWon ? 'strays that came first' : 'strays refused');
    if (!hasWon) {
      const refusal = site.all.find(({ config, refusal }) => config.group === 'cash' && refusal)?.refusal;
      return void (refusal && this.faults.add(`the only group was refused: ${refusal}`));
    }
    // The stray may have been killed, and replicas that have left its channels out must start again.
    const channels = site.venue.channels.map((channel) => ({ ...channel, movedFrom: 'default' }));
    await this.roll({ group: 'cash', channels }, { isAtOnce: true });
  }

  /** One more replica of the group, with fewer channels. */
  private async otherList(): Promise<void> {
    const { site } = this;
    const host = site.addHost({ group: 'cash', channels: this.someChannels(site.venue.channels.length - 1) });
    await this.sleep(site.upTo(LASTS_MILLIS));
    await this.retire(host);
  }

  /** As the manual says, but the second step may be forgotten. */
  private async move(): Promise<void> {
    const { site } = this;
    const moving = this.someChannels();
    const config = { group: 'new', channels: moving.map((channel) => ({ ...channel, movedFrom: 'cash' })) };
    for (let left = site.pick([1, 2]); left > 0; left--) site.addHost(config, site.upTo(500));
    await this.until(() => site.prefix.of('new').checkpoints.length > 0);
    const rest = site.venue.channels.filter((channel) => !moving.includes(channel));
    site.count('moves made');
    // If the ledger has nothing of the old group, that is refused as a newcomer, which nobody overlooks.
    const isRefused = !site.prefix.of('cash').checkpoints.at(-1)?.channels.length;
    if (rest.length === 0) await Promise.all(this.hostsOf('cash').map((host) => this.retire(host)));
    else if (site.upTo(1) < 0.5 || isRefused) await this.roll({ group: 'cash', channels: rest });
  }

  private async replay(): Promise<void> {
    const { site } = this;
    await this.until(() => site.prefix.of('cash').checkpoints.length > 0);
    const durable = site.upTo(1) < 0.5;
    const sink = await site.prefix.startSink({ group: 'backfill', live: false, durable }).catch(() => null);
    if (sink === null) return site.count('replays refused');
    new CountingFeed((batch) => sink.write(batch)).run(3).flush();
    await sink.close();
  }

  /** Gives each of the group's hosts the config, as a StatefulSet does: the next one only once the last is in step. */
  private async roll(config: ReplicaConfig, { isAtOnce = false } = {}): Promise<void> {
    const { site } = this;
    const hosts = this.hostsOf(config.group);
    for (const host of hosts) site.configs.set(host, config);
    const deadline = site.clock.now() + LASTS_MILLIS;
    for (const host of hosts) {
      if (site.clock.now() > deadline) return;
      const isUpdated = (replica?: ReplicaProcess) => replica?.config === config && replica.sink?.isInStep;
      const stopped = this.stopOn(host, config);
      if (!isAtOnce) await stopped.then(() => this.until(() => isUpdated(site.processOn(host))));
    }
  }

  private retire(host: Host): Promise<void> {
    this.site.configs.delete(host);
    return this.stopOn(host);
  }

  /** A replica that is starting takes no notice, so it is asked again. */
  private stopOn(host: Host, unlessWith?: ReplicaConfig): Promise<void> {
    return this.until(() => {
      const replica = this.site.processOn(host);
      if (replica === undefined || replica.config === unlessWith) return true;
      void replica.stop();
      return false;
    });
  }

  private hostsOf(group: string): Host[] {
    return [...this.site.configs].flatMap(([host, config]) => (config.group === group ? host : []));
  }

  private someChannels(most = this.site.venue.channels.length) {
    const { site } = this;
    const { channels } = site.venue;
    const first = Math.floor(site.upTo(channels.length));
    return [...channels.slice(first), ...channels.slice(0, first)].slice(0, 1 + Math.floor(site.upTo(most)));
  }

  private async until(condition: () => unknown): Promise<void> {
    while (!condition()) await this.sleep(POLL_MILLIS);
  }

  private sleep(millis: number): Promise<void> {
    return new Promise((resolve) => this.site.clock.after(millis, resolve));
  }
}
