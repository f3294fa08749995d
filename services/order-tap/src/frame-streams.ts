import type { ConnectionListener, End, StreamListener, TcpConnection } from '@tickbridge/capture';
import type { Instant } from '@tickbridge/feed';
import { PartialFrames, StreamFramer } from '@tickbridge/optiq-oeg';
import type { Schema } from '@tickbridge/sbe';

/** A connection that has sent this much without one frame is of another protocol, and is searched no further. */
export const MAX_FOREIGN_BYTES = 256 * 1024;
/** The last second that a long of nanoseconds can hold whole. */
const LAST_SECOND = 9_223_372_035;

export interface FrameListener {
  onFrame(sender: End, frame: Buffer, time: bigint): void;
  /** Bytes that never came, or that made no sense. Not those before the first frame of a connection joined midway. */
  onMissed(sender: End, bytes: number): void;
  onClose?(time: bigint): void;
}

function nanosOf({ seconds, nanos }: Instant): bigint {
  return BigInt(Math.min(Math.max(seconds, 0), LAST_SECOND)) * 1_000_000_000n + BigInt(nanos);
}

/** Finds the order-entry frames in both directions of a connection, if it has any. */
export class FrameStreams implements ConnectionListener {
  readonly streams: readonly [Direction, Direction];
  wanted = false;
  private foreignBytes = 0;
  private readonly missedBefore = [0, 0];

  constructor(
    private readonly connection: TcpConnection,
    private readonly listener: FrameListener,
    readonly schema?: Schema,
  ) {
    this.streams = [new Direction(this, 0), new Direction(this, 1)];
  }

  onClose(time: Instant): void {
    this.listener.onClose?.(nanosOf(time));
  }

  onEnd(): void {
    for (const stream of this.streams) stream.end();
  }

  /** Counts the bytes, and says whether they are worth searching. */
  admits(bytes: Buffer): boolean {
    if (this.wanted) return true;
    return (this.foreignBytes += bytes.length) - bytes.length < MAX_FOREIGN_BYTES;
  }

  beganInSight(sender: End): boolean {
    return this.connection.fromStart[sender];
  }

  frame(sender: End, frame: Buffer, time: bigint): void {
    if (!this.wanted) {
      this.wanted = true;
      for (const end of [0, 1] as const) this.missed(end, this.missedBefore[end]);
    }
    this.listener.onFrame(sender, frame, time);
  }

  missed(sender: End, bytes: number): void {
    if (!this.wanted) this.missedBefore[sender] += bytes;
    else if (bytes > 0) this.listener.onMissed(sender, bytes);
  }
}

class Direction implements StreamListener {
  private framer: StreamFramer | null = null;
  private readonly partialFrames: PartialFrames;
  private time = 0n;
  /** Bytes at the stream's end that have been reported as missed. */
  private overdue = 0;
  private damaged = false;

  constructor(
    private readonly owner: FrameStreams,
    private readonly sender: End,
  ) {
    this.partialFrames = new PartialFrames(owner.schema);
  }

  onData(bytes: Buffer, time: Instant): void {
    if (!this.owner.admits(bytes)) return;
    this.time = nanosOf(time);
    this.overdue = Math.max(0, this.overdue - bytes.length);
    this.open().push(bytes);
  }

  onHole(missing: number): void {
    this.open().interrupt(missing);
    this.owner.missed(this.sender, Math.max(0, missing - this.overdue));
    this.overdue = Math.max(0, this.overdue - missing);
  }

  onOverdue(missing: number): void {
    this.owner.missed(this.sender, Math.max(0, missing - this.overdue));
    this.overdue = missing;
  }

  onLateData(bytes: Buffer, position: number, time: Instant): void {
    if (!this.owner.admits(bytes)) return;
    this.partialFrames.mend(bytes, position, (frame) => this.owner.frame(this.sender, frame, nanosOf(time)));
  }

  end(): void {
    this.framer?.interrupt();
  }

  private open(): StreamFramer {
    const { owner, sender } = this;
    return (this.framer ??= new StreamFramer({
      schema: owner.schema,
      midStream: !owner.beganInSight(sender),
      onFrame: (frame) => {
        this.damaged = false;
        owner.frame(sender, frame, this.time);
      },
      onFault: () => (this.damaged = true),
      onSkipped: (bytes, position) => {
        this.partialFrames.keep(bytes, position);
        if (this.damaged) owner.missed(sender, bytes.length);
      },
    }));
  }
}
