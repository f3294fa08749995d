import type { CrossOrder, NewWholesaleOrder, Quotes } from '@tickbridge/optiq-oeg';
import type { Listing } from '../market/listing';
import { type Side, SIDES } from '../market/order-book';
import { BOTH_SIDES, CENTRAL_BOOK, EMM, ERROR } from './codes';
import type { OrderIdentity, Turn } from './member-order';
import { MAX_LIVE_ORDERS, type MemberOrders } from './member-orders';
import type { Request } from './message-checks';
import { faultOfAmounts } from './order-rules';

const ACK = { priceInput: 10, requestForQuote: 11, impliedExecution: 21, cross: 22 };
/** By `lPActionCode`. */
const COMMAND_ACKS = [null, 7, 8, 9, 12, 13];
const REVISION = { new: 0, replaced: 1, cancelled: 2 };
const MAX_DERIVATIVE_QUOTES = 30;

type Sender = Pick<Quotes, 'firmID' | 'clientOrderID' | 'executionWithinFirmShortCode'>;
type SideAck = [orderId: bigint | null, revision: number | null, errorCode: number | null];

/**
 * The requests that are not about one order in the central book. Quotes and crosses trade. The simulated market has no
 * funds, warrants or counterparties off the book, so the rest are acknowledged and go no further.
 */
export class FacilityDesk {
  /** Firm, short code and contract. */
  private readonly signedIn = new Set<string>();
  private lastTransaction = 0;

  constructor(
    private readonly orders: MemberOrders,
    private readonly listings: ReadonlyMap<number | null, Listing>,
  ) {}

  startDay(): void {
    this.signedIn.clear();
  }

  /** Returns an error code, or null once it has answered. */
  carryOut({ name, fields }: Request, turn: Turn): number | null {
    const { orders } = this;
    const { session } = turn;
    if (name === 'Quotes') return this.quote(fields, turn);
    const symbol = 'contractSymbolIndex' in fields ? fields.contractSymbolIndex : fields.symbolIndex;
    const isOnContract = 'contractSymbolIndex' in fields || name === 'MMSignIn' || name === 'MMProtectionRequest';
    const listing = isOnContract
      ? [...this.listings.values()].find(({ instrument }) => instrument.contract?.symbol === symbol)
      : this.listings.get(symbol);
    if (listing === undefined) return ERROR.unknownInstrument;
    const answer = orders.answer(turn);
    switch (name) {
      case 'CrossOrder':
        return this.cross(fields, listing, turn);
      case 'NewWholesaleOrder':
        return this.tradeWholesale(fields, turn);
      case 'QuoteRequest':
        session.send('Ack', { ...fields, ...answer, ackType: ACK.requestForQuote, orderID: orders.nextId() });
        break;
      case 'PriceInput':
        session.send('Ack', { ...fields, ...answer, ackType: ACK.priceInput, orderPx: fields.price });
        break;
      case 'LiquidityProviderCommand':
        session.send('Ack', { ...fields, ...answer, ackType: COMMAND_ACKS[fields.lPActionCode ?? 0] });
        break;
      case 'RequestForImpliedExecution':
        // §5.4.35.1: only for one who has an order in the strategy's book.
        if (!listing.instrument.legs || orders.live.get(fields.orderID ?? 0n)?.listing !== listing)
          return ERROR.unknownOrder;
        session.send('Ack', { ...fields, ...answer, ackType: ACK.impliedExecution });
        break;
      case 'MMSignIn':
        this.signedIn.add(makerOf(fields, listing));
        session.send('MMSignInAck', { ...fields, ...answer });
        break;
      case 'MMProtectionRequest':
        if (!this.signedIn.has(makerOf(fields, listing))) return ERROR.notSignedIn;
        session.send('MMProtectionAck', {
          ...fields,
          ...answer,
          mMPExecutionType: 1 << 1,
          MMPSection2: fields.MMPSection,
        });
        break;
      case 'SecurityDefinitionRequest': {
        // §5.4.28.1: a strategy that exists is answered with its index. No other can be made here.
        const wanted = fields.StrategyLegs.map((leg) => `${leg.legSymbolIndex} ${leg.legSide}`).join();
        const [symbolIndex] =
          [...this.listings].find(
            ([, { instrument }]) => instrument.legs?.map((leg, at) => `${leg.symbol} ${at + 1}`).join() === wanted,
          ) ?? [];
        if (symbolIndex === undefined) return ERROR.unsupportedTerms;
        session.send('SecurityDefinitionAck', { ...fields, ...answer, symbolIndex });
        break;
      }
      case 'WaveForLiquidity':
        session.send('WaveForLiquidityNotification', {
          ...fields,
          ...answer,
          iOIType: 1,
          exchangeIOIID: orders.nextId(),
        });
        break;
      case 'DeclarationEntry':
        session.send('DeclarationEntryAck', { ...fields, declarationID: orders.nextId() });
        break;
      case 'DeclarationCancelAndRefusal':
        session.send('DeclarationNotice', { ...fields, declarationStatus: fields.actionType === 2 ? 3 : 5 });
        break;
      case 'FundPriceInput':
        session.send('FundPriceInputAck', fields);
    }
    return null;
  }

