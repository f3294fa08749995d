import { type Instant, millisOf } from '@tickbridge/feed';
import { decodeMessage, offsets, Packet } from '@tickbridge/optiq-mdg';
import { Packet as UtpPacket } from '@tickbridge/utp-md';
import type { ConfiguredLine } from '../configured-lines';

export type Protocol = ConfiguredLine['protocol'];

/** What one sound packet tells. */
export interface Reading {
  protocol: Protocol;
  channel: number;
  sequence: number;
  /** Our clock on its arrival, less the exchange's when it was sent. */
  lagMillis: number;
  /** The instruments of its book messages. Only MDG's are read, since UTP needs no standing data for its prices. */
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

const TOO_SHORT = 'it is shorter than a header';
const mdg = new Packet();
const utp = new UtpPacket();

/** Each returns why the bytes are no packet of its protocol, if they are not. */
const READERS: Record<Protocol, (bytes: Buffer, received: Instant) => Reading | string> = {
  mdg(bytes, received) {
    const fault = mdg.readHeader(bytes, 0, bytes.length) ? mdg.open() : TOO_SHORT;
    if (fault !== null) return fault;
    const lagMillis = millisOf(received) - mdg.sendMillis;
    const reading: Reading = {
      protocol: 'mdg',
      channel: mdg.channel,
      sequence: mdg.sequence,
      lagMillis,
      symbols: [],
      isReference: false,
    };
    for (let frame = mdg.start; frame < mdg.end; frame = mdg.after(frame)) {
      reading.isReference ||= REFERENCE_TEMPLATES.has(mdg.templateAt(frame));
      const message = decodeMessage(mdg.bytes, frame);
      const entries =
        message?.name === 'MarketUpdate'
          ? message.fields.Updates
          : message?.name === 'OrderUpdate'
            ? message.fields.Orders
            : [];
      for (const { symbolIndex } of entries) if (symbolIndex !== null) reading.symbols.push(symbolIndex);
    }
    return reading;
  },
  utp(bytes, received) {
    const fault = utp.readHeader(bytes, 0, bytes.length, received) ? utp.open() : TOO_SHORT;
    const lagMillis = millisOf(received) - utp.sendMillis;
    return (
      fault ?? {
        protocol: 'utp',
        channel: utp.channel,
        sequence: utp.sequence,
        lagMillis,
        symbols: [],
        isReference: false,
      }
    );
  },
};

/** Reads it as whichever protocol it is. Failing all, says why it is not the one expected. */
export function readPacket(bytes: Buffer, received: Instant, expected: Protocol): Reading | string {
  const first = READERS[expected](bytes, received);
  if (typeof first !== 'string') return first;
  const others = Object.values(READERS).filter((read) => read !== READERS[expected]);
  return others.map((read) => read(bytes, received)).find((reading) => typeof reading !== 'string') ?? first;
}
