/** Plays a tape on both lines at a steady rate, in a process of its own. Prints what it `Sent`. */
import type { Socket } from 'node:dgram';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { CHANNELS } from '../days';
import { Tape } from '../tape';
import { socketTo, wallMillis } from './sockets';

export interface Sending {
  capture: string;
  seconds: number;
  /** In each second, on each line, over all channels. */
  rate: { megabits: number } | { messages: number };
  /** Sent first, at a fifth of the rate, and not counted in the rate. */
  warmSeconds?: number;
}

export interface Sent {
  packets: number;
  messages: number;
  megabitsASecond: number;
  bytesAPacket: number;
}

const PACKETS_AT_A_TIME = 64;

class Player {
  readonly sent = { packets: 0, messages: 0, bytes: 0 };
  private readonly perMilli: number;

  constructor(
    private readonly tape: Tape,
    private readonly sockets: Map<number, Socket[]>,
    private readonly rate: Sending['rate'],
  ) {
    this.perMilli = 'megabits' in rate ? rate.megabits * 125 : rate.messages / 1000;
  }

  /** Plays the tape as it comes, at a share of the rate. */
  async play(millis: number, share = 1): Promise<void> {
    for (let [start, done] = [wallMillis(), 0]; wallMillis() < start + millis;) {
      const due = this.perMilli * share * (wallMillis() - start);
      let count = 0;
      for (; count < PACKETS_AT_A_TIME && done < due; count++) done += this.send();
      await (count === PACKETS_AT_A_TIME ? setImmediate() : sleep(1));
    }
  }

  /** Returns what the packet counts for in the rate. */
  private send(): number {
    const { bytes, channel, messages } = this.tape.next(wallMillis());
    for (const socket of this.sockets.get(channel) ?? []) socket.send(bytes);
    this.sent.packets++;
    this.sent.messages += messages;
    this.sent.bytes += bytes.length;
    return 'megabits' in this.rate ? bytes.length : messages;
  }
}

async function main({ capture, seconds, rate, warmSeconds = 0 }: Sending): Promise<void> {
  const sockets = new Map(
    await Promise.all(CHANNELS.map(async ({ id, lines }) => [id, await Promise.all(lines.map(socketTo))] as const)),
  );
  const player = new Player(await Tape.load(capture), sockets, rate);
  await player.play(warmSeconds * 1000, 1 / 5);
  const [warm, start] = [{ ...player.sent }, wallMillis()];
  await player.play(seconds * 1000);
  const elapsed = wallMillis() - start;
  await sleep(100);
  const { packets, messages, bytes } = player.sent;
  const answer: Sent = {
    packets,
    messages: messages - warm.messages,
    megabitsASecond: (bytes - warm.bytes) / 125 / elapsed,
    bytesAPacket: (bytes - warm.bytes) / (packets - warm.packets),
  };
  console.log(JSON.stringify(answer));
}

void main(JSON.parse(process.argv[2]) as Sending);
