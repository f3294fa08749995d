import type { IngestConfig } from '@tickbridge/config';
import { type ChannelStatus, type Datagram, type Instant, type LineId, millisOf } from '@tickbridge/feed';
import { ThreadedReceiver, WallClock } from '@tickbridge/multicast';
import { openDailyFiles, readStandingData } from '@tickbridge/optiq-mdg';
import { checkStandingData, LiveFeed, type Readiness, ServerSink } from '@tickbridge/pipeline';
import type { Logger } from 'pino';
import { ExchangeLinks } from '../exchange-links';
import { Monitor } from '../monitoring/monitor';
import { FileWatch } from './file-watch';
import { ReadBack } from './read-back';

/** How long a stop waits for the corrections of trades that are owed. It fits in the chart's grace period. */
const CORRECTING_MILLIS = 5000;

/** The live service's parts, and the order in which they start and stop. */
export class Service {
  /** Null until it is open. */
  sink: ServerSink | null = null;
  readonly receiver: ThreadedReceiver;
  readonly monitor: Monitor;
  /** Datagrams on our lines that are not the feed's. */
  foreignDatagrams = 0;
  private readonly clock = new WallClock();
  private readonly stopping = new AbortController();
  private readonly links: ExchangeLinks;
  private feed: LiveFeed | null = null;
  private readBack: ReadBack | null = null;
  /** What it is doing instead of running. */
  private busyWith: string | null = 'starting';
  private onTime: ((now: Instant) => void) | null = null;
  private fail: (error: unknown) => void = () => undefined;
  private readonly warn = (text: string): void => this.log.warn(text);

  constructor(
    private readonly config: IngestConfig,
    private readonly log: Logger,
  ) {
    const snapshots = new Map(config.channels.flatMap(({ snapshot }) => (snapshot ? [[snapshot.id, snapshot]] : [])));
    this.monitor = new Monitor({
      config,
      sockets: [...config.channels, ...snapshots.values()],
      clock: this.clock,
      log,
    });
    this.links = new ExchangeLinks(config.utp, (event) => this.feed?.hear(event));
    this.receiver = new ThreadedReceiver({
      realTime: config.channels,
      snapshots: [...snapshots.values()],
      receiveBufferBytes: config.receiveBuffer,
      onDatagram: (datagram, line) => this.receive(datagram, line),
      mustWait: () => this.feed?.isWaiting !== false || this.sink?.isBehind === true,
      onTime: (now) => {
        this.feed?.advance(now);
        this.onTime?.(now);
      },
      onWarning: this.warn,
      onFailure: (error) => this.fail(error),
    });
  }

  /** Settles only by failing. */
  run(): Promise<never> {
    return new Promise((_, fail) => {
      this.fail = fail;
      this.start().catch(fail);
    });
  }

  /** Rejects unless Kafka has taken every event within `shutdownTimeout`. */
  async stop(): Promise<void> {
    this.busyWith = 'stopping';
    this.stopping.abort();
    // The lines stay joined until a standby has claimed, so that no packet falls between the two.
    if (this.feed?.canLead) {
      await this.readBack?.finishCorrections(CORRECTING_MILLIS);
      await this.sink?.handOver();
    }
    await this.receiver.close();
    try {
      if (this.sink !== null) this.feed?.stop();
    } finally {
      this.links.close();
      const unwatched = this.monitor.close();
      await this.deliver().finally(() => Promise.all([this.readBack?.close(), unwatched]));
    }
  }

  channels(): ChannelStatus[] {
    return this.feed?.pipeline.feed.status() ?? [];
  }

  /** Why this replica has the lead and has long been unable to publish. */
  get holdUp(): string | null {
    return this.sink?.kafka.isLeader ? (this.readBack?.holdUp ?? null) : null;
  }

  /** What the market has more of than is kept. */
  get refusal(): string | null {
    return this.feed?.pipeline.market.limits.refusal ?? null;
  }

  readiness(): Readiness {
    const { busyWith, holdUp, sink, receiver } = this;
    const reasons = [
      ...(busyWith === null ? [] : [busyWith, ...(this.readBack?.faults() ?? [])]),
      ...(holdUp === null ? [] : [holdUp]),
      ...(sink?.kafka.ready === false ? ['Kafka is not taking events'] : []),
      ...(busyWith === null && !sink?.kafka.isPlaced ? ['no leader has been heard yet'] : []),
      ...receiver.faults(),
    ];
    const role = sink?.kafka.isLeader ? 'leader' : 'standby';
    return {
      reasons,
      role,
      inStep: sink?.kafka.isInStep ?? false,
      marketOpen: this.monitor.isMarketOpen,
      joined: receiver.joined(),
      channels: this.channels(),
    };
  }

