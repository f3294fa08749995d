import type { Quote } from '@tickbridge/client';
import { instrumentIdOf, type MarketEvent, type Simulation, type Trade } from '@tickbridge/simulator';

export const figuresOf = ({ open, high, low, volume }: Pick<Quote, 'open' | 'high' | 'low' | 'volume'>) =>
  `${open} ${high} ${low} ${volume ?? 0n}`;

/** Each book's day, worked out from the engine's trades alone, and not from the statistics that it sends. */
export class TrueQuotes {
  cancellations = 0;
  private readonly trades = new Map<string, Trade[]>();
  private readonly references = new Map<string, bigint>();
  private readonly past = new Set<string>();

  constructor(private readonly simulation: Simulation) {
    simulation.listeners.onMarketEvent = (event) => this.hear(event);
  }

  /** Whether the book has had these figures at any time. */
  hasHad(quote: Quote): boolean {
    return quote.open === null || this.past.has(`${quote.instrumentId} ${figuresOf(quote)}`);
  }

  /** The trade that stands last, and the figures, as they are now. */
  of(instrumentId: string) {
    const trades = this.trades.get(instrumentId) ?? [];
    const prices = trades.map(({ price }) => price).sort((a, b) => Number(a - b));
    const [open, high, low] = [trades.at(0)?.price ?? null, prices.at(-1) ?? null, prices.at(0) ?? null];
    const volume = trades.reduce((sum, { quantity }) => sum + quantity, 0n);
    return { open, high, low, volume, last: trades.at(-1), referencePrice: this.references.get(instrumentId) ?? null };
  }

  /** What is wrong with the quote of a day that has closed. */
  faultsOfClosed(quote: Quote | null, instrumentId: string): string[] {
    const truth = this.of(instrumentId);
    const { last, referencePrice } = truth;
    const closing = referencePrice === null ? null : (last?.price ?? referencePrice);
    const [found, expected] = [
      quote && [
        quote.state,
        quote.phase,
        figuresOf(quote),
        quote.last,
        quote.referencePrice,
        quote.close ?? quote.settlement,
      ],
      ['LIVE', 'CLOSED', figuresOf(truth), last?.price ?? null, referencePrice, closing],
    ];
    if (quote?.lastTime != null) {
      found.push(quote.lastQuantity, quote.lastTime);
      expected.push(last?.quantity, last?.time);
    }
    return `${found}` === `${expected}` ? [] : [`${instrumentId}: ${found} should be ${expected}`];
  }

  private hear(event: MarketEvent) {
    if (event.kind === 'start') this.trades.clear();
    if (event.kind === 'books') {
      const outrights = this.simulation.listings.filter(({ instrument }) => !instrument.legs);
      for (const { instrument, previousClose } of outrights)
        this.references.set(instrumentIdOf(instrument), previousClose);
    }
    const trades = event.kind === 'book' ? event.trades : event.kind === 'trade' ? [event.trade] : [];
    for (const trade of trades.filter(({ type }) => type === 'CONTINUOUS' || type === 'AUCTION')) {
      const id = instrumentIdOf(trade.instrument);
      const others = (this.trades.get(id) ?? []).filter((each) => each.id !== trade.id);
      this.trades.set(id, trade.action === 'NEW' ? [...others, trade] : others);
      if (trade.action === 'CANCEL') this.cancellations++;
      this.past.add(`${id} ${figuresOf(this.of(id))}`);
    }
  }
}
