import type { Alignment, SendStamp } from '@tickbridge/capture';
import { type Datagram, DEFAULT_GAP_WAIT_MILLIS } from '@tickbridge/feed';
import { VENUES } from '@tickbridge/venues';
import type { FeedConfig } from '../pipeline';

/** Lines are put on one clock where they are too far apart for one to fill the other's gaps. */
export function alignmentOf(config: FeedConfig, onOffset?: (text: string) => void): Alignment {
  const packets = VENUES.map((venue) => venue.packet(config));
  function stampOf(datagram: Datagram): SendStamp | null {
    const { bytes, start, end } = datagram;
    const packet = packets.find((each) => each.readHeader(bytes, start, end, datagram) && each.isRecognised());
    // A heartbeat bears the number of the packet before it.
    return packet === undefined || packet.isHeartbeat ? null : packet;
  }
  return { stampOf, toleranceMillis: config.gapWait ?? DEFAULT_GAP_WAIT_MILLIS, onOffset };
}

/** Notices lines that are still too far apart: those of a pipe, which cannot be read ahead, or that start late in a file. */
export class LineDelays {
  /** By channel and line, the least time from sending to capture. */
  private readonly least = new Map<number, number[]>();

  readonly onHeard = (channel: number, line: number, _won: boolean, delayMillis: number): void => {
    let lines = this.least.get(channel);
    if (lines === undefined) this.least.set(channel, (lines = []));
    if (!(lines[line] <= delayMillis)) lines[line] = delayMillis;
  };

  /** For a channel that had gaps. Null if its lines are close enough. */
  warning(channel: number, toleranceMillis: number): string | null {
    const delays = this.least.get(channel)?.filter(Number.isFinite) ?? [];
    const apart = Math.max(...delays) - Math.min(...delays);
    if (apart <= toleranceMillis) return null;
    return (
      `channel ${channel}: its lines were captured ${(apart / 1000).toFixed(3)} s apart, too far to fill each other's ` +
      'gaps: give each line as a file of its own, not as a pipe, or set `gapWait` above that in a config'
    );
  }
}
