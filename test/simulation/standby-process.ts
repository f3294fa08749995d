import { decodeEvent, WRITERS } from '@tickbridge/events';
import type { LinkEvent, LinkRequest } from '@tickbridge/feed';
import { InstrumentRecord } from '@tickbridge/market';
import type { KafkaSink } from '@tickbridge/publisher';
import { portsInMemory } from '@tickbridge/threads/testing';
import type { ChannelConfig, Delivery } from '@tickbridge/simulator';
import type { Clock } from '../../libs/outbox/src/clock';
import { Spool } from '../../libs/outbox/src/spool/spool';
import type { MemoryStorage } from '../../libs/outbox/src/testing/memory-storage';
import { LiveFeed } from '../../libs/pipeline/src/stages/live-feed';
import { PublishStage } from '../../libs/pipeline/src/stages/publish-stage';
import { ServerSink } from '../../libs/pipeline/src/stages/server-sink';
import { Refusal } from '../../libs/publisher/src/ownership/verdicts';
import type { ModelPrefix } from '../../libs/publisher/src/testing/model-prefix';
import type { SiteCache } from './standby-cache';

const TICK_MILLIS = 60;
/** In each tick. */
const STALL = { chance: 0.005, mostMillis: 2000 };
/** The most by which a process's messages between stages are late, one way. Far more than threads take, to meet every race. */
const MESSAGE_MILLIS = [0, 2, 20, 150];
/** The addresses are never used: the venue connects in memory. */
const UTP_SERVERS = { sourceId: ['A', 'B', 'C', 'D'], retransmission: [null, null], refresh: [null, null] };

export interface Host {
  /** The chance that a packet is lost on the way to this host, on both lines. */
  loss: number;
  lagMillis: number;
  /** How long it may take to read back what Kafka has. */
  readBackMillis: number;
  storage: MemoryStorage | null;
  /** Which channels it cannot hear at present. */
  isDeaf(channel: number): boolean;
  isCutOff: boolean;
}

export function packetKey(channel: number, day: number, epoch: number, psn: number): string {
  return `${channel} ${day} ${epoch % 8} ${psn % 2 ** 32}`;
}

/** What a replica is told of the exchange, and how the world tells which packet a datagram is. */
export interface Venue {
  channels: ChannelConfig[];
  keyOf(delivery: Delivery): string;
  /** UTP's TCP servers, as one replica reaches them. */
  connect?(hear: (event: LinkEvent) => void, process: ReplicaProcess): (request: LinkRequest) => void;
}

/** What its config file says. */
export interface ReplicaConfig {
  group: string;
  channels: (ChannelConfig & { movedFrom?: string })[];
}

/** One `ingest`: the real stages, whose messages are late by chance, on a clock that can stop. */
export class ReplicaProcess implements Clock {
  state: 'running' | 'paused' | 'gone' = 'running';
  isStopping = false;
  /** It exited as asked, and so owes every packet that it heard. */
  hasStopped = false;
  /** The publishing stage's own, for the world to look at. */
  sink: KafkaSink | null = null;
  /** Why it exited, if a channel or the prefix was another's. */
  refusal: string | null = null;
  private onEnd: () => void;
  readonly ended = new Promise<void>((resolve) => (this.onEnd = resolve));
  readonly heard = new Set<string>();
  readonly errors: string[] = [];
  private servers: ServerSink;
  private feed: LiveFeed;
  private isListening = false;
  private inbox: Delivery[] = [];
  private readonly held: (() => void)[] = [];
  private readonly joined = new Set<number>();
  private readonly losses = new Map<string, boolean>();
  private isReviewing = false;
  private readBackTo = 0;
  private stalledUntil = 0;

  constructor(
    private readonly world: Clock,
    private readonly prefix: ModelPrefix,
    readonly host: Host,
    private readonly venue: Venue,
    readonly config: ReplicaConfig,
    private readonly cache?: SiteCache,
  ) {
    this.start().catch((error) => this.fail(error));
  }

  now = () => this.world.now();
  random = () => this.world.random();

  after(millis: number, callback: () => void): () => void {
    let isCancelled = false;
    const fire = () => {
      if (isCancelled || this.state === 'gone') return;
      if (this.state === 'paused') this.held.push(fire);
      else callback();
    };
    const cancel = this.world.after(millis, fire);
    return () => ((isCancelled = true), cancel());
  }

  /** Holds up the decoding stage alone, as a long recovery does. */
  stallDecoder(millis: number): void {
    this.stalledUntil = this.now() + Math.ceil(millis);
  }

  /** The time of the decoding stage's thread. */
  private readonly decoder: Clock = {
    now: this.now,
    random: this.random,
    after: (millis, callback) => {
      const fire = () => {
        const left = this.stalledUntil - this.now();
        if (left > 0) cancel = this.after(left, fire);
        else callback();
      };
      let cancel = this.after(millis, fire);
      return () => cancel();
    },
  };

  hear(delivery: Delivery): void {
    const { channel } = delivery;
    const owner = this.config.channels.find(({ id, snapshot }) => id === channel || snapshot?.id === channel);
    if (!this.isListening || owner === undefined || this.host.isDeaf(owner.id)) return;
    const isSnapshot = owner.id !== channel;
    const key = this.venue.keyOf(delivery);
    if (!this.losses.has(key)) this.losses.set(key, this.random() < this.host.loss);
    if (!this.losses.get(key) && (!isSnapshot || this.joined.has(channel))) this.inbox.push(delivery);
  }

