import type { Envelope, TradeEvent } from '@tickbridge/events';

/** For the instruments whose decimals come from a later day's record, the decimals that their published trades had. */
export class ScaleCheck {
  private readonly published = new Map<string, Set<string>>();

  constructor(private readonly instruments: ReadonlySet<string>) {}

  learn({ instrumentId, emm, tradingDay, priceDecimals, quantityDecimals }: Envelope): void {
    if (priceDecimals === null || !this.instruments.has(instrumentId)) return;
    const book = `${tradingDay} ${instrumentId} ${emm}`;
    this.published.set(
      book,
      (this.published.get(book) ?? new Set<string>()).add(`${priceDecimals} ${quantityDecimals}`),
    );
  }

  /** UTP-MD's trades, and those that a report gives, bring their own decimals. */
  fits({ instrumentId, emm, category, priceDecimals, quantityDecimals }: TradeEvent, day: number): boolean {
    if (!instrumentId.startsWith('optiq:') || category === 'OFF_BOOK' || priceDecimals === null) return true;
    return this.published.get(`${day} ${instrumentId} ${emm}`)?.has(`${priceDecimals} ${quantityDecimals}`) ?? true;
  }
}
