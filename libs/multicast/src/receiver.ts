import type { Datagram, LineId, SourceRequest } from '@tickbridge/feed';
import { Line } from './line';
import type { LineSettings } from './line-socket';
import type { WallClock } from './wall-clock';

/** About 0.7 s of a full 100 Mbps line. The kernel uses it only while we are behind. */
export const RECEIVE_BUFFER_BYTES = 8 * 1024 * 1024;

export interface ChannelLines {
  id: number;
  /** Lines A, B and so on. */
  lines: readonly LineSettings[];
}

export interface ReceiverOptions {
  /** Joined from the start. */
  realTime: readonly ChannelLines[];
  /** Joined on request. */
  snapshots: readonly ChannelLines[];
  clock: WallClock;
  receiveBufferBytes?: number;
  onDatagram(datagram: Datagram, line: LineId): void;
  onWarning(text: string): void;
  /** `joined` or `faults` may have changed. */
  onChange?: () => void;
}

/** Every line that a process hears, with one socket each. */
export class Receiver {
  private readonly realTime: Line[];
  private readonly snapshots: Map<number, Line[]>;
  private readonly all: Line[];
  private readonly receiveBufferBytes: number;
  private closed = false;

  constructor(private readonly options: ReceiverOptions) {
    this.receiveBufferBytes = options.receiveBufferBytes ?? RECEIVE_BUFFER_BYTES;
    this.realTime = options.realTime.flatMap((channel) => this.linesOf(channel));
    this.snapshots = new Map(options.snapshots.map((channel) => [channel.id, this.linesOf(channel)]));
    this.all = [...this.realTime, ...[...this.snapshots.values()].flat()];
  }

  /** Finds a wrong interface or a taken port at the start, and not when a recovery first needs the line. */
  async check(): Promise<void> {
    let granted = Infinity;
    for (const line of this.all) granted = Math.min(granted, await line.check());
    if (granted >= this.receiveBufferBytes) return;
    this.options.onWarning(
      `the kernel caps receive buffers at ${granted} bytes, so a burst may be lost: ` +
        `run "sysctl -w net.core.rmem_max=${this.receiveBufferBytes}"`,
    );
  }

  /** Joins the real-time lines, and throws if any cannot be joined. */
  async start(): Promise<void> {
    if (this.closed) return;
    await Promise.all(this.realTime.map((line) => line.join()));
    const faults = this.faults();
    if (faults.length === 0) return;
    await this.close();
    throw new Error(faults.join('\n'));
  }

  request({ action, channel }: SourceRequest): void {
    if (this.closed) return;
    for (const line of this.snapshots.get(channel) ?? []) void (action === 'join' ? line.join() : line.leave());
  }

  /** The names of the lines that are joined. */
  joined(): string[] {
    return this.all.filter((line) => line.joined).map((line) => line.name);
  }

  /** Why each line that should be joined is not. */
  faults(): string[] {
    return this.all.flatMap((line) => line.fault ?? []);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.all.map((line) => line.leave()));
  }

  private linesOf({ id, lines }: ChannelLines): Line[] {
    const { clock, onDatagram, onWarning, onChange } = this.options;
    return lines.map((settings, line) => {
      const lineId: LineId = { channel: id, line };
      return new Line(settings, {
        name: `channel ${id} line ${String.fromCharCode(65 + line)}`,
        clock,
        receiveBufferBytes: this.receiveBufferBytes,
        onDatagram: (datagram) => onDatagram(datagram, lineId),
        onWarning,
        onChange,
      });
    });
  }
}