  wake(socketOverflowed: boolean): void {
    if (this.state !== 'paused') return;
    this.state = 'running';
    if (socketOverflowed) this.inbox.length = Math.min(this.inbox.length, 20);
    for (const fire of this.held.splice(0)) this.world.after(this.random(), fire);
  }

  async stop(): Promise<void> {
    if (this.isStopping || !this.feed?.canLead) return;
    this.isStopping = true;
    await new Promise<void>((resolve) => this.decoder.after(0, resolve));
    await this.servers.handOver();
    this.isListening = false;
    this.feed.stop();
    await this.servers.close().then(
      () => (this.hasStopped = true),
      (error) => this.fail(error),
    );
    this.end();
  }

  end(): void {
    this.state = 'gone';
    this.onEnd();
  }

  private fail(error: Error): void {
    if (this.refusal !== null) return;
    if (!(error instanceof Refusal)) return void this.errors.push(error.stack);
    this.refusal = error.message;
    this.end();
  }

  private async start(): Promise<void> {
    const { prefix, host } = this;
    const { group, channels } = this.config;
    const kafka = prefix.of(group);
    const { storage } = host;
    const names = { prefix: 'md', group };
    const spool = storage ? await Spool.open({ storage, ...names, clock: this, onLog: () => undefined }) : undefined;
    const [near, far] = portsInMemory(this.lateness(this.decoder), this.lateness(this));
    const client = { clock: this, spool, isCutOff: () => host.isCutOff };
    new PublishStage(far, {
      clock: this,
      openKafka: async (options) => {
        const opening = prefix.startSink(options, client);
        opening.then(({ failed }) => failed).catch((error) => this.fail(error));
        return (this.sink = await opening);
      },
      startCache: () => this.cache.start(this),
    });
    const queue = storage ? { maxBytes: 100_000 } : undefined;
    const servers = { prefix: names.prefix, kafka: {}, redis: this.cache && { url: 'redis://model' } };
    const options = { ...servers, group, live: true, channels, queue, onStateLost: () => this.feed.republish() };
    this.servers = new ServerSink(options, near, this.decoder);
    this.feed = new LiveFeed(this.servers, {
      config: { channels, auditInterval: 4000, utp: UTP_SERVERS },
      catchUp: () =>
        new Promise<void>((resolve) => this.decoder.after(30 * this.random(), () => resolve(this.readBack()))),
      onLinkRequest: this.venue.connect?.((event) => this.feed.hear(event), this),
      onRequest: ({ action, channel }) => void this.joined[action === 'join' ? 'add' : 'delete'](channel),
      onFailure: (error) => this.fail(error as Error),
    });
    this.feed.pipeline.feed.corrections.readsBack = true;
    await this.servers.opened;
    const follow = () => {
      if (!kafka.isDown && !host.isCutOff) {
        this.readBack();
        void this.correctTrades();
      }
      this.decoder.after(10 + host.readBackMillis * this.random(), follow);
    };
    follow();
    this.feed.start(this.instant());
    this.isListening = this.feed.canLead = true;
    void this.servers.refresh();
    this.tick();
  }

  private lateness(receiver: Clock): (deliver: () => void) => void {
    const most = MESSAGE_MILLIS[Math.floor(MESSAGE_MILLIS.length * this.random())];
    return (deliver) => receiver.after(most * this.random(), deliver);
  }

  private instant() {
    return { seconds: Math.floor(this.now() / 1000), nanos: (this.now() % 1000) * 1e6 };
  }

  private tick(): void {
    if (!this.isListening) return;
    const { feed } = this;
    const now = this.now();
    const instant = this.instant();
    const due = this.inbox.findLastIndex(({ time }) => time / 1000 + this.host.lagMillis <= now);
    for (const delivery of this.inbox.splice(0, due + 1)) {
      const { channel, line, bytes } = delivery;
      this.heard.add(this.venue.keyOf(delivery));
      feed.receive({ ...instant, bytes, start: 0, end: bytes.length, address: 0, port: line }, { channel, line });
    }
    feed.advance(instant);
    if (this.random() < STALL.chance) this.stallDecoder(STALL.mostMillis * this.random());
    this.decoder.after(TICK_MILLIS, () => this.tick());
  }

  private async correctTrades(): Promise<void> {
    const { corrections } = this.feed.pipeline.feed;
    if (this.isReviewing || !corrections.isDue || !this.servers.kafka.hasTakenOver) return;
    this.isReviewing = true;
    const review = corrections.review();
    await this.servers.delivered();
    for (const { topic, value, isCommitted } of this.prefix.records)
      if (isCommitted && topic === WRITERS.trades.number) review.add(decodeEvent('trades', value));
    await new Promise<void>((resolve) => this.decoder.after(30 * this.random(), resolve));
    if (this.servers.kafka.hasTakenOver) corrections.settle(review);
    this.isReviewing = false;
  }

  private readBack(): void {
    const { feed } = this.feed.pipeline;
    for (const { topic, value, isCommitted } of this.prefix.records.slice(this.readBackTo, this.prefix.settled)) {
      if (isCommitted && topic === WRITERS.instruments.number) {
        feed.learnInstrument(new InstrumentRecord().read(value));
        this.servers.recall('instruments', value);
      } else if (isCommitted && topic === WRITERS['trade-reports'].number) {
        const report = decodeEvent('trade-reports', value);
        feed.learnReport(report);
        feed.corrections.overhear(report);
        this.servers.recallReport(report);
      }
    }
    this.readBackTo = this.prefix.settled;
  }
}
