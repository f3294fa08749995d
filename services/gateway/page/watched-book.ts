import type { Book, Instrument, Level, Problem, Quote, Status, StreamMessage, Trade } from '../src/api/shapes';
import { PriceFormat } from './format';

const KEPT_TRADES = 2000;
/** The quote is polled, so for this long a trade on the stream may be newer. */
const QUOTE_LAG_MILLIS = 2000;

export type Fate = 'stands' | 'cancelled' | 'perhaps cancelled';

/** What the page knows of the book that it shows. */
export class WatchedBook {
  instrument: Instrument | null = null;
  emms: number[] = [];
  book: Book | null = null;
  status: Status | null = null;
  /** The oldest first. It is replaced, never changed. */
  trades: Trade[] = [];
  missedTrades = 0;
  quote: Quote | null = null;
  /** Why the book may have moved on without us. Only an image clears it. */
  doubt: string | null = null;
  /** Why there is no book to show, as for an index; empty until that is known. It is no cause for alarm. */
  absence: string | null = null;
  readonly prices = new PriceFormat();
  private cancels: { at: number; cancel: Trade }[] = [];
  private tradedAt = -Infinity;

  constructor(
    /** Until it is subscribed, this may be a name. */
    public instrumentId: string,
    public emm: number | undefined,
  ) {}

  apply(message: StreamMessage): void {
    const { book } = this;
    switch (message.type) {
      case 'subscribed':
        ({ instrumentId: this.instrumentId, instrument: this.instrument, emms: this.emms, emm: this.emm } = message);
        break;
      case 'image':
        this.doubt = this.absence = null;
        this.show(message.book);
        break;
      case 'update': {
        if (book === null) break;
        const { marketSequence, eventTime } = message;
        const [bids, asks] = [merged(book.bids, message.bids, -1), merged(book.asks, message.asks, 1)];
        this.show({ ...book, marketSequence, eventTime, bids, asks });
        break;
      }
      case 'trades':
        this.trades = [...(message.replace ? [] : this.trades), ...message.trades].slice(-KEPT_TRADES);
        this.missedTrades = (message.replace ? 0 : this.missedTrades) + message.missed;
        this.cancels = this.trades.flatMap((cancel, at) => (cancel.action === 'CANCEL' ? { at, cancel } : []));
        if (!message.replace) this.tradedAt = Date.now();
        for (const { price, priceDecimals } of message.trades) this.prices.learn(price, priceDecimals);
        break;
      case 'status':
        this.status = message.status;
        break;
      case 'error':
        this.absence = book === null && isAbsence(message) ? (this.absence ?? '') : null;
        this.doubt = this.absence === null ? message.message : null;
    }
  }

  /** Most cancellations name no trade and give only a price and a quantity, which any earlier trade may have had. */
  fateOf(at: number): Fate {
    const { tradeId, price, quantity } = this.trades[at];
    const cancels = this.cancels.filter((each) => each.at >= at).map(({ cancel }) => cancel);
    if (cancels.some(({ originalTradeId }) => originalTradeId === tradeId)) return 'cancelled';
    const mayCancel = (cancel: Trade): boolean =>
      cancel.originalTradeId === null && cancel.price === price && cancel.quantity === quantity;
    return cancels.some(mayCancel) ? 'perhaps cancelled' : 'stands';
  }

  /** The trades in the order book that surely stand, in order of time. A correction comes long after its trade. */
  standingTrades(): Trade[] {
    return this.trades
      .filter(
        ({ action, category, price, correction }, at) =>
          action === 'NEW' &&
          category === 'LIT' &&
          price !== null &&
          correction === null &&
          this.fateOf(at) === 'stands',
      )
      .sort((a, b) => Number(BigInt(a.eventTime) - BigInt(b.eventTime)));
  }

  /** Null if it is of an earlier day than the book. */
  get todaysQuote(): Quote | null {
    const { quote, book } = this;
    return quote !== null && quote.tradingDay >= (book?.tradingDay ?? '') ? quote : null;
  }

  /** The quote knows of trades that were lost, and of which were cancelled. */
  last(): Pick<Trade, 'price' | 'priceDecimals'> | undefined {
    const quote = this.todaysQuote;
    const quoted = quote?.last ? { price: quote.last, priceDecimals: quote.priceDecimals } : undefined;
    const isBehind = quote?.state !== 'LIVE' || Date.now() - this.tradedAt < QUOTE_LAG_MILLIS;
    return isBehind ? (this.standingTrades().at(-1) ?? quoted) : (quoted ?? this.standingTrades().at(-1));
  }

  private show(book: Book): void {
    this.book = book;
    for (const { price } of [...book.bids, ...book.asks]) this.prices.learn(price, book.priceDecimals);
  }
}

/** The page's own requests are sound, so only the address can make a bad one. */
function isAbsence({ code }: Problem): boolean {
  return code === 'not_found' || code === 'bad_request' || code === 'ambiguous';
}

/** `direction` is the sign of the step from a better price to a worse. */
function merged(levels: Level[], changes: Level[], direction: 1 | -1): Level[] {
  const byPrice = new Map([...levels, ...changes].map((level) => [level.price, level]));
  return [...byPrice.values()]
    .filter(({ quantity }) => quantity !== '0')
    .sort((a, b) => {
      if (a.price === null || b.price === null) return a.price === null ? -1 : 1;
      return BigInt(a.price) > BigInt(b.price) ? direction : -direction;
    });
}
