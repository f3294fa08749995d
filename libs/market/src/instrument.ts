import { EventKey, type StatusBody } from '@tickbridge/events';
import type { Listing } from './listing';
import type { ChannelBooks } from './channel-books';
import { Restated } from './stamp';
import type { Scale, Subject } from './subject';

export class KeptStatus extends Restated {
  override changed = true;

  constructor(
    readonly channel: ChannelBooks,
    readonly tradingDay: number,
    readonly epoch: number,
    readonly body: StatusBody,
  ) {
    super();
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
