import { type Datagram, destinationKey } from '@tickbridge/feed';
import {
  BASE_VERSION,
  DOUBTFUL_LAYOUTS_FAULT,
  type Layouts,
  looksLikeMdg,
  Packet,
  SCHEMA_2017,
} from '@tickbridge/optiq-mdg';
import { Codec, FRAME, type Schema } from '@tickbridge/sbe';
import { counted } from '../counted';

/** Past this many, a damaged packet to a further destination counts as other traffic. */
const MAX_DESTINATIONS = 4096;
const MAX_LISTED = 10;

function listed(numbers: Iterable<number>): string {
  const sorted = [...numbers].sort((a, b) => a - b);
  return sorted.slice(0, MAX_LISTED).join(', ') + (sorted.length > MAX_LISTED ? ', …' : '');
}

/** Turns MDG packets into JSON lines, and keeps count of all that it could not. */
export class MdgLines {
  messages = 0;
  packets = 0;
  private corrupt = 0;
  private unknown = 0;
  private otherTraffic = 0;
  private firstFault: string | null = null;
  private readonly destinations = new Set<number>();
  // These four are keyed by u16s, which bounds them.
  private readonly unknownTemplates = new Set<number>();
  private readonly versions = new Set<number>();
  private readonly doubtfulChannels = new Set<number>();
  private readonly currentChannels = new Set<number>();

  private readonly packet: Packet;
  private readonly codec: Codec;
  private readonly codec2017 = new Codec(SCHEMA_2017, { longsAsText: true });

  constructor(
    schema: Schema,
    layouts: Layouts | undefined,
    private readonly everyDatagram: boolean,
    private readonly onLine: (line: string) => void,
  ) {
    this.packet = new Packet(layouts);
    this.codec = new Codec(schema, { longsAsText: true });
  }

  /** Returns whether the datagram showed that its file holds a feed. */
  take(datagram: Datagram): boolean {
    const { bytes, start, end } = datagram;
    const { packet, destinations } = this;
    const destination = destinationKey(datagram);
    // Damage can make a packet unrecognisable, but it still goes where its feed does.
    if (!this.everyDatagram && !destinations.has(destination) && !looksLikeMdg(bytes, start, end)) {
      this.otherTraffic++;
      return false;
    }
    if (destinations.size < MAX_DESTINATIONS) destinations.add(destination);
    this.packets++;
    if (!packet.readHeader(bytes, start, end)) return this.countCorrupt('a datagram is too short for a packet');

    const fault = packet.open() ?? this.templateFault();
    if (fault === DOUBTFUL_LAYOUTS_FAULT) this.doubtfulChannels.add(packet.channel);
    if (fault !== null) return this.countCorrupt(`channel ${packet.channel}, packet ${packet.sequence}: ${fault}`);
    this.print();
    return true;
  }

  /** Why part of the input could not be read at all, if so. Among today's versions, a low one is only damage. */
  failure(): string | null {
    const channels = [...this.doubtfulChannels].filter((channel) => !this.currentChannels.has(channel));
    if (channels.length === 0) return null;
    return `skipped the books of channel${channels.length > 1 ? 's' : ''} ${listed(channels)}: ${DOUBTFUL_LAYOUTS_FAULT}`;
  }

  warnings(): string[] {
    const { version } = this.codec.schema;
    const older = [...this.versions].filter((seen) => seen < BASE_VERSION && seen !== version);
    const newer = [...this.versions].filter((seen) => seen > version);
    return [
      older.length > 0 && `schema version ${listed(older)} has no known template, and was read as ${BASE_VERSION}`,
      newer.length > 0 &&
        `schema version ${listed(newer)} is newer than the layout's ${version}: ` +
          'fields added since are left out; give its XML with --template',
      this.unknown > 0 && `skipped the messages of unknown template ${listed(this.unknownTemplates)}`,
      this.firstFault !== null && `the first corrupt packet: ${this.firstFault}`,
    ].filter((warning) => warning !== false);
  }

  summary(): string {
    const parts = [
      `Decoded ${counted(this.messages, 'message')} from ${counted(this.packets, 'packet')}`,
      counted(this.corrupt, 'corrupt packet'),
      counted(this.unknown, 'message of an unknown template', 'messages of unknown templates'),
    ];
    if (this.otherTraffic > 0) parts.push(`${counted(this.otherTraffic, 'datagram')} of other traffic`);
    return `${parts.join('; ')}.`;
  }

  private countCorrupt(fault: string): boolean {
    this.corrupt++;
    this.firstFault ??= fault;
    // With the protocol forced, any traffic at all is corrupt packets, which then prove nothing.
    return !this.everyDatagram;
  }

  /** The packet has checked what the built-in layout knows. A template may know more messages and groups. */
  private templateFault(): string | null {
    const { bytes, start, end, of2017 } = this.packet;
    if (of2017) return null;
    for (let at = start; at < end; at += bytes.readUInt16LE(at)) {
      const fault = this.codec.frameFault(bytes, at);
      if (fault !== null) return fault;
    }
    return null;
  }

  private print(): void {
    const { bytes, start, end, channel, sequence, sendTime, flags, of2017 } = this.packet;
    const time = (BigInt(sendTime.high >>> 0) << 32n) | BigInt(sendTime.low >>> 0);
    const head = `{"packet":{"channel":${channel},"sequence":${sequence},"time":"${time}","flags":${flags}},`;
    if (!of2017) this.currentChannels.add(channel);
    for (let at = start; at < end; at += bytes.readUInt16LE(at)) {
      const message = (of2017 ? this.codec2017 : this.codec).decode(bytes, at);
      if (message === null) {
        this.unknown++;
        this.unknownTemplates.add(bytes.readUInt16LE(at + FRAME.templateId));
      } else {
        this.messages++;
        if (!of2017) this.versions.add(message.version);
        this.onLine(head + JSON.stringify(message).slice(1));
      }
    }
  }
}
