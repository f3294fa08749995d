import { WRITERS } from '@tickbridge/events';
import type { Datagram, Handover, Instant, LineId, LinkEvent } from '@tickbridge/feed';
import { Pipeline, type PipelineOptions } from '../pipeline';
import type { DecoderState } from './protocol';
import type { Decoder, ServerSink } from './server-sink';

/** A takeover states these afresh, so a standby has no use for them. */
const BOOK_TOPICS = (1 << WRITERS.depth.number) | (1 << WRITERS.orders.number) | (1 << WRITERS.bbo.number);

export interface LiveFeedOptions extends Omit<
  PipelineOptions,
  'discover' | 'givesEveryCopy' | 'publishedEpoch' | 'publishedRuns'
> {
  catchUp: Decoder['catchUp'];
  /** Packets wait to be decoded, which a standby may have decoded already. */
  hasBacklog?(): boolean;
  /** The pipeline threw, so its books can no longer be vouched for. It is fed nothing more. */
  onFailure(error: unknown): void;
}

/** The decoding stage of a live service. Its time is the receive queue's, so a backlog is never taken for silence. */
export class LiveFeed implements Decoder {
  readonly pipeline: Pipeline;
  readonly catchUp: Decoder['catchUp'];
  readonly now: Instant = { seconds: 0, nanos: 0 };
  /** The publisher hears of these two at the next pulse. */
  canLead = false;
  isBusy = false;
  private readonly onFailure: LiveFeedOptions['onFailure'];
  private readonly hasBacklog: LiveFeedOptions['hasBacklog'];
  private isSound = true;
  private phase: 'waiting' | 'running' | 'failed' | 'stopped' = 'waiting';

  constructor(sink: ServerSink, { catchUp, hasBacklog, onFailure, ...options }: LiveFeedOptions) {
    this.catchUp = () => catchUp().then(() => this.pipeline.feed.corrections.reopen());
    this.hasBacklog = hasBacklog;
    this.onFailure = onFailure;
    this.pipeline = new Pipeline(sink, {
      ...options,
      discover: false,
      givesEveryCopy: true,
      publishedEpoch: (channel, tradingDay) => sink.latestEpoch(channel, tradingDay),
      publishedRuns: (channel, tradingDay) => sink.publishedRuns(channel, tradingDay),
    });
    sink.decoder = this;
  }

  get isWaiting(): boolean {
    return this.phase === 'waiting';
  }

  state(): DecoderState {
    const channels = this.pipeline.feed.all.flatMap((feed) => feed.states());
    return { canLead: this.canLead, isBusy: this.isBusy || this.hasBacklog?.() === true, channels };
  }

  start(now: Instant): void {
    this.phase = 'running';
    Object.assign(this.now, now);
  }

  receive(datagram: Datagram, line: LineId): boolean {
    if (this.phase !== 'running') return true;
    try {
      return this.pipeline.feed.receive(datagram, line);
    } catch (error) {
      this.fail(error);
      return true;
    }
  }

  /** Ends a turn: every datagram until `now` has been received. */
  advance({ seconds, nanos }: Instant): void {
    this.now.seconds = seconds;
    this.now.nanos = nanos;
    if (this.phase === 'running') this.publish(() => this.pipeline.feed.advance(this.now));
  }

  hear(event: LinkEvent): void {
    if (this.phase === 'running') this.publish(() => this.pipeline.feed.hear(event, this.now));
  }

  /** A channel that replaces another also publishes trades that were left out, which may need correcting. */
  republish(): void {
    this.pipeline.feed.corrections.reopen();
    if (this.phase === 'running') this.publish(() => this.pipeline.market.republish());
  }

  flush(): void {
    this.pipeline.log.flush();
  }

  standBy(): void {
    this.pipeline.log.omitted = BOOK_TOPICS;
  }

  /** Restates the books for a replica that starts to lead. One that is stopping withdraws them again. */
  takeOver(handover: Handover): void {
    const { feed, log } = this.pipeline;
    log.omitted = 0;
    this.publish(() => {
      if (this.isSound) feed.takeOver(handover);
      if (this.phase === 'stopped') this.retire();
    });
  }

  /** Publishes what was held back, and tells consumers that the books are no longer kept. */
  stop(): void {
    const { feed, log } = this.pipeline;
    const sound = this.phase === 'running';
    this.phase = 'stopped';
    try {
      if (sound) feed.finish();
      this.retire();
    } finally {
      log.flush();
    }
  }

  private retire(): void {
    this.pipeline.feed.corrections.abandon();
    this.pipeline.market.retire();
  }

  private publish(work: () => void): void {
    try {
      work();
      this.flush();
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.phase = 'failed';
    this.isSound = false;
    this.onFailure(error);
  }
}
