import { type Clock, MILLISECOND, SECOND } from '../clock';
import { Random } from '../random';
import type { Faults, Window } from './faults';

/** Microseconds from the exchange, on lines A and B. Their jitter overlaps, so either may win. */
const LATENCY = [80, 95];
const JITTER = 40;
const REORDER_DELAY = 20 * MILLISECOND;
/** Both well beyond what any handler waits. */
const LATE_DELAY = { least: 600 * MILLISECOND, most: 3 * SECOND };
const SNAPSHOT_STALL = { least: SECOND, most: 3 * SECOND };

export interface Transmission {
  channel: number;
  sentAt: number;
  /** The packet's place in a snapshot, if it is in one. */
  snapshot: { first: boolean; last: boolean } | null;
}

export interface Delivery {
  channel: number;
  /** 0 for A, 1 for B. */
  line: number;
  /** Microseconds since 1970. */
  time: number;
  /** Shared by all copies of the packet, and never written again. */
  bytes: Buffer;
}

interface Route {
  /** When each line's last undisturbed packet arrives: those never overtake one another. */
  last: number[];
  stalledUntil: number;
  /** The snapshot under way is still to lose a packet. */
  doomed: boolean;
}

/** Lines A and B of every channel, and all that goes wrong on them. It knows no protocol. */
export class Network {
  private readonly random: Random;
  private readonly routes = new Map<number, Route>();
  private readonly heardFrom: number;
  private dayStart: number;
  private calm = false;

  constructor(
    private readonly faults: Faults,
    seed: number,
    private readonly clock: Clock,
    private readonly damage: (packet: Buffer, random: Random) => Buffer,
    private readonly deliver: (delivery: Delivery) => void,
  ) {
    this.random = new Random(seed, 'network');
    this.dayStart = clock.now;
    this.heardFrom = clock.now + faults.lateStartSeconds * SECOND;
  }

  startDay(): void {
    this.dayStart = this.clock.now;
    this.calm = false;
  }

  /** Ends the faults that come by chance, until the next day. */
  calmDown(): void {
    this.calm = true;
  }

  /** Returns when the packet's first intact copy will arrive, or null if none will. */
  send(bytes: Buffer, { channel, sentAt, snapshot }: Transmission): number | null {
    const { faults, random } = this;
    let route = this.routes.get(channel);
    if (!route) this.routes.set(channel, (route = { last: [0, 0], stalledUntil: 0, doomed: false }));
    if (snapshot && this.losesSnapshot(route, snapshot, sentAt)) return null;
    if (this.strikes(faults.lossBoth) || this.within(faults.silence, sentAt)) return null;
    const held = this.strikes(faults.late) ? random.between(LATE_DELAY.least, LATE_DELAY.most) : 0;
    let first = Infinity;
    for (let line = 0; line < LATENCY.length; line++) {
      if (this.within(line === 0 ? faults.deadA : faults.deadB, sentAt) || this.strikes(faults.loss)) continue;
      const travel = LATENCY[line] + random.between(0, JITTER) + Math.round(line * faults.lagMillis * MILLISECOND);
      route.last[line] = Math.max(route.last[line] + 1, Math.max(sentAt, route.stalledUntil) + travel);
      const time = route.last[line] + held + (this.strikes(faults.reorder) ? random.between(1, REORDER_DELAY) : 0);
      if (time < this.heardFrom) continue;
      const corrupt = this.strikes(faults.corrupt);
      const copy = corrupt ? this.damage(bytes, random) : bytes;
      this.arrive({ channel, line, time, bytes: copy });
      if (this.strikes(faults.repeat)) {
        this.arrive({ channel, line, time: time + random.between(1, REORDER_DELAY), bytes: copy });
      }
      if (!corrupt) first = Math.min(first, time);
    }
    return first === Infinity ? null : first;
  }

  /** Decides a snapshot's fate at its first packet. An outdated one is held up, with all that follows it. */
  private losesSnapshot(route: Route, part: { first: boolean; last: boolean }, sentAt: number): boolean {
    if (part.first) {
      route.doomed = this.strikes(this.faults.lostSnapshots);
      if (sentAt > route.stalledUntil && this.strikes(this.faults.outdatedSnapshots)) {
        route.stalledUntil = sentAt + this.random.between(SNAPSHOT_STALL.least, SNAPSHOT_STALL.most);
      }
    }
    if (!route.doomed || !(part.last || this.random.chance(0.4))) return false;
    route.doomed = false;
    return true;
  }

  private arrive(delivery: Delivery): void {
    this.clock.at(delivery.time, () => this.deliver(delivery));
  }

  private strikes(probability: number): boolean {
    return !this.calm && this.random.chance(probability);
  }

  private within(window: Window | null, time: number): boolean {
    if (!window) return false;
    const seconds = (time - this.dayStart) / SECOND;
    return seconds >= window.from && seconds < window.from + window.seconds;
  }
}
