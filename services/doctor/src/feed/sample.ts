import type { Instant } from '@tickbridge/feed';
import type { ConfiguredLine } from '../configured-lines';
import { type Protocol, readPacket } from './read-packet';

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

  constructor(private readonly line: ConfiguredLine) {}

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
      this.leastLagMillis = Math.min(this.leastLagMillis, reading.lagMillis);
      this.isReference ||= reading.isReference;
      for (const symbol of reading.symbols) this.symbols.add(symbol);
    }
  }
}
