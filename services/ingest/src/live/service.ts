import type { IngestConfig } from '@tickbridge/config';
import type { ChannelStatus, Datagram, LineId } from '@tickbridge/feed';
import { ThreadedReceiver, WallClock } from '@tickbridge/multicast';
import { checkStandingData, type Readiness, ServerSink } from '@tickbridge/pipeline';
import type { Replica } from '@tickbridge/publisher';
import type { Logger } from 'pino';
import { Monitor } from '../monitoring/monitor';
import { FileWatch } from './file-watch';
import { LiveFeed } from './live-feed';
import { ReadBack } from './read-back';

/** The live service's parts, and the order in which they start and stop. */
export class Service {
  sink: ServerSink | null = null;
  readonly receiver: ThreadedReceiver;
  readonly monitor: Monitor;
  /** Datagrams on our lines that are not the feed's. */
  foreignDatagrams = 0;
  private readonly clock = new WallClock();
  private readonly stopping = new AbortController();
  private feed: LiveFeed | null = null;
  private readBack: ReadBack | null = null;
  /** What it is doing instead of running. */
  private busyWith: string | null = 'starting';
  private hasStarted = false;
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
    this.receiver = new ThreadedReceiver({
      realTime: config.channels,
      snapshots: [...snapshots.values()],
      receiveBufferBytes: config.receiveBuffer,
      onDatagram: (datagram, line) => this.receive(datagram, line),
      isSinkBehind: () => this.sink?.congested === true,
      onTime: (now) => this.feed?.advance(now),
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
    if (this.hasStarted) await this.sink?.kafka.handOver();
    await this.receiver.close();
    try {
      this.feed?.stop();
    } finally {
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
    const { config, log, clock, monitor, receiver, fail } = this;
    await checkStandingData(config.standingData);
    const files = await FileWatch.begin(config.standingData);
    await receiver.check();

    this.begin('connecting to Kafka and the registry');
    const sink = await this.unlessStopped(
      ServerSink.open({
        ...config,
        live: true,
        replica: this.replica(),
        closeMillis: config.shutdownTimeout,
        latencies: monitor.latencies,
        onStateLost: () => this.feed?.republish(),
        onLog: (level, text) => log[level](text),
      }),
    );
    this.sink = sink;
    sink.kafka.failed.catch(fail);
    const feed = (this.feed = new LiveFeed(sink, {
      config,
      publishedEpoch: (channel, tradingDay) => sink.kafka.latestEpoch(channel, tradingDay),
      publishedRuns: (channel, tradingDay) => sink.kafka.publishedRuns(channel, tradingDay),
      service: monitor.health,
      onHeard: monitor.latencies.heard,
      onRetransmitted: (datagram) => monitor.recorder?.write(datagram),
      onRequest: (request) => {
        log.info(`${request.action === 'join' ? 'joining' : 'leaving'} snapshot channel ${request.channel}`);
        receiver.request(request);
      },
      onWarning: this.warn,
      onFailure: fail,
    }));

    this.begin('reading back instruments and trade reports');
    this.readBack = await this.unlessStopped(
      ReadBack.connect({ config, feed: feed.pipeline.feed, sink, onWarning: this.warn }),
    );
    await this.readBack.catchUp();

    // After the reading back, so that today's file overrides what an earlier day published.
    if (config.standingData.length > 0) {
      this.begin('loading standing data');
      const records = await monitor.standingData.note(() =>
        feed.pipeline.loadStandingData(config.standingData, clock.now(), this.stopping.signal),
      );
      log.info({ records }, 'loaded standing data');
    }

    this.begin('joining the lines');
    feed.start(clock.now());
    monitor.start(() => this.channels());
    await receiver.start();
    this.stopping.signal.throwIfAborted();
    this.busyWith = null;
    this.hasStarted = true;
    log.info({ prefix: config.prefix, group: config.group, lines: receiver.joined() }, 'listening');
    await this.reloadOnChange(files, feed);
  }

  private replica(): Replica {
    return {
      canLead: () => this.hasStarted,
      channels: () => this.channels(),
      catchUp: async () => this.readBack?.reachLastReport(),
      flush: () => this.feed?.pipeline.log.flush(),
      takeOver: (handover) => this.feed?.takeOver(handover),
    };
  }

  private async reloadOnChange(files: FileWatch, feed: LiveFeed): Promise<void> {
    const { signal } = this.stopping;
    while (await files.changed(signal)) {
      try {
        const records = await this.monitor.standingData.note(() => feed.reloadStandingData(signal));
        this.log.info({ records }, 'loaded changed standing data');
      } catch (error) {
        if (!signal.aborted) this.log.error(`keeping the standing data that it has: ${(error as Error).message}`);
      }
    }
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
    const { sink } = this;
    if (sink === null) return;
    try {
      await sink.kafka.close();
    } catch (error) {
      throw new Error(`Kafka did not take the last events: ${(error as Error).message}`, { cause: error });
    } finally {
      // Nothing is lost with Redis: Kafka has it all, and the books count as stale once their `alive` key expires.
      await sink.redis?.close().catch((error: Error) => this.warn(error.message));
    }
  }
}
