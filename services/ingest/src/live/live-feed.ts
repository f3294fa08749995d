import type { Config } from '@tickbridge/config';
import type { Sink } from '@tickbridge/events';
import type { Datagram, FeedOptions, Handover, Instant, LineId, LinkEvent, SourceRequest } from '@tickbridge/feed';
import { readStandingData } from '@tickbridge/optiq-mdg';
import { Pipeline } from '@tickbridge/pipeline';
import { ExchangeLinks } from '../exchange-links';

export interface LiveFeedOptions {
  config: Config;
  publishedEpoch: FeedOptions['publishedEpoch'];
  publishedRuns: FeedOptions['publishedRuns'];
  service: FeedOptions['service'];
  onHeard: FeedOptions['onHeard'];
  onRetransmitted: FeedOptions['onRetransmitted'];
  onRequest(request: SourceRequest): void;
  onWarning(text: string): void;
  /** The pipeline threw, so its books can no longer be vouched for. It is fed nothing more. */
  onFailure(error: unknown): void;
}

/** Drives the pipeline from the receive queue. Its time is the queue's, so a backlog is never taken for silence. */
export class LiveFeed {
  readonly pipeline: Pipeline;
  private readonly links: ExchangeLinks;
  private readonly now: Instant = { seconds: 0, nanos: 0 };
  private isSound = true;
  private state: 'waiting' | 'running' | 'failed' | 'stopped' = 'waiting';

  constructor(
    sink: Sink,
    private readonly options: LiveFeedOptions,
  ) {
    const { config, publishedEpoch, publishedRuns, service, onHeard, onRetransmitted, onRequest, onWarning } = options;
    const imageIntervalMillis = config.imageInterval;
    this.links = new ExchangeLinks(config.utp, (event) => this.hear(event));
    const onLinkRequest = this.links.request.bind(this.links);
    this.pipeline = new Pipeline(sink, {
      config,
      discover: false,
      imageIntervalMillis,
      publishedEpoch,
      publishedRuns,
      service,
      onHeard,
      onRetransmitted,
      onRequest,
      onLinkRequest,
      onWarning,
    });
  }

  start(now: Instant): void {
    this.state = 'running';
    Object.assign(this.now, now);
  }

  receive(datagram: Datagram, line: LineId): boolean {
    if (this.state !== 'running') return true;
    try {
      return this.pipeline.feed.receive(datagram, line);
    } catch (error) {
      this.fail(error);
      return true;
    }
  }

  /** Ends a turn: every datagram until `now` has been received. */
  advance({ seconds, nanos }: Instant): void {
    if (this.state !== 'running') return;
    this.now.seconds = seconds;
    this.now.nanos = nanos;
    try {
      this.pipeline.feed.advance(this.now);
      this.pipeline.log.flush();
    } catch (error) {
      this.fail(error);
    }
  }

  republish(): void {
    if (this.state !== 'running') return;
    try {
      this.pipeline.market.republish();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Restates the books for a replica that starts to lead. One that is stopping withdraws them again. */
  takeOver(handover: Handover): void {
    const { feed, market, log } = this.pipeline;
    try {
      if (this.isSound) feed.takeOver(handover);
      if (this.state === 'stopped') market.retire();
      log.flush();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Reads the files through first, so that nothing of a damaged one is published. Returns how many records they have. */
  async reloadStandingData(signal: AbortSignal): Promise<number> {
    const { standingData } = this.options.config;
    for (const path of standingData) {
      const messages = readStandingData(path)[Symbol.asyncIterator]();
      while (!(await messages.next()).done) signal.throwIfAborted();
    }
    return this.pipeline.loadStandingData(standingData, this.now, signal);
  }

  /** Publishes what was held back, and tells consumers that the books are no longer kept. */
  stop(): void {
    const { feed, market, log } = this.pipeline;
    const sound = this.state === 'running';
    this.state = 'stopped';
    try {
      if (sound) feed.finish();
      market.retire();
    } finally {
      this.links.close();
      log.flush();
    }
  }

  private hear(event: LinkEvent): void {
    if (this.state !== 'running') return;
    try {
      this.pipeline.feed.hear(event, this.now);
      this.pipeline.log.flush();
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.state = 'failed';
    this.isSound = false;
    this.options.onFailure(error);
  }
}
