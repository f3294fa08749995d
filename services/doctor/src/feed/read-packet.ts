import { type Instant, millisOf } from '@tickbridge/feed';
import { decodeMessage, offsets, Packet } from '@tickbridge/optiq-mdg';
import { VENUES } from '@tickbridge/venues';
import type { ConfiguredLine } from '../configured-lines';

export type Protocol = ConfiguredLine['protocol'];

/** What one sound packet tells. */
export interface Reading {
  protocol: Protocol;
  channel: number;
  sequence: number;
  /** Our clock on its arrival, less the exchange's when it was sent. */
  lagMillis: number;
  /** The instruments of its book messages. Only MDG's are read, since only its prices need standing data. */
  symbols: number[];
  /** It has a message that only a reference channel sends. */
  isReference: boolean;
}

const REFERENCE_TEMPLATES: ReadonlySet<number> = new Set(
  [
    offsets.StandingData,
    offsets.ContractStandingData,
    offsets.OutrightStandingData,
    offsets.StrategyStandingData,
    offsets.Timetable,
    offsets.FullTradeInformation,
  ].map(({ templateId }) => templateId),
);

const PACKETS = VENUES.map((venue) => ({ protocol: venue.name, packet: venue.packet({}) }));

/** Reads it as whichever protocol it is. Failing all, says why it is not the one expected. */
export function readPacket(bytes: Buffer, received: Instant, expected: Protocol): Reading | string {
  let why = '';
  for (const { protocol, packet } of PACKETS.toSorted(
    (a, b) => +(b.protocol === expected) - +(a.protocol === expected),
  )) {
    const fault = packet.readHeader(bytes, 0, bytes.length, received) ? packet.open() : 'it is shorter than a header';
    why ||= fault ?? '';
    if (fault !== null) continue;
    const { channel, sequence, sendMillis } = packet;
    const contents = packet instanceof Packet ? contentsOf(packet) : { symbols: [], isReference: false };
    return { protocol, channel, sequence, lagMillis: millisOf(received) - sendMillis, ...contents };
  }
  return why;
}

function contentsOf(packet: Packet): Pick<Reading, 'symbols' | 'isReference'> {
  const symbols: number[] = [];
  let isReference = false;
  for (let frame = packet.start; frame < packet.end; frame = packet.after(frame)) {
    isReference ||= REFERENCE_TEMPLATES.has(packet.templateAt(frame));
    const message = decodeMessage(packet.bytes, frame);
    const entries =
      message?.name === 'MarketUpdate'
        ? message.fields.Updates
        : message?.name === 'OrderUpdate'
          ? message.fields.Orders
          : [];
    for (const { symbolIndex } of entries) if (symbolIndex !== null) symbols.push(symbolIndex);
  }
  return { symbols, isReference };
}
