import { LatestValues } from '@tickbridge/market';
import type { MessageContext } from '../mapping/message-context';

/** Keeps statuses, prices and the like from going back in time where a snapshot and real time both give them. */
export class Freshness {
  /** The same for the packets that come after their loss. */
  readonly latest = new LatestValues();
  /** What real time has given since a loss: a snapshot has nothing newer of these. */
  private heard: Set<string> | null = null;
  /** The same for the audit before, whose queue this one has kept. */
  private heardEarlier: Set<string> | null = null;
  /** What a snapshot gave while real time had not yet caught up with it. */
  private restated: Set<string> | null = null;

  /** Whether `admits` needs to be asked of real time at all. */
  get active(): boolean {
    return this.heard !== null || this.restated !== null;
  }

  lost(keepsQueue = false): void {
    this.heardEarlier = keepsQueue ? this.heard : null;
    this.heard = new Set();
  }

  recovered(): void {
    this.heard = this.heardEarlier = null;
  }

  caughtUp(): void {
    this.restated = null;
  }

  admits(source: MessageContext['source'], key: string): boolean {
    if (source !== 'snapshot') {
      this.heard?.add(key);
      return this.restated?.has(key) !== true;
    }
    if (this.heard?.has(key) || this.heardEarlier?.has(key)) return false;
    (this.restated ??= new Set()).add(key);
    return true;
  }
}
