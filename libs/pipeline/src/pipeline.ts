import { access, constants } from 'node:fs/promises';
import { type ChannelConfig, type Config, whyUnreadable } from '@tickbridge/config';
import { type EventBatch, EventLog, type Sink } from '@tickbridge/events';
import type { ChannelPlan, FeedOptions, Instant, LineAddress } from '@tickbridge/feed';
import { type Examiner, Market } from '@tickbridge/market';
import { addressOf, type LineSettings } from '@tickbridge/multicast';
import { MdgFeed, newestFiles, openDailyFiles, readStandingData } from '@tickbridge/optiq-mdg';
import { VENUES } from '@tickbridge/venues';
import { Feeds } from './feeds';

const LIVE_AUDIT_MILLIS = 5 * 60_000;

export type FeedConfig = Partial<
  Pick<Config, 'channels' | 'utp' | 'gapWait' | 'silence' | 'auditInterval' | 'mdgLayouts' | 'recoveryQueue'>
>;

export interface PipelineOptions extends Pick<
  FeedOptions,
  | 'discover'
  | 'givesEveryCopy'
  | 'service'
  | 'publishedEpoch'
  | 'publishedRuns'
  | 'onRequest'
  | 'onLinkRequest'
  | 'onHeard'
  | 'onRetransmitted'
  | 'onWarning'
> {
  config: FeedConfig;
  imageIntervalMillis?: number;
  /** The only protocol to follow. Every one, if left out. */
  protocol?: string;
  examiner?: Examiner;
}

/** From datagrams to a sink: the part that a live service and a replay share. */
export class Pipeline {
  readonly log: EventLog;
  readonly market: Market;
  readonly feed: Feeds;
  /** Handed to the sink so far. */
  events = 0;
  private readonly onWarning: FeedOptions['onWarning'];

  constructor(
    private readonly sink: Sink,
    { config, imageIntervalMillis, protocol, examiner, ...feedOptions }: PipelineOptions,
  ) {
    this.onWarning = feedOptions.onWarning;
    const write = (batch: EventBatch): void => {
      this.events += batch.count;
      sink.write(batch);
    };
    this.log = new EventLog(write);
    this.market = new Market(this.log, { imageIntervalMillis, examiner, onWarning: feedOptions.onWarning });
    const optionsOf = (name: string, isFollowed: boolean): FeedOptions => ({
      ...feedOptions,
      discover: feedOptions.discover && isFollowed,
      channels: config.channels?.filter((channel) => channel.protocol === name && isFollowed).map(planOf),
      gapWaitMillis: config.gapWait,
      silenceMillis: config.silence,
      recoveryQueueBytes: config.recoveryQueue,
      auditIntervalMillis: auditIntervalOf(config, feedOptions.discover),
    });
    this.feed = new Feeds(
      VENUES.map((venue) =>
        venue.open(this.market, optionsOf(venue.name, (protocol ?? venue.name) === venue.name), config),
      ),
    );
  }

  /** Publishes the standing data of files, folders and patterns, and returns how many records there were. */
  async loadStandingData(sources: readonly string[], now: Instant, signal?: AbortSignal): Promise<number> {
    const { ticks, xml } = await openDailyFiles(await newestFiles(sources));
    for (const feed of this.feed.all) if (feed instanceof MdgFeed) feed.useTickTables(ticks);
    const { examiner } = this.market;
    const onUnknown = examiner?.unknownElement.bind(examiner);
    // Rows count on from file to file, since a row is its event's `sequence`.
    let rows = 0;
    for (const file of xml) {
      for await (const message of readStandingData(file, this.onWarning, undefined, onUnknown)) {
        if (signal?.aborted) break;
        this.feed.loadStandingData(message, ++rows, now);
        this.log.boundary();
        if (this.sink.congested) await this.sink.drained();
      }
    }
    this.log.flush();
    return rows;
  }
}

/** Refuses a mistyped name before any topic or output file is made. */
export async function checkStandingData(sources: readonly string[]): Promise<void> {
  const paths = await newestFiles(sources).catch((error: Error) => {
    throw new Error(`standing data ${error.message}`);
  });
  for (const path of paths) {
    await access(path, constants.R_OK).catch((error: unknown) => {
      throw new Error(`standing data ${path}: ${whyUnreadable(error)}`);
    });
  }
}

/** A replay, which discovers its channels, audits only when config asks. */
export function auditIntervalOf({ auditInterval }: FeedConfig, discover: boolean): number | undefined {
  if (auditInterval === 'off') return undefined;
  return auditInterval ?? (discover ? undefined : LIVE_AUDIT_MILLIS);
}

function planOf({ id, lines, snapshot, publish }: ChannelConfig): ChannelPlan {
  return {
    id,
    lines: lines.map(destinationOf),
    snapshot: snapshot && { id: snapshot.id, lines: snapshot.lines.map(destinationOf) },
    publish,
  };
}

function destinationOf({ group, port }: LineSettings): LineAddress {
  return { address: addressOf(group), port };
}
