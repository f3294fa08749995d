import type { StatusBody } from '@tickbridge/events';
import type { Listing } from './listing';
import type { ChannelBooks } from './channel-books';
import type { Restatement, Stamp } from './stamp';
import type { Scale, Subject } from './subject';

export interface KeptStatus {
  readonly channel: ChannelBooks;
  readonly tradingDay: number;
  readonly epoch: number;
  readonly body: StatusBody;
  readonly stamp: Stamp;
  readonly restatement: Restatement;
}

/** What all channels share of one instrument. */
export class Instrument implements Subject {
  priceDecimals: Scale['priceDecimals'] = null;
  quantityDecimals: Scale['quantityDecimals'] = null;
  priceNotation: Scale['priceNotation'] = null;
  /** One for each channel and EMM on which it has been heard. */
  listings: Listing[] = [];
  /** The latest status, by EMM. */
  statuses: Map<number, KeptStatus> | null = null;

  constructor(readonly id: string) {}
}
