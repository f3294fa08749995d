import { AvroReader } from './avro-reader';
import type { EnvelopeBody } from './generated/bodies';
import { EnvelopeFields } from './generated/views';

/** `sequence` is a packet's number times this, plus the message's place in the packet. */
export const SEQUENCES_PER_PACKET = 0x1_0000;

const reader = new AvroReader();

/** The fields of every event, in one object that is changed in place from event to event. */
export class Envelope extends EnvelopeFields implements EnvelopeBody {
  instrumentId = '';

  constructor() {
    super();
    this.emm = 1;
  }

  /** For news of a channel that no packet gave. */
  static ofChannel({ channel, tradingDay, epoch }: Pick<Envelope, 'channel' | 'tradingDay' | 'epoch'>): Envelope {
    const instrumentId = `channel:${channel}`;
    return Object.assign(new Envelope(), { instrumentId, channel, tradingDay, epoch, origin: 'HANDLER' });
  }

  get packet(): number {
    return this.sequence.high * SEQUENCES_PER_PACKET + (this.sequence.low >>> 16);
  }

  setSequence(packet: number, place: number): void {
    this.sequence.set(Math.floor(packet / SEQUENCES_PER_PACKET), (packet << 16) | place);
  }

  /** Reads all but `instrumentId` of the Avro value at `start`. Returns where the topic's own fields start. */
  read(bytes: Buffer, start: number): number {
    reader.reset(bytes, start).skipString();
    this.readFields(reader);
    return reader.position;
  }

  /** The same with `instrumentId`, which costs a string. */
  readWithKey(bytes: Buffer, start: number): number {
    this.instrumentId = reader.reset(bytes, start).string();
    return this.read(bytes, start);
  }
}
