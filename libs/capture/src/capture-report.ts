import type { CaptureFault } from './frame';

/** What came of reading one file. */
export interface CaptureReport {
  path: string;
  /** Every packet in the file. */
  frames: number;
  /** UDP datagrams that were handed over. */
  datagrams: number;
  /** TCP segments that were handed over. */
  segments: number;
  /** By kind, the frames that are not UDP over IPv4, nor TCP where that is asked for. */
  otherTraffic: Map<string, number>;
  /** Packets of which the capture kept only the beginning. Such a datagram is skipped. */
  snapped: number;
  /** Frames skipped because their IP, UDP or TCP header makes no sense. */
  malformed: number;
  /** Datagrams skipped for a wrong checksum. */
  damaged: number;
  /** Fragmented datagrams skipped because a piece never came. */
  incomplete: number;
  /** Frames without a time, which took that of the frame before. */
  untimed: number;
  /** Frames skipped for their link type, and the last such type. */
  unknownLink: { frames: number; linkType: number } | null;
  /** It is no capture, and only lay in a folder with some. */
  passedOver: boolean;
  /** Why the file was not read whole. `offset` counts unpacked bytes, and `message` names the file. */
  fault: { kind: CaptureFault['kind']; offset: number; message: string } | null;
}

export function emptyReport(path: string): CaptureReport {
  const counts = { frames: 0, datagrams: 0, snapped: 0, malformed: 0, damaged: 0, incomplete: 0, untimed: 0 };
  return { path, ...counts, segments: 0, otherTraffic: new Map(), unknownLink: null, passedOver: false, fault: null };
}
