import type { Clock } from '../clock';

interface Timer {
  due: number;
  callback: () => void;
}

/** Seeded chance, and time that moves only when told to. */
export class SimulatedClock implements Clock {
  private readonly timers = new Set<Timer>();

  constructor(
    private state = 1,
    private time = 1_000_000,
  ) {}

  now(): number {
    return Math.floor(this.time);
  }

  after(millis: number, callback: () => void): () => void {
    const timer = { due: this.time + millis, callback };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  }

  random(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  }

  get pendingTimers(): number {
    return this.timers.size;
  }

  /** Moves time on with no timer any nearer, to pass a night in one step. */
  skip(millis: number): void {
    this.time += millis;
    for (const timer of this.timers) timer.due += millis;
  }

  async advance(millis: number): Promise<void> {
    for (const end = this.time + millis; ;) {
      await new Promise(setImmediate);
      let next: Timer | undefined;
      for (const timer of this.timers) if (next === undefined || timer.due < next.due) next = timer;
      if (next === undefined || next.due > end) return void (this.time = end);
      this.time = next.due;
      this.timers.delete(next);
      next.callback();
    }
  }

  /** Moves time on until the promise settles. */
  async until<T>(promise: Promise<T>): Promise<T> {
    let isSettled = false;
    const note = () => (isSettled = true);
    promise.then(note, note);
    for (const end = this.time + 600_000; !isSettled; await this.advance(10)) {
      if (this.time > end) throw new Error('Ten simulated minutes have passed in vain');
    }
    return promise;
  }
}
