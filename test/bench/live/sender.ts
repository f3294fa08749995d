/** Plays a tape on both lines at a steady rate, in a process of its own. Prints what it `Sent`. */
import type { Socket } from 'node:dgram';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { CHANNELS } from '../days';
import { type Take, Tape } from '../tape';
import { Dam } from './dam';
import { socketTo, wallMillis } from './sockets';

export interface Burst {
  atSecond: number;
  millis: number;
  times: number;
}

export interface Sending {
  capture: string;
  seconds: number;
  /** In each second, on each line, over all channels. */
  rate: { megabits: number } | { messages: number };
  /** Sent first, at a fifth of the rate, and not counted in the rate. */
  warmSeconds?: number;
  burst?: Burst;
}

export interface Sent {
  packets: number;
  messages: number;
  megabitsASecond: number;
  burstMegabitsASecond: number;
  bytesAPacket: number;
}

const PACKETS_AT_A_TIME = 64;
/** A burst is put behind its dam during this much of the steady flow. */
const LEAD_MILLIS = 4000;
const TICK_MILLIS = 0.25;
/** So that `tc` and a late timer do not leave a burst short of its rate. */
const BURST_MARGIN = 1.08;
const LINES = new Map(CHANNELS.map(({ id, lines }) => [id, lines]));

const total = (takes: Take[], of: (take: Take) => number): number => takes.reduce((sum, take) => sum + of(take), 0);
const linesOf = ({ channel }: Take): (typeof CHANNELS)[number]['lines'] => LINES.get(channel) ?? [];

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
    const end = wallMillis() + millis;
    await this.pace(share, () => (wallMillis() < end ? this.sendNow(this.next(wallMillis())) : null));
  }

  /** Plays the lead and the burst, and returns the burst's rate in Mbps. */
  async burst({ millis, times }: Burst): Promise<number> {
    const start = wallMillis();
    const lead = this.record(start, LEAD_MILLIS, 1);
    const held = this.record(start + LEAD_MILLIS, millis, times);
    const dam = await Dam.build(2 * total(held, (take) => linesOf(take).length));
    const fill = (take: Take): void => linesOf(take).forEach((line) => dam.send(take.bytes, line));
    const ticks = millis / TICK_MILLIS;
    let [played, ticked, filled] = [0, 0, 0];
    await this.pace(1, () => {
      if (played === lead.length) return null;
      for (played++; ticked < (played / lead.length) * ticks; dam.tick())
        for (ticked++; filled < (ticked / ticks) * held.length;) fill(held[filled++]);
      return this.sendNow(lead[played - 1]);
    });
    const took = await dam.open(TICK_MILLIS / BURST_MARGIN);
    return total(held, ({ bytes }) => bytes.length) / 125 / took;
  }

  /** Calls `send` whenever a packet is due, until it has none. */
  private async pace(share: number, send: () => Take | null): Promise<void> {
    for (let [start, done] = [wallMillis(), 0]; ;) {
      const due = this.perMilli * share * (wallMillis() - start);
      let count = 0;
      for (; count < PACKETS_AT_A_TIME && done < due; count++) {
        const take = send();
        if (take === null) return;
        done += this.weightOf(take);
      }
      await (count === PACKETS_AT_A_TIME ? setImmediate() : sleep(1));
    }
  }

  /** The packets of a stretch of time that is yet to come. */
  private record(from: number, millis: number, share: number): Take[] {
    const takes: Take[] = [];
    for (let elapsed = 0; elapsed < millis;) {
      const take = this.next(from + elapsed);
      takes.push({ ...take, bytes: Buffer.from(take.bytes) });
      elapsed += this.weightOf(take) / (this.perMilli * share);
    }
    return takes;
  }

  private next(sendMillis: number): Take {
    const take = this.tape.next(sendMillis);
    this.sent.packets++;
    this.sent.messages += take.messages;
    this.sent.bytes += take.bytes.length;
    return take;
  }

  private sendNow(take: Take): Take {
    for (const socket of this.sockets.get(take.channel) ?? []) socket.send(take.bytes);
    return take;
  }

  private weightOf({ bytes, messages }: Take): number {
    return 'megabits' in this.rate ? bytes.length : messages;
  }
}

async function main({ capture, seconds, rate, warmSeconds = 0, burst }: Sending): Promise<void> {
  const sockets = new Map(
    await Promise.all(CHANNELS.map(async ({ id, lines }) => [id, await Promise.all(lines.map(socketTo))] as const)),
  );
  const player = new Player(await Tape.load(capture), sockets, rate);
  await player.play(warmSeconds * 1000, 1 / 5);
  const [warm, start] = [{ ...player.sent }, wallMillis()];
  if (burst) await player.play(burst.atSecond * 1000 - LEAD_MILLIS);
  const burstMegabitsASecond = burst ? await player.burst(burst) : 0;
  await player.play(start + seconds * 1000 - wallMillis());
  const elapsed = wallMillis() - start;
  await sleep(100);
  if (burst) await Dam.remove();
  const { packets, messages, bytes } = player.sent;
  const answer: Sent = {
    packets,
    messages: messages - warm.messages,
    megabitsASecond: (bytes - warm.bytes) / 125 / elapsed,
    burstMegabitsASecond,
    bytesAPacket: (bytes - warm.bytes) / (packets - warm.packets),
  };
  console.log(JSON.stringify(answer));
}

void main(JSON.parse(process.argv[2]) as Sending);
