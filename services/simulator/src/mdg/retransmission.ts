import { type Clock, MILLISECOND, SECOND } from '../clock';
import type { Random } from '../random';
import type { Channel } from './channel';
import type { Outgoing } from './outgoing';

const PAUSE = { least: 50 * MILLISECOND, usual: 3 * SECOND, most: 15 * SECOND };

/** A clear; a part of the book, which snapshots repeat; a side book, which they do not; or the notice of the end. */
export interface Step {
  kind: 'clear' | 'part' | 'aside' | 'end' | 'unnumbered end';
  message: Outgoing;
}

/** The sending again of one book (§3.2), at once or with pauses. */
export class Retransmission {
  private sent = 0;

  constructor(
    private readonly channel: Channel,
    private readonly steps: readonly Step[],
  ) {
    const statements = steps.flatMap(({ message }) => message.statements);
    const last = statements.findLastIndex(
      ({ book, clear, levels, orders }) => book !== 'RFC' && (clear || levels.length + orders.length > 0),
    );
    statements.forEach((statement, place) => {
      statement.retransmission = true;
      statement.halfBuilt = place < last && statement.book !== 'RFC';
    });
  }

  /** A snapshot holds what real time has said: so far, this much of the book. Null before the clear and after the end. */
  get image(): Outgoing[] | null {
    if (this.sent === 0 || this.sent === this.steps.length) return null;
    return this.steps.slice(0, this.sent).flatMap(({ kind, message }) => (kind === 'part' ? [message] : []));
  }

  /** Starts after `delay`, and makes so many pauses. Returns when it will end. */
  start(clock: Clock, delay: number, pauses: number, random: Random): number {
    const cleared = this.steps.findIndex(({ kind }) => kind !== 'clear');
    const stops = Array.from({ length: pauses }, () => random.between(cleared, this.steps.length - 1));
    let time = clock.now + delay;
    let end = time;
    for (const stop of [...stops.sort((a, b) => a - b), this.steps.length]) {
      if (time === clock.now) this.sendUntil(stop);
      else clock.at(time, () => this.sendUntil(stop));
      end = time;
      time += random.between(PAUSE.least, random.chance(0.8) ? PAUSE.usual : PAUSE.most);
    }
    return end;
  }

  /** Sends the rest now. */
  finish(): void {
    this.sendUntil(this.steps.length);
  }

  private sendUntil(stop: number): void {
    while (this.sent < stop) {
      const { kind, message } = this.steps[this.sent++];
      if (kind === 'unnumbered end') this.channel.sendUnnumbered(message);
      else this.channel.send([message], kind !== 'clear');
    }
  }
}