  private async start(): Promise<void> {
    const { config, log, clock, monitor, receiver } = this;
    const { signal } = this.stopping;
    await checkStandingData(config.standingData);
    const files = await FileWatch.begin(config.standingData);
    await receiver.check();

    // Packets wait in the receive queue until the feed knows their instruments' decimals.
    this.begin('joining the lines');
    const joinedAt = clock.now();
    await receiver.start();

    this.begin('connecting to Kafka and the registry');
    const { sink, feed } = await this.connect();

    this.begin('reading back instruments and trade reports');
    this.readBack = await this.unlessStopped(
      ReadBack.connect({ config, feed: feed.pipeline.feed, market: feed.pipeline.market, sink, onWarning: this.warn }),
    );
    await this.readBack.catchUp();

    // After the reading back, so that today's file overrides what an earlier day published.
    feed.isBusy = true;
    if (config.standingData.length > 0) {
      this.begin('loading standing data');
      const loaded = await monitor.standingData.note((paths) =>
        feed.pipeline.loadStandingData(paths, joinedAt, signal),
      );
      log.info(loaded, 'loaded standing data');
    }

    this.begin('decoding the packets that have waited');
    feed.start(joinedAt);
    monitor.start(() => this.channels());
    await this.decodedUntil(clock.now());
    signal.throwIfAborted();
    feed.isBusy = false;
    feed.canLead = true;
    this.busyWith = null;
    void sink.refresh();
    log.info({ prefix: config.prefix, group: config.group, lines: receiver.joined() }, 'listening');
    await this.reloadOnChange(files, feed);
  }

  private async connect(): Promise<{ sink: ServerSink; feed: LiveFeed }> {
    const { config, log, monitor, receiver, fail } = this;
    const sink = new ServerSink({
      ...config,
      live: true,
      closeMillis: config.shutdownTimeout,
      latencies: monitor.latencies,
      onStateLost: () => feed.republish(),
      onLog: (level, text) => log[level](text),
    });
    const feed = (this.feed = new LiveFeed(sink, {
      config,
      imageIntervalMillis: config.imageInterval,
      service: monitor.health,
      catchUp: async () => this.readBack?.reachLastReport(),
      hasBacklog: () => receiver.queuedBytes > 0,
      onHeard: monitor.latencies.heard,
      onRetransmitted: (datagram) => monitor.recorder?.write(datagram),
      onRequest: (request) => {
        log.info(`${request.action === 'join' ? 'joining' : 'leaving'} snapshot channel ${request.channel}`);
        receiver.request(request);
      },
      onLinkRequest: (request) => this.links.request(request),
      onWarning: this.warn,
      onFailure: fail,
    }));
    this.sink = await this.unlessStopped(sink.opened.then(() => sink));
    sink.failed.catch(fail);
    return { sink, feed };
  }

  private decodedUntil(time: Instant): Promise<void> {
    return new Promise((resolve) => {
      this.onTime = (now) => {
        if (millisOf(now) < millisOf(time)) return;
        this.onTime = null;
        resolve();
      };
    });
  }

  private async reloadOnChange(files: FileWatch, feed: LiveFeed): Promise<void> {
    const { signal } = this.stopping;
    while (await files.changed(signal)) {
      try {
        const loaded = await this.monitor.standingData.note((paths) => this.reloadStandingData(paths, feed));
        this.log.info(loaded, 'loaded changed standing data');
      } catch (error) {
        if (!signal.aborted) this.log.error(`keeping the standing data that it has: ${(error as Error).message}`);
      }
    }
  }

  /** Reads the files through first, so that nothing of a damaged one is published. Returns how many records they have. */
  private async reloadStandingData(paths: string[], feed: LiveFeed): Promise<number> {
    const { signal } = this.stopping;
    for (const file of (await openDailyFiles(paths)).xml) {
      const messages = readStandingData(file)[Symbol.asyncIterator]();
      while (!(await messages.next()).done) signal.throwIfAborted();
    }
    return feed.pipeline.loadStandingData(paths, feed.now, signal);
  }

  private begin(step: string): void {
    this.stopping.signal.throwIfAborted();
    this.busyWith = step;
    this.log.info(step);
  }

  /** Lets go of a part that finished opening only after `stop` had passed it by. */
  private async unlessStopped<T extends { close(): Promise<void> }>(opening: Promise<T>): Promise<T> {
    const part = await opening;
    if (this.stopping.signal.aborted) await part.close();
    this.stopping.signal.throwIfAborted();
    return part;
  }

  private receive(datagram: Datagram, line: LineId): void {
    this.monitor.recorder?.write(datagram);
    if (this.feed?.receive(datagram, line) !== false || this.foreignDatagrams++ > 0) return;
    this.warn(`port ${datagram.port} gets datagrams that are not channel ${line.channel}'s: check its id and group`);
  }

  private async deliver(): Promise<void> {
    await this.sink?.close().catch((error: Error) => {
      throw new Error(`Kafka did not take the last events: ${error.message}`, { cause: error });
    });
  }
}
