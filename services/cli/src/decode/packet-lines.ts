import type { Datagram } from '@tickbridge/feed';
import type { AnyPacket, Printer, Venue } from '@tickbridge/market';
import { counted } from '../counted';

const MAX_LISTED = 10;

function listed(numbers: Iterable<number>): string {
  const sorted = [...numbers].sort((a, b) => a - b);
  return sorted.slice(0, MAX_LISTED).join(', ') + (sorted.length > MAX_LISTED ? ', …' : '');
}

/** Turns one venue's packets into JSON lines, and keeps count of all that it could not. */
export class PacketLines {
  messages = 0;
  packets = 0;
  private corrupt = 0;
  private unknown = 0;
  private firstFault: string | null = null;
  /** Ids are u16s, which bounds it. */
  private readonly unknownTemplates = new Set<number>();
  private readonly packet: AnyPacket;
  private readonly printer: Printer<AnyPacket>;

  constructor(
    readonly venue: Venue,
    settings: object,
    /** What a packet is called, such as `UTP-MD packet`. */
    private readonly noun: string,
    private readonly onLine: (line: string) => void,
  ) {
    this.packet = venue.packet(settings);
    this.printer = venue.printer(settings);
  }

  /** False for a corrupt packet. */
  take(datagram: Datagram): boolean {
    const { packet, printer } = this;
    this.packets++;
    if (!packet.readHeader(datagram.bytes, datagram.start, datagram.end, datagram))
      return this.countCorrupt('a datagram is too short for a packet');
    const { channel, sequence, sendTime, flags } = packet;
    const fault = printer.faultOf?.(packet) ?? packet.open();
    if (fault !== null) return this.countCorrupt(`channel ${channel}, packet ${sequence}: ${fault}`);
    const head = `{"packet":{"channel":${channel},"sequence":${sequence},"time":"${sendTime.toBigInt()}","flags":${flags}},`;
    const onMessage = (templateId: number, json: string | null): void => {
      if (json === null) {
        this.unknown++;
        this.unknownTemplates.add(templateId);
      } else {
        this.messages++;
        this.onLine(head + json.slice(1));
      }
    };
    printer.print(packet, onMessage, datagram);
    return true;
  }

  /** Why part of the input could not be read at all, if so. */
  failure(): string | null {
    return this.printer.failure?.(listed) ?? null;
  }

  warnings(): string[] {
    return [
      ...(this.printer.warnings?.(listed) ?? []),
      this.unknown > 0 && `skipped the messages of unknown template ${listed(this.unknownTemplates)}`,
      this.firstFault !== null && `the first corrupt ${this.noun}: ${this.firstFault}`,
    ].filter((warning) => warning !== false);
  }

  summary(otherTraffic: number): string {
    const parts = [
      `Decoded ${counted(this.messages, 'message')} from ${counted(this.packets, this.noun)}`,
      counted(this.corrupt, 'corrupt packet'),
      counted(this.unknown, 'message of an unknown template', 'messages of unknown templates'),
    ];
    if (otherTraffic > 0) parts.push(`${counted(otherTraffic, 'datagram')} of other traffic`);
    return `${parts.join('; ')}.`;
  }

  private countCorrupt(fault: string): false {
    this.corrupt++;
    this.firstFault ??= fault;
    return false;
  }
}
