/** Simulated time is microseconds since 1970 UTC, which a double holds exactly. */
export const MILLISECOND = 1000;
export const SECOND = 1_000_000;
export const DAY = 86_400 * SECOND;

interface Task {
  time: number;
  order: number;
  run: () => void;
}

const precedes = (a: Task, b: Task): boolean => a.time < b.time || (a.time === b.time && a.order < b.order);

/** Simulated time, and what is to happen in it: a binary heap, first come first served at one time. */
export class Clock {
  private readonly tasks: Task[] = [];
  private scheduled = 0;
  private lastStamp = 0n;

  constructor(public now: number) {}

  /** When the next task is due. Infinity if there is none. */
  get next(): number {
    return this.tasks.length > 0 ? this.tasks[0].time : Infinity;
  }

  /** Now, in nanoseconds. Stamps rise strictly, so those of one instant differ by 1, which a double cannot tell. */
  stamp(): bigint {
    const time = BigInt(this.now) * 1000n + BigInt(this.now % 997);
    this.lastStamp = time > this.lastStamp ? time : this.lastStamp + 1n;
    return this.lastStamp;
  }

  /** Lets time pass for something that comes from outside, but never past a task. */
  idleUntil(time: number): void {
    this.now = Math.max(this.now, Math.min(Math.floor(time), this.next));
  }

  after(micros: number, run: () => void): void {
    this.at(this.now + micros, run);
  }

  at(time: number, run: () => void): void {
    const task = { time: Math.max(this.now, Math.round(time)), order: this.scheduled++, run };
    let place = this.tasks.length;
    while (place > 0 && precedes(task, this.tasks[(place - 1) >> 1])) {
      this.tasks[place] = this.tasks[(place - 1) >> 1];
      place = (place - 1) >> 1;
    }
    this.tasks[place] = task;
  }

  /** Runs the next task. Returns false if there is none. */
  step(): boolean {
    const { tasks } = this;
    const first = tasks[0];
    const last = tasks.pop();
    if (last === undefined) return false;
    if (tasks.length > 0) {
      let place = 0;
      for (let child = 1; child < tasks.length; child = 2 * place + 1) {
        if (child + 1 < tasks.length && precedes(tasks[child + 1], tasks[child])) child++;
        if (!precedes(tasks[child], last)) break;
        tasks[place] = tasks[child];
        place = child;
      }
      tasks[place] = last;
    }
    this.now = first.time;
    first.run();
    return true;
  }
}
