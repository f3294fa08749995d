import { EventKey, type StatusBody } from '@tickbridge/events';
import type { Listing } from './listing';
import type { ChannelBooks } from './channel-books';
import { Restated } from './stamp';
import type { Scale, Subject } from './subject';

/** Most instruments have no listing, so they share this. */
const NONE: readonly never[] = [];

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

  get isOfToday(): boolean {
    return this.tradingDay === this.channel.tradingDay;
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
  listings: readonly Listing[] = NONE;
  /** The latest status in each EMM. */
  statuses: readonly KeptStatus[] = NONE;
  /** The last trading day with an event of it other than a status, which its contract may have given it. */
  usedDay = -1;
  /** Whether its standing data is known. */
  isDefined = false;
  isKept = true;

  statusIn(emm: number): KeptStatus | undefined {
    return this.statuses.find((status) => status.emm === emm);
  }

  /** Reads what an event needs of it, as `Rungs.prefetch` does. */
  prefetch(): number {
    return this.size | (this.quantityDecimals ?? 0);
  }
}