  /** §5.4.7.1 and 5.4.8.1. Shares stand in for warrants. The Ack goes first, and then the books change. */
  private quote(quotes: Quotes, turn: Turn): number | null {
    const { QuotesRep } = quotes;
    const isDerivative = QuotesRep.some(({ symbolIndex }) => this.listings.get(symbolIndex)?.instrument.contract);
    if (isDerivative && (QuotesRep.length > MAX_DERIVATIVE_QUOTES || quotes.ClearingDataset.length > 0))
      return ERROR.inconsistent;
    const afterwards: (() => void)[] = [];
    const QuoteAcks = QuotesRep.map(({ symbolIndex, eMM, bidPx, bidSize, offerPx, offerSize }, at) => {
      const listing = eMM === CENTRAL_BOOK ? this.listings.get(symbolIndex) : undefined;
      const ofSide = (side: Side, price: bigint | null, quantity: bigint | null): SideAck => {
        if (listing === undefined) return [null, null, ERROR.unknownInstrument];
        if (QuotesRep.findLastIndex((each) => each.symbolIndex === symbolIndex) !== at)
          return [null, null, ERROR.repeatedQuote];
        if (quotes.accountType !== 6 && quotes.accountType !== 8) return [null, null, ERROR.unsupportedTerms];
        if (listing.instrument.contract && !this.signedIn.has(makerOf(quotes, listing)))
          return [null, null, ERROR.notSignedIn];
        if (quantity === null) return [null, null, null];
        const isCrossed = bidSize && offerSize && (bidPx ?? 0n) >= (offerPx ?? 0n);
        if (quantity > 0n && (price === null || isCrossed)) return [null, null, ERROR.price];
        return this.quoteSide(
          { ...identityOf(quotes, listing), isQuote: true },
          { side, price, quantity },
          turn,
          afterwards,
        );
      };
      const [bidOrderID, buyRevisionFlag, bidErrorCode] = ofSide('BID', bidPx, bidSize);
      const [offerOrderID, sellRevisionFlag, offerErrorCode] = ofSide('ASK', offerPx, offerSize);
      return {
        symbolIndex,
        eMM,
        bidOrderID,
        buyRevisionFlag,
        bidErrorCode,
        offerOrderID,
        sellRevisionFlag,
        offerErrorCode,
      };
    });
    turn.session.send('QuoteAck', { ...quotes, ...this.orders.answer(turn), QuoteAcks });
    for (const change of afterwards) change();
    return null;
  }

  private quoteSide(
    maker: OrderIdentity,
    terms: { side: Side; price: bigint | null; quantity: bigint },
    turn: Turn,
    afterwards: (() => void)[],
  ): SideAck {
    const { orders } = this;
    const [old] = orders.select(
      ({ isQuote, firm, trader, listing, resting }) =>
        isQuote &&
        firm === maker.firm &&
        trader === maker.trader &&
        listing === maker.listing &&
        resting.side === terms.side,
    );
    const isFull = old === undefined && orders.live.size >= MAX_LIVE_ORDERS;
    const fault = isFull ? ERROR.full : faultOfAmounts(maker.listing.instrument, terms.price, terms.quantity);
    if (terms.quantity > 0n && fault !== null) return [null, null, fault];
    // The old side leaves at once, so that a quote that moves does not trade with itself.
    if (old !== undefined) orders.remove(old, turn.time);
    if (terms.quantity === 0n) return [old?.orderId ?? null, REVISION.cancelled, null];
    const order = orders.create({ ...maker, orderId: old?.orderId ?? orders.nextId() }, terms, turn);
    afterwards.push(() => orders.place(order));
    return [order.orderId, old === undefined ? REVISION.new : REVISION.replaced, null];
  }

