import type { Instant } from '@tickbridge/feed';
import type { ConfiguredLine } from '../configured-lines';
import { type Protocol, readPacket } from './read-packet';

/** A longer step between two sequence numbers is a restart. */
const LONGEST_LOSS = 1000;

/** What was heard on one line. It grows with each datagram, of which `listen` takes a fixed number at most. */
export class Sample {
  datagrams = 0;
  /** Sound packets of the line's own channel. The fields below them come from these alone. */
  packets = 0;
  leastLagMillis = Infinity;
  isReference = false;
  readonly symbols = new Set<number>();
  readonly senders = new Set<string>();
  /** The other channels that sound packets named. */
  readonly strangers = new Map<number, Protocol>();
  damaged = 0;
  firstDamage: string | null = null;
  /** Why it could not be joined. */
  refusal: string | null = null;
  private readonly sequences = new Set<number>();

  constructor(private readonly line: ConfiguredLine) {}

  /** The packets whose numbers lie between those that came. */
  get missing(): number {
    const sorted = [...this.sequences].sort((one, other) => one - other);
    const holes = sorted.slice(1).map((sequence, at) => sequence - sorted[at] - 1);
    return holes.reduce((sum, hole) => sum + (hole > LONGEST_LOSS ? 0 : hole), 0);
  }

  add(bytes: Buffer, sender: string, received: Instant): void {
    const { protocol, channel } = this.line;
    const reading = readPacket(bytes, received, protocol);
    this.datagrams++;
    this.senders.add(sender);
    if (typeof reading === 'string') {
      this.damaged++;
      this.firstDamage ??= reading;
    } else if (reading.protocol !== protocol || reading.channel !== channel) {
      this.strangers.set(reading.channel, reading.protocol);
    } else {
      this.packets++;
      this.sequences.add(reading.sequence);
      this.leastLagMillis = Math.min(this.leastLagMillis, reading.lagMillis);
      this.isReference ||= reading.isReference;
      for (const symbol of reading.symbols) this.symbols.add(symbol);
    }
  }
}
