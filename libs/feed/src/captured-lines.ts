import { type Datagram, destinationText } from './datagram';
import type { LineAddress } from './feed-handler';
import { MAX_LINES } from './lines';

/** In MDG and UTP-MD alike. A header is not compared, since each line may stamp its own time. */
const HEADER_BYTES = 16;
/** A channel's first packets are all compared, and then one in so many. */
const COMPARED = { first: 1024, oneIn: 16 };
/** It is prime, so that the packets compared use every slot. */
const SLOTS = 1021;
/** Packets that were sent further apart may bear one number and be different packets. */
const SAME_MOMENT_MILLIS = 5000;
/** A line that has brought this many packets beside another, and none of that one's, has another source. */
const MAX_UNSHARED = 500;

interface CapturedPacket {
  readonly sequence: number;
  readonly restarts: number;
  readonly sendMillis: number;
  /** Whether bytes of unknown origin are a sound packet of the protocol. */
  isRecognised(): boolean;
}

interface Line extends LineAddress {
  sharesPackets: boolean;
  unshared: number;
}

interface Copy {
  line: Line;
  sequence: number;
  restarts: number;
  sendMillis: number;
  digest: number;
}

/** Which destinations in a capture are one channel's lines: those that config lists, or else all that carry it. */
export class CapturedLines {
  private readonly lines: Line[];
  private readonly copies: (Copy | undefined)[] = [];
  private latest: Copy | null = null;
  private packets = 0;

  constructor(
    /** Such as `channel 10089`. */
    private readonly name: string,
    private readonly listed: readonly LineAddress[],
    private readonly warnings: { warn(kind: string, text: string): void },
    private readonly onLine?: (address: number, port: number) => void,
  ) {
    this.lines = listed.map(lineAt);
  }

  get addresses(): readonly LineAddress[] {
    return this.lines;
  }

  /** The number of the line that a packet with the channel's id came on; -1 if it is not the channel's. */
  numberOf(datagram: Datagram, packet: CapturedPacket): number {
    const { lines } = this;
    let number = 0;
    while (
      number < lines.length &&
      (lines[number].address !== datagram.address || lines[number].port !== datagram.port)
    )
      number++;
    if (number === lines.length) {
      if (!packet.isRecognised() || !this.admits(datagram)) return -1;
      if (number === MAX_LINES) return number - 1;
      lines.push(lineAt(datagram));
      this.onLine?.(datagram.address, datagram.port);
    }
    if (this.listed.length === 0 && (this.packets++ < COMPARED.first || packet.sequence % COMPARED.oneIn === 0))
      this.compare(lines[number], datagram, packet);
    return number;
  }

  private admits(datagram: Datagram): boolean {
    const { name, listed } = this;
    if (listed.length === 0) return true;
    const text = `${name}: its packets to ${destinationText(datagram)} are ignored, since config does not list that line`;
    this.warnings.warn(`unlisted ${name}`, text);
    return false;
  }

  private compare(line: Line, { bytes, start, end }: Datagram, packet: CapturedPacket): void {
    const { sequence, restarts, sendMillis } = packet;
    // A header alone is a heartbeat, which takes no number.
    if (end - start === HEADER_BYTES || !packet.isRecognised()) return;
    let digest = 0;
    for (let at = start + HEADER_BYTES; at < end; at++) digest = Math.imul(digest ^ bytes[at], 0x0100_0193);
    const isBeside = (copy: Copy | null | undefined): copy is Copy =>
      copy != null && copy.line !== line && Math.abs(copy.sendMillis - sendMillis) < SAME_MOMENT_MILLIS;
    const [other, latest] = [this.copies[sequence % SLOTS], this.latest];
    if (isBeside(other) && other.sequence === sequence && other.restarts === restarts) {
      if (other.digest === digest) line.sharesPackets = other.line.sharesPackets = true;
      else this.disagree(other.line, line, `disagree about packet ${sequence}`);
    } else if (!line.sharesPackets && isBeside(latest) && ++line.unshared === MAX_UNSHARED) {
      this.disagree(latest.line, line, 'disagree: they have no packet in common');
    }
    this.latest = this.copies[sequence % SLOTS] = { line, sequence, restarts, sendMillis, digest };
  }

  private disagree(one: Line, other: Line, how: string): void {
    this.warnings.warn(
      `disagreement ${this.name}`,
      `${this.name}: the lines ${destinationText(one)} and ${destinationText(other)} ${how}. If they have different ` +
        "sources, its events mix the two: list the channel's own lines in a config",
    );
  }
}

function lineAt({ address, port }: LineAddress): Line {
  return { address, port, sharesPackets: false, unshared: 0 };
}
