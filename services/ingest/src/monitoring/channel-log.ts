import type { ChannelStatus } from '@tickbridge/feed';
import type { Logger } from 'pino';

/** Looking this seldom turns a storm of gaps into one line a channel. */
export const CHANNEL_LOG_MILLIS = 5000;

/** Logs what has happened to each channel since the last look. */
export class ChannelLog {
  private readonly before = new Map<number, ChannelStatus>();

  constructor(private readonly log: Pick<Logger, 'info' | 'warn' | 'error'>) {}

  /** The first look only sets the scene. */
  look(channels: readonly ChannelStatus[]): void {
    for (const now of channels) {
      this.compare(this.before.get(now.id) ?? now, now);
      this.before.set(now.id, now);
    }
  }

  private compare(before: ChannelStatus, now: ChannelStatus): void {
    const { log } = this;
    const { id: channel, state, staleBooks, epoch } = now;
    const [gaps, lostPackets, recoveries, differences] = (
      ['gaps', 'lostPackets', 'recoveries', 'auditDifferences'] as const
    ).map((counter) => now[counter] - before[counter]);
    if (gaps > 0) log.warn({ channel, gaps, lostPackets }, `channel ${channel} lost packets on every line`);
    if (recoveries > 0) log.info({ channel, recoveries }, `channel ${channel} recovered`);
    if (differences > 0) log.error({ channel, differences }, `channel ${channel} differed from a snapshot`);
    if (now.tradingDay === before.tradingDay && epoch > before.epoch)
      log.warn({ channel, epoch }, `channel ${channel} was restarted by the exchange`);
    if (state !== before.state)
      log[state === 'SILENT' ? 'warn' : 'info']({ channel, state, staleBooks }, `channel ${channel} is ${state}`);
    for (const { kind, line, text, since } of now.problems) {
      if (kind === 'LINE_DOWN' || before.problems.some((each) => each.kind === kind && each.line === line)) continue;
      log.warn({ channel, kind, since: new Date(since).toISOString() }, `channel ${channel}: ${text}`);
    }
    for (const [at, { name: line, up }] of now.lines.entries()) {
      if (up === before.lines[at]?.up || state === 'CLOSED') continue;
      log[up ? 'info' : 'warn']({ channel, line, up }, `channel ${channel} line ${line} is ${up ? 'up' : 'down'}`);
    }
  }
}
