import { constants, getPriority, setPriority } from 'node:os';

/** Between two ticks. In 20 ms, it is twice what two full 100 Mbps lines bring. */
export const BURST_DATAGRAMS = 1000;

export interface Priority {
  get(): number;
  set(priority: number): void;
}

/** Only on Linux has a thread a priority of its own. */
const OWN_THREAD: Priority | null = process.platform === 'linux' ? { get: getPriority, set: setPriority } : null;

/**
 * Raises the receive thread's priority during a burst: where cores are shared, all else can wait, but a full socket
 * cannot. If it stayed raised, it would take the decoding thread's part of their control group's share.
 */
export class BurstPriority {
  private count = 0;
  /** What to go back to; null while it is not raised. */
  private usual: number | null = null;

  constructor(private priority = OWN_THREAD) {}

  heard(): void {
    if (++this.count !== BURST_DATAGRAMS || this.usual !== null || this.priority === null) return;
    try {
      const usual = this.priority.get();
      this.priority.set(Math.min(usual, constants.priority.PRIORITY_HIGH));
      this.usual = usual;
    } catch {
      // It takes CAP_SYS_NICE, and with a core of its own the thread does as well without.
      this.priority = null;
    }
  }

  tick(): void {
    if (this.usual !== null && this.count < BURST_DATAGRAMS) {
      this.priority?.set(this.usual);
      this.usual = null;
    }
    this.count = 0;
  }
}
