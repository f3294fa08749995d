import { readFileSync } from 'node:fs';

/** Past this share of its buffer a socket is behind. The rest is for the time until the next look, and a pause of ours. */
export const BEHIND_SHARE = 1 / 6;
/** Between two looks, each of which takes 0.1 ms or more. A socket of 4 MiB holds 30 ms of 1 Gbps. */
export const REST_MILLIS = 10;
const COLUMN = { queues: 4, inode: 9 } as const;

export interface Watched {
  readonly inode: number;
  /** As the kernel reports it. */
  readonly bufferBytes: number;
}

/**
 * Says what to read when not all can be. Lines that overflow in step lose the same packets, while half the work would
 * keep one of them whole. So a channel's first busy line, once it is behind, goes before everything else.
 */
export class Triage {
  /** One line at most of each channel. */
  readonly urgent = new Set<Watched>();
  private readonly channels = new Map<object, readonly Watched[]>();
  private restUntil = -Infinity;

  /** Only Linux has the table. Without it, no line is ever urgent. */
  constructor(
    private readonly readTable = (): string => readFileSync('/proc/net/udp', 'latin1'),
    private readonly now = (): number => performance.now(),
  ) {}

  /** Replaces what was known of the channel. */
  watch(channel: object, lines: readonly Watched[]): void {
    this.channels.set(channel, lines);
    this.urgent.clear();
  }

  look(): void {
    if (this.now() < this.restUntil) return;
    const waiting = this.waitingBytes();
    this.urgent.clear();
    for (const lines of this.channels.values()) {
      const line = lines.find(({ inode }) => waiting.get(inode));
      if (line !== undefined && (waiting.get(line.inode) ?? 0) > BEHIND_SHARE * line.bufferBytes) this.urgent.add(line);
    }
    this.restUntil = this.now() + REST_MILLIS;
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
