import type { TradeBody } from '@tickbridge/events';

/** How an instrument's integers are read. Each part is null until standing data gives it. */
export interface Scale {
  priceDecimals: number | null;
  quantityDecimals: number | null;
  priceNotation: NonNullable<TradeBody['priceNotation']> | null;
}

/** What an event is about. Most subjects are instruments; a channel is one too. */
export interface Subject extends Readonly<Scale> {
  readonly id: string;
  /** False for an instrument past the market's limit, of which nothing may be remembered. */
  readonly isKept?: boolean;
}

export function channelSubject(channel: number): Subject {
  return { id: `channel:${channel}`, priceDecimals: null, quantityDecimals: null, priceNotation: null };
}
