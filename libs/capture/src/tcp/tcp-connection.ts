import { destinationText, type Instant } from '@tickbridge/feed';
import { TCP_FLAG, type TcpSegment } from './segment';
import { type StreamListener, TcpStream } from './tcp-stream';

/** 0 is the end that sent the first segment seen, and 1 the other. */
export type End = 0 | 1;

export interface ConnectionListener {
  /** By the end that sends. */
  readonly streams: readonly [StreamListener, StreamListener];
  /** While false, the connection is among the first to be forgotten. */
  readonly wanted: boolean;
  /** Its first FIN or RST. Bytes that were overtaken, and the other end's, may still follow. */
  onClose(time: Instant): void;
  /** Nothing more will be handed over. */
  onEnd(): void;
}

/** Both directions of one connection. */
export class TcpConnection {
  /** As address:port. */
  readonly ends: readonly [string, string];
  /** Whether each end's SYN was seen. */
  readonly fromStart = [false, false];
  closed = false;
  readonly listener: ConnectionListener;
  private readonly streams: readonly TcpStream[];
  private readonly address: number;
  private readonly port: number;

  constructor(first: TcpSegment, listen: (connection: TcpConnection) => ConnectionListener) {
    this.address = first.source;
    this.port = first.sourcePort;
    this.ends = [
      destinationText({ address: first.source, port: first.sourcePort }),
      destinationText({ address: first.destination, port: first.destinationPort }),
    ];
    this.listener = listen(this);
    this.streams = this.listener.streams.map((listener) => new TcpStream(listener));
  }

  get waiting(): boolean {
    return this.streams[0].waiting || this.streams[1].waiting;
  }

  get heldBytes(): number {
    return this.streams[0].heldBytes + this.streams[1].heldBytes;
  }

  /** False for a segment of an earlier or a later connection between the same ports. */
  owns(segment: TcpSegment): boolean {
    const stream = this.streams[this.senderOf(segment)];
    if (segment.flags & TCP_FLAG.syn) {
      if (this.closed && !(segment.flags & TCP_FLAG.ack)) return false;
      return stream.origin === null || stream.origin === (segment.sequence + 1) >>> 0;
    }
    return stream.origin === null || stream.positionOf(segment.sequence) !== null;
  }

  take(segment: TcpSegment): void {
    const { flags, payload } = segment;
    const sender = this.senderOf(segment);
    const stream = this.streams[sender];
    const syn = (flags & TCP_FLAG.syn) !== 0;
    const sequence = segment.sequence + Number(syn);
    if (syn) this.fromStart[sender] = true;
    // What an RST carries is not the stream's.
    if (!(flags & TCP_FLAG.rst)) {
      if (stream.origin === null && (syn || payload.length > 0)) stream.begin(sequence, !syn);
      const position = stream.positionOf(sequence);
      if (position !== null) stream.add(position, payload, segment);
      if (flags & TCP_FLAG.ack) this.streams[1 - sender].acknowledged(segment.acknowledgement, segment);
    }
    if (this.closed || !(flags & (TCP_FLAG.fin | TCP_FLAG.rst))) return;
    this.closed = true;
    this.listener.onClose(segment);
  }

  /** Gives up the holes that have been awaited since `millis` or before: by default, all. */
  expire(millis = Infinity, now = 0): void {
    for (const stream of this.streams) stream.expire(millis, now);
  }

  private senderOf({ source, sourcePort }: TcpSegment): End {
    return source === this.address && sourcePort === this.port ? 0 : 1;
  }
}
