import { EventKey, type StatusBody } from '@tickbridge/events';
import type { Listing } from './listing';
import type { ChannelBooks } from './channel-books';
import { Restated } from './stamp';
import type { Scale, Subject } from './subject';

export class KeptStatus extends Restated {
  override changed = true;
  /** How many losses its channel had had when it was heard. */
  private readonly losses: number;

  constructor(
    readonly channel: ChannelBooks,
    readonly instrument: Instrument,
    readonly emm: number,
    readonly tradingDay: number,
    readonly epoch: number,
    readonly body: StatusBody,
  ) {
    super();
    this.losses = channel.losses;
  }

  /** Whether nothing has been lost since it was heard, or a snapshot has since left it standing. */
  get trusted(): boolean {
    return Math.max(this.losses, this.channel.lossesMended) === this.channel.losses;
  }
}

/** What all channels share of one instrument. */
export class Instrument extends EventKey implements Subject {
  priceDecimals: Scale['priceDecimals'] = null;
  quantityDecimals: Scale['quantityDecimals'] = null;
  priceNotation: Scale['priceNotation'] = null;
  /** One for each channel and EMM on which it has been heard. */
  listings: Listing[] = [];
  /** The latest status, by EMM. */
  statuses: Map<number, KeptStatus> | null = null;

  /** Reads what an event needs of it, as `Rungs.prefetch` does. */
  prefetch(): number {
    return this.size | (this.quantityDecimals ?? 0);
  }
}
