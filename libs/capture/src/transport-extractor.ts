import { type Datagram, millisOf } from '@tickbridge/feed';
import type { CaptureReport } from './capture-report';
import type { Frame } from './frame';
import { IP_PROTOCOL_UDP, IPV4_HEADER_BYTES, Ipv4Packet, UDP_HEADER_BYTES } from './ipv4-packet';
import { ipv4Start, type Layer, UNKNOWN_LINK } from './link-layer';
import { Reassembler } from './reassembler';
import { IP_PROTOCOL_TCP, TcpSegment } from './tcp/segment';
import { etherTypeName, ipProtocolName } from './traffic-kinds';
import { enterTunnel } from './tunnels';
import { UdpChecksums } from './udp-checksums';

/** Finds the UDP payload or the TCP segment in a frame, and counts in the report every frame that gives none. */
export class TransportExtractor {
  readonly datagram: Datagram = { seconds: 0, nanos: 0, bytes: Buffer.alloc(0), start: 0, end: 0, address: 0, port: 0 };
  readonly segment = new TcpSegment();
  /** Whether the last frame taken gave `segment` rather than `datagram`. */
  isSegment = false;
  private readonly packet = new Ipv4Packet();
  private readonly inner: Layer = { bytes: Buffer.alloc(0), start: 0, end: 0, linkType: 0 };
  private readonly reassembler = new Reassembler();
  private readonly checksums = new UdpChecksums();

  constructor(
    private readonly report: CaptureReport,
    private readonly wantsTcp: () => boolean,
  ) {}

  /** True if `datagram` or `segment` now holds one. */
  take(frame: Frame): boolean {
    const { packet, report } = this;
    report.frames++;
    if (!frame.timed) report.untimed++;
    let layer: Layer = frame;
    do {
      if (!this.readPacket(layer) || (packet.isFragment && !this.reassemble(frame))) return false;
      layer = this.inner;
    } while (enterTunnel(packet, layer));
    this.isSegment = packet.protocol === IP_PROTOCOL_TCP && this.wantsTcp();
    if (this.isSegment) return this.readTcp(frame);
    if (packet.protocol === IP_PROTOCOL_UDP) return this.readUdp(frame);
    this.skip(ipProtocolName(packet.protocol));
    return false;
  }

  private skip(kind: string): void {
    const { otherTraffic } = this.report;
    otherTraffic.set(kind, (otherTraffic.get(kind) ?? 0) + 1);
  }

  private reassemble(frame: Frame): boolean {
    const whole = this.reassembler.add(this.packet, millisOf(frame));
    this.report.incomplete = this.reassembler.incomplete;
    return whole;
  }

  private readPacket(frame: Layer): boolean {
    const { report } = this;
    const start = ipv4Start(frame);
    if (start === UNKNOWN_LINK) {
      report.unknownLink ??= { frames: 0, linkType: 0 };
      report.unknownLink.frames++;
      report.unknownLink.linkType = frame.linkType;
    } else if (start < 0) this.skip(etherTypeName(~start));
    else if (frame.end - start < IPV4_HEADER_BYTES) report.snapped++;
    else if (this.packet.read(frame.bytes, start, frame.end)) return true;
    else report.malformed++;
    return false;
  }

  /** Unlike a datagram's, the beginning of a segment is of use. */
  private readTcp(frame: Frame): boolean {
    const { packet, report } = this;
    const found = this.segment.read(packet, frame);
    if (packet.snapped) report.snapped++;
    else if (!found) report.malformed++;
    if (found) report.segments++;
    return found;
  }

  private readUdp(frame: Frame): boolean {
    const { packet, report, datagram } = this;
    const { bytes, start, end } = packet;
    const length = end - start < UDP_HEADER_BYTES ? 0 : (bytes[start + 4] << 8) | bytes[start + 5];
    if (length < UDP_HEADER_BYTES || start + length > end) {
      if (packet.snapped) report.snapped++;
      else report.malformed++;
      return false;
    }
    if (this.checksums.isDamaged(packet, length)) {
      report.damaged++;
      return false;
    }
    datagram.seconds = frame.seconds;
    datagram.nanos = frame.nanos;
    datagram.bytes = bytes;
    datagram.start = start + UDP_HEADER_BYTES;
    datagram.end = start + length;
    datagram.address = packet.destination;
    datagram.port = (bytes[start + 2] << 8) | bytes[start + 3];
    report.datagrams++;
    return true;
  }
}