  /** §5.4.36.1. The auction ends at once, so no reactor ever finds one open. */
  private cross(fields: CrossOrder, listing: Listing, turn: Turn): number | null {
    const { orders } = this;
    const { orderPx: price, orderQty: quantity } = fields;
    if (listing.instrument.kind !== 'FUTURE' || quantity === null) return ERROR.unsupportedTerms;
    if (listing.phase !== 'CONTINUOUS' || fields.orderSide !== BOTH_SIDES) return ERROR.wrongPhase;
    const fault = faultOfAmounts(listing.instrument, price, quantity);
    if (fault !== null) return fault;
    const sides = SIDES.map((side) =>
      orders.create({ ...identityOf(fields, listing), emm: EMM.cross }, { side, price, quantity }, turn),
    );
    for (const side of sides) orders.acknowledge(side, ACK.cross, turn);
    orders.cross(sides, 'CROSS');
    return null;
  }

  /** §5.4.29.1 and 5.4.30.1: it is refused in its own Ack. A cross trades leg by leg, and one side waits for ever. */
  private tradeWholesale(fields: NewWholesaleOrder, turn: Turn): null {
    const { orders } = this;
    const isCross = fields.wholesaleSide === BOTH_SIDES;
    const legs = fields.WholesaleLegsRep.map(({ legSymbolIndex, legPrice: price, bidQuantity, offerQuantity }) => {
      const listing = this.listings.get(legSymbolIndex);
      const quantity = bidQuantity ?? offerQuantity ?? 0n;
      const isUneven = isCross && bidQuantity !== offerQuantity;
      const fault =
        listing?.instrument.kind === 'FUTURE'
          ? faultOfAmounts(listing.instrument, price, isUneven ? 0n : quantity)
          : ERROR.unknownInstrument;
      const [legBidOrderID, legOfferOrderID] = [bidQuantity, offerQuantity].map(
        (side) => side && orders.nextId(EMM.wholesale),
      );
      return { listing, price, quantity, legSymbolIndex, legBidOrderID, legOfferOrderID, legErrorCode: fault };
    });
    const errorCode = legs.find(({ legErrorCode }) => legErrorCode !== null)?.legErrorCode ?? 0;
    const lISTransactionID = errorCode === 0 ? (fields.lISTransactionID ?? ++this.lastTransaction) : null;
    const verdict = { responseType: Number(errorCode !== 0), errorCode, lISTransactionID, WholesaleAckLegsRep: legs };
    turn.session.send('WholesaleOrderAck', { ...fields, ...orders.answer(turn), ...verdict });
    for (const { listing, price, quantity, legBidOrderID, legOfferOrderID } of isCross && errorCode === 0 ? legs : []) {
      const owner = { ...identityOf(fields, listing as Listing), emm: EMM.wholesale };
      const ids = [legBidOrderID ?? 0n, legOfferOrderID ?? 0n];
      orders.cross(
        SIDES.map((side, at) => orders.create({ ...owner, orderId: ids[at] }, { side, price, quantity }, turn)),
        'WHOLESALE',
      );
    }
    return null;
  }
}

function identityOf({ firmID, clientOrderID, executionWithinFirmShortCode }: Sender, listing: Listing): OrderIdentity {
  return { firm: firmID, clientOrderId: clientOrderID, trader: executionWithinFirmShortCode, listing };
}

function makerOf({ firmID, executionWithinFirmShortCode }: Sender, { instrument }: Listing): string {
  return `${firmID}/${executionWithinFirmShortCode}/${instrument.contract?.symbol}`;
}
