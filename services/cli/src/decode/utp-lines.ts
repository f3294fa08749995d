import { type Datagram, destinationKey } from '@tickbridge/feed';
import { CONTROLS, type Layout, looksLikeUtp, MESSAGES, Packet } from '@tickbridge/utp-md';
import { counted } from '../counted';

/** Past this many, a damaged packet to a further destination counts as other traffic. */
const MAX_DESTINATIONS = 4096;

const exactly = (_: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);

/** Turns UTP-MD packets into JSON lines, and keeps count of all that it could not. */
export class UtpLines {
  messages = 0;
  packets = 0;
  private corrupt = 0;
  private firstFault: string | null = null;
  private unknown = 0;
  /** Types are u16s, which bounds it. */
  private readonly unknownTypes = new Set<number>();
  private readonly destinations = new Set<number>();
  private readonly packet = new Packet();

  constructor(
    private readonly everyDatagram: boolean,
    private readonly onLine: (line: string) => void,
  ) {}

  /** Damage can make a packet unrecognisable, but it still goes where its feed does. */
  claims(datagram: Datagram): boolean {
    const { bytes, start, end } = datagram;
    const destination = destinationKey(datagram);
    if (this.everyDatagram || this.destinations.has(destination)) return true;
    if (!looksLikeUtp(bytes, start, end)) return false;
    if (this.destinations.size < MAX_DESTINATIONS) this.destinations.add(destination);
    return true;
  }

  /** Takes a datagram that it claims. Returns whether that showed that its file holds a feed. */
  take(datagram: Datagram): boolean {
    const { packet } = this;
    const { bytes, start, end } = datagram;
    this.packets++;
    if (!packet.readHeader(bytes, start, end, datagram))
      return this.countCorrupt('a datagram is too short for a packet');
    const fault = packet.open();
    if (fault !== null) return this.countCorrupt(`service ${packet.channel}, packet ${packet.sequence}: ${fault}`);
    // A reset or a heartbeat is the packet itself.
    if (packet.start === packet.end) this.print(packet.type, CONTROLS.get(packet.type), bytes, start, end);
    for (let at = packet.start; at < packet.end; at = packet.after(at)) {
      this.print(packet.typeAt(at), MESSAGES.get(packet.typeAt(at)), packet.bytes, at, packet.after(at));
    }
    return true;
  }

  warnings(): string[] {
    const types = [...this.unknownTypes].sort((a, b) => a - b).slice(0, 10);
    return [
      this.unknown > 0 && `skipped the UTP messages of unknown type ${types.join(', ')}`,
      this.firstFault !== null && `the first corrupt UTP packet: ${this.firstFault}`,
    ].filter((warning) => warning !== false);
  }

  summary(): string {
    const decoded = `Decoded ${counted(this.messages, 'message')} from ${counted(this.packets, 'UTP packet')}`;
    const unknown = counted(this.unknown, 'message of an unknown type', 'messages of unknown types');
    return `${decoded}; ${counted(this.corrupt, 'corrupt packet')}; ${unknown}.`;
  }

  private countCorrupt(fault: string): boolean {
    this.corrupt++;
    this.firstFault ??= fault;
    // With the protocol forced, any traffic at all is corrupt packets, which then prove nothing.
    return !this.everyDatagram;
  }

  private print(
    type: number,
    known: { name: string; layout: Layout } | undefined,
    bytes: Buffer,
    start: number,
    end: number,
  ): void {
    if (known === undefined) {
      this.unknown++;
      this.unknownTypes.add(type);
      return;
    }
    const { channel, sequence, sendMillis, delivery } = this.packet;
    const packet = { channel, sequence, time: BigInt(sendMillis) * 1_000_000n, flags: delivery };
    const fields = known.layout.decode(bytes, start, end);
    this.messages++;
    this.onLine(JSON.stringify({ packet, templateId: type, name: known.name, version: null, fields }, exactly));
  }
}
