import { readCaptures } from '@tickbridge/capture';
import { MILLIS_PER_DAY } from '@tickbridge/events';
import { offsets, Packet } from '@tickbridge/optiq-mdg';
import { FRAME } from '@tickbridge/sbe';
import { SNAPSHOT_OFFSET } from '@tickbridge/simulator';

const { EndOfDay, FullTradeInformation, StartOfDay } = offsets;
const HEADER = { sendTime: 0, sequence: 8 };
const FIRST_SNAPSHOT_CHANNEL = 2 * SNAPSHOT_OFFSET;

export interface Take {
  readonly bytes: Buffer;
  readonly channel: number;
  readonly messages: number;
  /** Since the capture's first packet. */
  readonly millis: number;
  /** Where a start of day names its day, or 0. */
  readonly dayAt: number;
  /** Where each trade report's id ends. */
  readonly idsAt: readonly number[];
}

/**
 * A clean day's real-time packets, to be played any number of times as one long day. Each time round begins with the
 * morning's clear and retransmission of every book, so the books stay right.
 */
export class Tape {
  private place = 0;
  private round = 0;
  private readonly sequences = new Map<number, number>();

  private constructor(readonly takes: readonly Take[]) {}

  static async load(capture: string): Promise<Tape> {
    const takes: Take[] = [];
    const last = new Map<number, number>();
    const packet = new Packet();
    let firstMillis: number | undefined;
    await readCaptures([capture], {
      onDatagram({ bytes, start, end }) {
        packet.readHeader(bytes, start, end);
        const { channel, sequence, sendMillis } = packet;
        if (channel >= FIRST_SNAPSHOT_CHANNEL || sequence <= (last.get(channel) ?? 0) || packet.open() !== null) return;
        last.set(channel, sequence);
        const idsAt: number[] = [];
        let [messages, dayAt] = [0, 0];
        for (let frame = packet.start; frame < packet.end; frame = packet.after(frame), messages++) {
          const [template, block] = [packet.templateAt(frame), frame - start + FRAME.block];
          if (template === EndOfDay.templateId) return;
          if (packet.bytes !== bytes) continue;
          if (template === StartOfDay.templateId) dayAt = block + StartOfDay.sessionTradingDay;
          if (template === FullTradeInformation.templateId)
            idsAt.push(bytes.indexOf(0, start + block + FullTradeInformation.mifidExecutionID) - start);
        }
        const millis = sendMillis - (firstMillis ??= sendMillis);
        takes.push({ bytes: Buffer.from(bytes.subarray(start, end)), channel, messages, millis, dayAt, idsAt });
      },
    });
    return new Tape(takes);
  }

  /** The next packet, numbered on and stamped with this time. Its bytes hold until the tape comes round again. */
  next(sendMillis: number): Take {
    const take = this.takes[this.place];
    const { bytes, channel, dayAt, idsAt } = take;
    const sequence = (this.sequences.get(channel) ?? 0) + 1;
    this.sequences.set(channel, sequence);
    bytes.writeBigUInt64LE(BigInt(Math.round(sendMillis * 1000)) * 1000n, HEADER.sendTime);
    bytes.writeUInt32LE(sequence, HEADER.sequence);
    if (dayAt > 0) bytes.writeUInt16LE(Math.floor(sendMillis / MILLIS_PER_DAY), dayAt);
    // A report that came again under its old id would not be published.
    for (const at of idsAt) bytes.write(this.round.toString(36).padStart(2, '0'), at, 'latin1');
    if (++this.place === this.takes.length) [this.place, this.round] = [0, this.round + 1];
    return take;
  }
}
