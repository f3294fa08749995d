/** Plays a tape on both lines at a steady rate, in a process of its own. Prints what it `Sent`. */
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
  burst?: { atSecond: number; millis: number; times: number };
}

export interface Sent {
  packets: number;
  messages: number;
  megabitsASecond: number;
  burstMegabitsASecond: number;
  bytesAPacket: number;
}

const PACKETS_AT_A_TIME = 64;

async function main({ capture, seconds, rate, warmSeconds = 0, burst }: Sending): Promise<void> {
  const tape = await Tape.load(capture);
  const sockets = new Map(
    await Promise.all(CHANNELS.map(async ({ id, lines }) => [id, await Promise.all(lines.map(socketTo))] as const)),
  );
  const perMilli = 'megabits' in rate ? rate.megabits * 125 : rate.messages / 1000;
  const { atSecond = seconds, millis: burstMillis = 0, times = 1 } = burst ?? {};
  const inBurst = (elapsed: number): number => Math.min(Math.max(elapsed - atSecond * 1000, 0), burstMillis);
  const sent = { packets: 0, messages: 0, bytes: 0, burstBytes: 0 };
  let elapsed = 0;
  const play = async (millis: number, dueAt: (elapsed: number) => number): Promise<void> => {
    sent.messages = sent.bytes = sent.burstBytes = 0;
    const start = wallMillis();
    for (elapsed = 0; elapsed < millis; elapsed = wallMillis() - start) {
      const due = perMilli * dueAt(elapsed);
      let count = 0;
      for (; count < PACKETS_AT_A_TIME && ('megabits' in rate ? sent.bytes : sent.messages) < due; count++) {
        const { bytes, channel, messages } = tape.next(wallMillis());
        for (const socket of sockets.get(channel) ?? []) socket.send(bytes);
        sent.packets++;
        sent.messages += messages;
        sent.bytes += bytes.length;
        if (inBurst(elapsed) > 0 && inBurst(elapsed) < burstMillis) sent.burstBytes += bytes.length;
      }
      await (count === PACKETS_AT_A_TIME ? setImmediate() : sleep(1));
    }
  };
  await play(warmSeconds * 1000, (millis) => millis / 5);
  const warmPackets = sent.packets;
  await play(seconds * 1000, (millis) => millis + (times - 1) * inBurst(millis));
  await sleep(100);
  const answer: Sent = {
    packets: sent.packets,
    messages: sent.messages,
    megabitsASecond: sent.bytes / 125 / elapsed,
    burstMegabitsASecond: burst ? sent.burstBytes / 125 / burstMillis : 0,
    bytesAPacket: sent.bytes / (sent.packets - warmPackets),
  };
  console.log(JSON.stringify(answer));
}

void main(JSON.parse(process.argv[2]) as Sending);
