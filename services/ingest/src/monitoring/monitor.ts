import { Recorder, RotatingFiles } from '@tickbridge/capture';
import { type IngestConfig, Schedule } from '@tickbridge/config';
import type { ChannelStatus, ServiceHealth } from '@tickbridge/feed';
import { type Finding, ProblemList } from '@tickbridge/market';
import type { ChannelLines, WallClock } from '@tickbridge/multicast';
import { Latencies } from '@tickbridge/pipeline';
import type { Logger } from 'pino';
import { CHANNEL_LOG_MILLIS, ChannelLog } from './channel-log';
import { KernelDrops } from './kernel-drops';
import { LoadedFiles } from './loaded-files';

export interface MonitorOptions {
  config: IngestConfig;
  /** Every channel that has sockets. */
  sockets: readonly ChannelLines[];
  clock: WallClock;
  log: Logger;
}

/** What watches a live service. None of it bears on what is published. */
export class Monitor {
  readonly latencies: Latencies;
  readonly kernelDrops: KernelDrops;
  readonly standingData: LoadedFiles;
  readonly schedule: Schedule | null;
  readonly recorder: Recorder | null;
  /** All that is wrong with the service now, apart from its channels. */
  findProblems: () => Finding[] = () => [];
  readonly health: ServiceHealth = {
    problems: () => {
      this.problems.update(this.findProblems(), Date.now());
      return this.problems.list();
    },
    isMarketOpen: () => this.isMarketOpen,
  };
  private readonly problems = new ProblemList();
  private readonly channelLog: ChannelLog;
  private timer: NodeJS.Timeout | undefined;

  constructor({ config, sockets, clock, log }: MonitorOptions) {
    const { schedule, record, prefix, group } = config;
    this.latencies = new Latencies(config.channels, clock);
    this.kernelDrops = new KernelDrops(sockets);
    this.standingData = new LoadedFiles(config.standingData);
    this.schedule = schedule ? new Schedule(schedule) : null;
    this.channelLog = new ChannelLog(log);
    const files = record && new RotatingFiles({ ...record, name: `${prefix}-${group}` });
    this.recorder = files ? new Recorder({ files, onLog: (level, text) => log[level](text) }) : null;
  }

  /** Null without a schedule. */
  get isMarketOpen(): boolean | null {
    return this.schedule && this.schedule.sessionAt(Date.now()) !== null;
  }

  /** The standing-data files that are an earlier session's, while the market is open. */
  outdatedFiles(): string[] {
    const { schedule } = this;
    const session = schedule?.sessionAt(Date.now()) ?? null;
    if (schedule === null || session === null) return [];
    const files = [...this.standingData.modifiedMillis];
    return files.filter(([, millis]) => schedule.isOutdated(millis, session)).map(([file]) => file);
  }

  start(channels: () => ChannelStatus[]): void {
    const look = (): void => this.channelLog.look(channels());
    look();
    this.timer = setInterval(look, CHANNEL_LOG_MILLIS).unref();
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.recorder?.close();
  }
}
