import type { Datagram, TcpFraming } from '@tickbridge/feed';
import type { TcpSegment } from './segment';
import { TcpReassembler } from './tcp-reassembler';
import type { StreamListener } from './tcp-stream';

/** Finds a protocol's packets in captured TCP, and hands each over as a datagram with no destination. */
export class TcpPackets {
  private readonly reassembler: TcpReassembler;

  constructor(
    private readonly framing: TcpFraming,
    private readonly onPacket: (datagram: Datagram) => void,
  ) {
    this.reassembler = new TcpReassembler(() => {
      const streams = [this.stream(), this.stream()] as const;
      return {
        streams,
        get wanted() {
          return streams.some((stream) => stream.isFollowed());
        },
        onClose: () => undefined,
        onEnd: () => undefined,
      };
    });
  }

  take(segment: TcpSegment): void {
    this.reassembler.take(segment);
  }

  /** Hands over what waits behind holes. */
  finish(): void {
    this.reassembler.finish();
  }

  /** After a hole or other bytes, it goes on at the next segment that begins with a packet. */
  private stream(): StreamListener & { isFollowed(): boolean } {
    let splitter: ReturnType<TcpFraming['splitter']> | null = null;
    return {
      isFollowed: () => splitter !== null,
      onData: (chunk, { seconds, nanos }) => {
        splitter ??= this.framing.startsPacket(chunk) ? this.framing.splitter() : null;
        for (const bytes of splitter?.split(chunk) ?? []) {
          if (bytes === null) splitter = null;
          else this.onPacket({ seconds, nanos, bytes, start: 0, end: bytes.length, address: 0, port: 0 });
        }
      },
      onHole: () => void (splitter = null),
      onLateData: () => undefined,
      onOverdue: () => undefined,
    };
  }
}
