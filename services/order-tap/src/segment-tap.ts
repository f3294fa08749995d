import { type End, type TcpConnection, TcpReassembler, type TcpSegment } from '@tickbridge/capture';
import { millisOf } from '@tickbridge/feed';
import { decodeMessage, type Link, OrderTap, senderOf, StreamFramer } from '@tickbridge/optiq-oeg';
import type { TapCounts, TapOptions } from '@tickbridge/optiq-oeg';
import { FRAME } from '@tickbridge/sbe';
import { type FrameListener, FrameStreams } from './frame-streams';

export interface SegmentTapOptions extends TapOptions {
  holeWaitMillis?: number;
}

export interface SegmentCounts extends TapCounts {
  /** In both directions. */
  frames: number;
  missedBytes: number;
}

/** From TCP segments to private events. It does no I/O and reads no clock, so any run replays from a seed. */
export class SegmentTap {
  readonly tap: OrderTap;
  private readonly reassembler: TcpReassembler;
  private readonly own = { frames: 0, missedBytes: 0 };

  constructor(options: SegmentTapOptions) {
    this.tap = new OrderTap(options);
    this.reassembler = new TcpReassembler(
      (connection) => new FrameStreams(connection, new Parties(connection, this.tap, this.own)),
      options.holeWaitMillis,
    );
  }

  get counts(): SegmentCounts {
    return { ...this.tap.counts, ...this.own };
  }

  take(segment: TcpSegment): void {
    this.reassembler.take(segment);
    this.tap.advance(millisOf(segment));
  }

  advance(millis: number): void {
    this.reassembler.advance(millis);
    this.tap.advance(millis);
  }

  /** Gives up all that is awaited, and closes the last batch. */
  finish(): void {
    this.reassembler.finish();
    this.tap.advance(Infinity);
    this.tap.outbox.flush();
  }
}

/** Learns from the templates which end is the gateway, since ports do not tell. */
class Parties implements FrameListener {
  private known: { link: Link; gateway: End } | null = null;
  private readonly missedBefore = [0, 0];
  private closedAt: bigint | null = null;

  constructor(
    private readonly connection: TcpConnection,
    private readonly tap: OrderTap,
    private readonly counts: { frames: number; missedBytes: number },
  ) {}

  onFrame(sender: End, frame: Buffer, time: bigint): void {
    const { tap } = this;
    const role = senderOf(frame.readUInt16LE(FRAME.templateId)) ?? 'either';
    const isNew = this.known === null;
    this.counts.frames++;
    if (this.known === null && role === 'either') return;
    const { link, gateway } = (this.known ??= this.connect(role === 'gateway' ? sender : other(sender), time));
    if (sender !== gateway) tap.fromClient(link, frame, time);
    else if (role !== 'client') tap.fromGateway(link, frame, time);
    if (isNew && this.closedAt !== null) tap.closed(link, this.closedAt);
  }

  onMissed(sender: End, bytes: number): void {
    this.counts.missedBytes += bytes;
    if (this.known === null) this.missedBefore[sender] += bytes;
    else if (sender === this.known.gateway) this.tap.missed(this.known.link, bytes);
  }

  onClose(time: bigint): void {
    this.closedAt = time;
    if (this.known !== null) this.tap.closed(this.known.link, time);
  }

  private connect(gateway: End, time: bigint): { link: Link; gateway: End } {
    const { connection, tap } = this;
    const { ends, fromStart } = connection;
    const client = other(gateway);
    const link = tap.connect(ends[client], ends[gateway], time, fromStart[client], () => connection.expire());
    if (this.missedBefore[gateway] > 0) tap.missed(link, this.missedBefore[gateway]);
    return { link, gateway };
  }
}

/** By the gateway's clock, if the segment holds a whole message that says. */
export function sendMillisOf({ payload }: TcpSegment): number | null {
  let millis: number | null = null;
  const onFrame = (frame: Buffer): void => {
    const fields = decodeMessage(frame)?.fields ?? {};
    if ('oEGOUTToMember' in fields && fields.oEGOUTToMember) millis = Number(fields.oEGOUTToMember) / 1e6;
  };
  new StreamFramer({ onFrame, midStream: true }).push(payload);
  return millis;
}

function other(end: End): End {
  return end === 0 ? 1 : 0;
}
