import { readFileSync } from 'node:fs';

/** Shares of a socket's buffer. A line is urgent past `behind` while its backlog grows, and past `brimming` at once. */
export const FILL = { behind: 1 / 6, brimming: 3 / 4 } as const;
/**
 * Between two looks. One takes 0.1 ms, or more on a host with many sockets, which then rests for `times` its quickest.
 * A socket of 4 MiB holds 30 ms of 1 Gbps.
 */
export const REST = { millis: 10, times: 10 } as const;
/** A look is compared with the last unless this many rests have passed. */
const COMPARED_RESTS = 5;
const COLUMN = { queues: 4, inode: 9 } as const;

export interface Watched {
  readonly inode: number;
  /** As the kernel reports it. */
  readonly bufferBytes: number;
}

/**
 * Says what to read when not all can be. Lines that overflow in step lose the same packets, while half the work would
 * keep one of them whole. So a channel's first busy line, once it is falling behind, goes before the others.
 */
export class Triage {
  /** One line at most of each channel. */
  readonly urgent = new Set<Watched>();
  private readonly channels = new Map<object, readonly Watched[]>();
  private waiting = new Map<number, number>();
  private lookedMillis = -Infinity;
  private quickestMillis = Infinity;

  /** Only Linux has the table. Without it, no line is ever urgent. */
  constructor(
    private readonly readTable = (): string => readFileSync('/proc/net/udp', 'latin1'),
    private readonly now = (): number => performance.now(),
  ) {}

  /** Replaces what was known of the channel. */
  watch(channel: object, lines: readonly Watched[]): void {
    for (const line of this.channels.get(channel) ?? []) this.urgent.delete(line);
    this.channels.set(channel, lines);
  }

  look(): void {
    const start = this.now();
    const rest = Math.max(REST.millis, REST.times * this.quickestMillis);
    if (start - this.lookedMillis < rest) return;
    const before = start - this.lookedMillis < COMPARED_RESTS * rest ? this.waiting : null;
    const waiting = (this.waiting = this.waitingBytes());
    const isUrgent = (line: Watched): boolean => {
      const bytes = waiting.get(line.inode) ?? 0;
      const isFallingBehind = this.urgent.has(line) || bytes > (before?.get(line.inode) ?? Infinity);
      return bytes > line.bufferBytes * (isFallingBehind ? FILL.behind : FILL.brimming);
    };
    const urgent = [...this.channels.values()]
      .flatMap((lines) => lines.find(({ inode }) => waiting.get(inode)) ?? [])
      .filter(isUrgent);
    this.urgent.clear();
    for (const line of urgent) this.urgent.add(line);
    this.lookedMillis = this.now();
    this.quickestMillis = Math.min(this.quickestMillis, this.lookedMillis - start);
  }

  private waitingBytes(): Map<number, number> {
    try {
      const rows = this.readTable().trim().split('\n').slice(1);
      return new Map(
        rows
          .map((row) => row.trim().split(/\s+/))
          .map((columns) => [Number(columns[COLUMN.inode]), parseInt(columns[COLUMN.queues].split(':')[1], 16)]),
      );
    } catch {
      return new Map();
    }
  }
}
