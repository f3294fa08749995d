import { DepthBook, Level } from '@tickbridge/book';
import type { Listed } from '../instruments';
import type { ChannelPair } from './channel-pair';
import { Disagreement } from './disagreement';

/** How far a channel's engine has come, in milliseconds. A channel that lags or stops is judged only until then. */
export interface ChannelClock {
  readonly id: number;
  millis: number;
}

/** One main book and BBO, as one channel's events give them to a consumer. */
export class PublishedBook {
  readonly depth = new DepthBook();
  /** By side. Null while it is not known. */
  readonly quote: [Level | null, Level | null] = [null, null];
  /** Of the day so far, but for pegs and market orders, which count while they rest. */
  traits = 0;
  pegs: Set<bigint | null> | null = null;
  /** Since when its BBO has seemed to hold implied volume. */
  impliedSince = NaN;
  readonly quoteAndDepth = new Disagreement();
  /** Its depth and its BBO, each beside another channel's. */
  readonly pairs: ChannelPair[] = [];

  constructor(
    readonly instrument: Listed,
    readonly emm: number,
    readonly clock: ChannelClock,
  ) {}

  mark(trait: number, has: boolean): void {
    this.traits = has ? this.traits | trait : this.traits & ~trait;
  }

  get place(): { instrumentId: string; emm: number; channel: number } {
    return { instrumentId: this.instrument.id, emm: this.emm, channel: this.clock.id };
  }
}
