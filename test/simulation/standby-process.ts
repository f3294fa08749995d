import { decodeEvent, WRITERS } from '@tickbridge/events';
import type { LinkEvent, LinkRequest } from '@tickbridge/feed';
import type { KafkaSink } from '@tickbridge/publisher';
import type { ChannelConfig, Delivery } from '@tickbridge/simulator';
import type { Clock } from '../../libs/outbox/src/clock';
import { Spool } from '../../libs/outbox/src/spool/spool';
import type { MemoryStorage } from '../../libs/outbox/src/testing/memory-storage';
import { Pipeline } from '../../libs/pipeline/src/pipeline';
import { Refusal } from '../../libs/publisher/src/ownership/verdicts';
import type { ModelPrefix } from '../../libs/publisher/src/testing/model-prefix';

const TICK_MILLIS = 60;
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

/** One `ingest`: the real pipeline and sink, wired as the service wires them, on a clock that can stop. */
export class ReplicaProcess implements Clock {
  state: 'running' | 'paused' | 'gone' = 'running';
  isStopping = false;
  /** It exited as asked, and so owes every packet that it heard. */
  hasStopped = false;
  sink: KafkaSink | null = null;
  /** Why it exited, if a channel or the prefix was another's. */
  refusal: string | null = null;
  private onEnd: () => void;
  readonly ended = new Promise<void>((resolve) => (this.onEnd = resolve));
  readonly heard = new Set<string>();
  readonly errors: string[] = [];
  private pipeline: Pipeline;
  private isListening = false;
  private hasStarted = false;
  private inbox: Delivery[] = [];
  private readonly held: (() => void)[] = [];
  private readonly joined = new Set<number>();
  private readonly losses = new Map<string, boolean>();
  private readBackTo = 0;

  constructor(
    private readonly world: Clock,
    private readonly prefix: ModelPrefix,
    readonly host: Host,
    private readonly venue: Venue,
    readonly config: ReplicaConfig,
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
    if (this.isStopping || !this.hasStarted) return;
    this.isStopping = true;
    await new Promise<void>((resolve) => this.after(0, resolve));
    await this.sink.handOver();
    this.isListening = false;
    this.pipeline.feed.finish();
    this.pipeline.market.retire();
    this.pipeline.log.flush();
    await this.sink.close().then(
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
    const replica = {
      canLead: () => this.hasStarted,
      channels: () => this.pipeline?.feed.status() ?? [],
      catchUp: () => new Promise<void>((resolve) => this.after(30 * this.random(), () => resolve(this.readBack()))),
      flush: () => this.pipeline.log.flush(),
      takeOver: (handover) => {
        this.pipeline.feed.takeOver(handover);
        if (!this.isListening) this.pipeline.market.retire();
        this.pipeline.log.flush();
      },
    };
    const sink = (this.sink = await prefix.startSink(
      { group, live: true, channels, replica, queueBytes: storage ? 100_000 : undefined },
      { clock: this, spool, isCutOff: () => host.isCutOff },
    ));
    sink.failed.catch((error) => this.fail(error));
    this.pipeline = new Pipeline(sink, {
      config: { channels, auditInterval: 4000, utp: UTP_SERVERS },
      onLinkRequest: this.venue.connect?.(
        (event) => this.isListening && this.pipeline.feed.hear(event, this.instant()),
        this,
      ),
      discover: false,
      publishedEpoch: (channel, day) => sink.latestEpoch(channel, day),
      publishedRuns: (channel, day) => sink.publishedRuns(channel, day),
      onRequest: ({ action, channel }) => void this.joined[action === 'join' ? 'add' : 'delete'](channel),
    });
    this.pipeline.feed.corrections.readsBack = true;
    const follow = () => {
      if (!kafka.isDown && !host.isCutOff) {
        this.readBack();
        this.correctTrades();
      }
      this.after(10 + host.readBackMillis * this.random(), follow);
    };
    follow();
    this.isListening = this.hasStarted = true;
    this.tick();
  }

  private instant() {
    return { seconds: Math.floor(this.now() / 1000), nanos: (this.now() % 1000) * 1e6 };
  }

  private tick(): void {
    if (!this.isListening) return;
    const { feed, log } = this.pipeline;
    const now = this.now();
    const instant = this.instant();
    const due = this.inbox.findLastIndex(({ time }) => time / 1000 + this.host.lagMillis <= now);
    for (const delivery of this.inbox.splice(0, due + 1)) {
      const { channel, line, bytes } = delivery;
      this.heard.add(this.venue.keyOf(delivery));
      feed.receive({ ...instant, bytes, start: 0, end: bytes.length, address: 0, port: line }, { channel, line });
    }
    feed.advance(instant);
    log.flush();
    this.after(TICK_MILLIS, () => this.tick());
  }

  private correctTrades(): void {
    const { corrections } = this.pipeline.feed;
    if (!corrections.isDue || !this.sink.hasTakenOver) return;
    const review = corrections.review();
    for (const { topic, value, isCommitted } of this.prefix.records)
      if (isCommitted && topic === WRITERS.trades.number) review.add(decodeEvent('trades', value));
    this.after(30 * this.random(), () => this.sink.hasTakenOver && corrections.settle(review));
  }

  private readBack(): void {
    const { feed } = this.pipeline;
    for (const { topic, value, isCommitted } of this.prefix.records.slice(this.readBackTo, this.prefix.settled)) {
      if (isCommitted && topic === WRITERS.instruments.number) {
        feed.learnInstrument(decodeEvent('instruments', value));
        this.sink.published.learnInstrument(value);
      } else if (isCommitted && topic === WRITERS['trade-reports'].number) {
        const report = decodeEvent('trade-reports', value);
        feed.learnReport(report);
        feed.corrections.overhear(report);
        this.sink.published.learnReport(report);
      }
    }
    this.readBackTo = this.prefix.settled;
  }
}
