import type { LineStatus } from './feed-handler';

/** A capture may hold one channel at many destinations; those past this many count as the last line. */
export const MAX_LINES = 8;

interface Line extends LineStatus {
  address: number;
  port: number;
  heardMillis: number;
}

/** Which of a channel's lines are alive. */
export class Lines {
  private readonly lines: Line[] = [];

  constructor(
    destinations: readonly { address: number; port: number }[],
    private readonly silenceMillis: number,
    private readonly onChange: (name: string, up: boolean) => void,
  ) {
    for (const { address, port } of destinations) this.add(address, port);
  }

  /** The number of the line at a destination; -1 if there is none. */
  numberOf(address: number, port: number): number {
    const lines = this.lines;
    for (let number = 0; number < lines.length; number++) {
      if (lines[number].address === address && lines[number].port === port) return number;
    }
    return -1;
  }

  /** Returns the new line's number. */
  add(address: number, port: number): number {
    const { lines } = this;
    const name = String.fromCharCode('A'.charCodeAt(0) + lines.length);
    if (lines.length < MAX_LINES) lines.push({ name, address, port, up: false, packets: 0, wins: 0, heardMillis: 0 });
    return lines.length - 1;
  }

  heard(number: number, won: boolean, now: number): void {
    const line = this.lines[Math.min(number, this.lines.length - 1)];
    line.packets++;
    if (won) line.wins++;
    line.heardMillis = now;
    if (!line.up) this.change(line, true);
  }

  /** After the end of day a line falls silent without being down. */
  advance(now: number, closed: boolean): void {
    for (const line of this.lines) {
      if (!line.up || now - line.heardMillis <= this.silenceMillis) continue;
      if (closed) line.up = false;
      else this.change(line, false);
    }
  }

  status(): LineStatus[] {
    return this.lines.map(({ name, up, packets, wins }) => ({ name, up, packets, wins }));
  }

  private change(line: Line, up: boolean): void {
    line.up = up;
    this.onChange(line.name, up);
  }
}
