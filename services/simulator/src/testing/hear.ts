import { decodeMessage, type MdgMessage } from '@tickbridge/optiq-mdg';
import { uncompressSync } from 'lz4-napi';
import type { Delivery } from '../network/network';
import type { SimulationOptions } from '../options';
import { Simulation } from '../simulation';
import type { TruthPacket } from '../truth/truth';

export interface Heard extends Delivery {
  sendTime: bigint;
  psn: number;
  flags: number;
  restarts: number;
  /** Null if the framing is broken. */
  messages: MdgMessage[] | null;
}

function messagesOf(bytes: Buffer, compressed: boolean): MdgMessage[] | null {
  let body = bytes.subarray(16);
  try {
    if (compressed) body = uncompressSync(Buffer.concat([Buffer.from([0, 0x20, 0, 0]), body]));
  } catch {
    return null;
  }
  const messages = [];
  for (let at = 0; at < body.length; at += body.readUInt16LE(at)) {
    if (at + 10 > body.length || at + body.readUInt16LE(at) > body.length) return null;
    const message = decodeMessage(body, at);
    if (!message) return null;
    messages.push(message);
  }
  return messages;
}

/** Runs a short simulation, and reads its packets with none of the handler's code but the message codec. */
export function hear(options: SimulationOptions) {
  const heard: Heard[] = [];
  const truth: TruthPacket[] = [];
  const simulation = new Simulation(
    { durationSeconds: 6, ...options },
    {
      onTruth: (packet) => truth.push(packet),
      onDelivery(delivery) {
        const { bytes } = delivery;
        const flags = bytes.readUInt16LE(12);
        heard.push({
          ...delivery,
          channel: bytes.readUInt16LE(14),
          sendTime: bytes.readBigUInt64LE(0),
          psn: bytes.readUInt32LE(8) + ((flags >> 4) & 7) * 2 ** 32,
          flags,
          restarts: (flags >> 1) & 7,
          messages: messagesOf(bytes, (flags & 1) === 1),
        });
      },
    },
  );
  simulation.run();
  const packets = (channel: number, line = 0) => heard.filter((each) => each.channel === channel && each.line === line);
  const messages = (channel: number) => packets(channel).flatMap((each) => each.messages ?? []);
  return { simulation, heard, truth, packets, messages };
}
