import type { LineAddress, LineStatus } from './feed-handler';

/** A capture may hold one channel at many destinations; those past this many count as the last line. */
export const MAX_LINES = 8;
/** Loss is measured over periods of at least this time and this many packets. */
const PERIOD = { millis: 4000, packets: 20 };
/** A line that misses this share of a period's packets, and at least this many, is losing. */
const LOSING = { share: 0.01, packets: 3 };
/** A loss is over after this many good periods, so that a borderline one keeps its time. */
const GOOD_PERIODS = 3;

export interface LineLoss {
  percent: number;
  /** In milliseconds since 1970. */
  since: number;
}

interface Line extends LineStatus, LineAddress {
  heardMillis: number;
  /**
   * The fewest packets by which it was short of all lines together, in this period and the last. A slow line catches up
   * and a lossy one does not, so only a loss raises this.
   */
  shortfall: number;
  lastShortfall: number;
  loss: LineLoss | null;
  goodPeriods: number;
}

/** Which of a channel's lines are alive, and which lose packets that another brings. */
export class Lines {
  private readonly lines: Line[] = [];
  private wins = 0;
  private period = { startMillis: NaN, startWins: 0, lastStartMillis: NaN, lastPackets: 0 };
  /** The time of day less the timers' time. They part when the clock is set back. */
  private offsetMillis = 0;
  private excusedMillis = -Infinity;

  constructor(
    destinations: readonly LineAddress[],
    private readonly silenceMillis: number,
    private readonly onChange: (name: string, up: boolean) => void,
  ) {
    for (const { address, port } of destinations) this.add(address, port);
  }

  /** When any line last brought a packet, in milliseconds since 1970. -Infinity if none has. */
  get lastHeard(): number {
    return Math.floor(Math.max(...this.lines.map(({ heardMillis }) => heardMillis)) + this.offsetMillis);
  }

  addressOf(number: number): LineAddress {
    return this.lines[number];
  }

  lossOf(number: number): LineLoss | null {
    return this.lines[number].loss;
  }

  /** Returns the new line's number. */
  add(address: number, port: number): number {
    const { lines } = this;
    if (lines.length < MAX_LINES) {
      const name = String.fromCharCode('A'.charCodeAt(0) + lines.length);
      const counts = { packets: 0, wins: 0, shortfall: Infinity, lastShortfall: Infinity, goodPeriods: 0 };
      lines.push({ name, address, port, up: false, since: 0, heardMillis: -Infinity, loss: null, ...counts });
    }
    return lines.length - 1;
  }

  heard(number: number, won: boolean, now: number): void {
    const line = this.lines[Math.min(number, this.lines.length - 1)];
    line.packets++;
    if (won) {
      line.wins++;
      this.wins++;
    }
    line.heardMillis = now;
    if (line.up) return;
    this.set(line, true);
    this.onChange(line.name, true);
  }

  /** We were not listening until now, so each line's silence counts from here. */
  excuse(now: number): void {
    this.excusedMillis = now;
  }

  /** After the end of day a line falls silent without being down. */
  advance(now: number, wallMillis: number, closed: boolean): void {
    this.offsetMillis = wallMillis - now;
    for (const line of this.lines) {
      line.since ||= wallMillis;
      if (!line.up) continue;
      line.shortfall = Math.min(line.shortfall, this.wins - line.packets);
      if (now - Math.max(line.heardMillis, this.excusedMillis) <= this.silenceMillis) continue;
      this.set(line, false);
      if (!closed) this.onChange(line.name, false);
    }
    const { period } = this;
    period.startMillis ||= now;
    if (now - period.startMillis >= PERIOD.millis && this.wins - period.startWins >= PERIOD.packets)
      this.endPeriod(now);
  }

  status(): LineStatus[] {
    return this.lines.map(({ name, up, since, packets, wins }) => ({ name, up, since, packets, wins }));
  }

  private set(line: Line, up: boolean): void {
    line.up = up;
    line.since = Math.round(line.heardMillis + this.offsetMillis);
    line.shortfall = line.lastShortfall = Infinity;
    line.loss = null;
  }

  private endPeriod(now: number): void {
    const { startMillis, startWins, lastStartMillis, lastPackets } = this.period;
    for (const line of this.lines) {
      // A period's least shortfall is that at its start, so this is what the period before it lost.
      const lost = line.shortfall - line.lastShortfall;
      // A line that has just died is about to be called down.
      const isHeard = line.up && line.heardMillis > startMillis;
      if (isHeard && lost >= Math.max(LOSING.packets, lastPackets * LOSING.share)) {
        const since = line.loss?.since ?? Math.round(lastStartMillis + this.offsetMillis);
        line.loss = { percent: Math.min(100, Math.round((100 * lost) / lastPackets)), since };
        line.goodPeriods = 0;
      } else if (++line.goodPeriods >= GOOD_PERIODS) {
        line.loss = null;
      }
      line.lastShortfall = line.shortfall;
      line.shortfall = Infinity;
    }
    this.period = {
      startMillis: now,
      startWins: this.wins,
      lastStartMillis: startMillis,
      lastPackets: this.wins - startWins,
    };
  }
}
