import { toExactJson } from '@tickbridge/events';
import { type Definition, mainMarket } from './definition';

const BEQUEATHED_MARKETS = new WeakMap<Definition, Definition['markets']>();

/** Completes an outright or a strategy from its contract, in place. */
export function inherit(own: Definition, contract: Definition): Definition {
  const bequeathed = marketsOf(contract);
  own.markets = own.markets.map((market) => bequeathed.find(({ emm }) => emm === market.emm) ?? market);
  // What only a contract says. A loop over the names, or `Object.assign`, takes five times as long.
  own.priceDecimals = contract.priceDecimals;
  own.quantityDecimals = contract.quantityDecimals;
  own.amountDecimals = contract.amountDecimals;
  own.ratioDecimals = contract.ratioDecimals;
  own.priceNotation = contract.priceNotation;
  own.name = contract.name;
  own.mic = contract.mic;
  own.currency = contract.currency;
  own.segment = contract.segment;
  own.segmentCode = contract.segmentCode;
  own.contractType = contract.contractType;
  own.contractTypeCode = contract.contractTypeCode;
  own.productCode = contract.productCode;
  own.exerciseStyle = contract.exerciseStyle;
  own.exerciseStyleCode = contract.exerciseStyleCode;
  own.settlementMethod = contract.settlementMethod;
  own.settlementMethodCode = contract.settlementMethodCode;
  own.underlyingIsin = contract.underlyingIsin;
  own.underlyingMic = contract.underlyingMic;
  own.underlyingType = contract.underlyingType;
  own.underlyingTypeCode = contract.underlyingTypeCode;
  own.ticks = contract.ticks;
  // What an instrument may say for itself, as after a corporate action.
  own.exchangeCode ??= contract.exchangeCode;
  own.underlyingId ??= contract.underlyingId;
  own.multiplier ??= contract.multiplier;
  own.kind ??= contract.contractType;
  own.lotSize = mainMarket(own.markets)?.lotSize ?? own.lotSize ?? contract.lotSize;
  own.strikeDecimals = own.strike == null ? null : contract.priceDecimals;
  own.multiplierDecimals = multiplierDecimals(own, contract);
  return own;
}

function marketsOf(contract: Definition): Definition['markets'] {
  let markets = BEQUEATHED_MARKETS.get(contract);
  if (markets === undefined)
    BEQUEATHED_MARKETS.set(contract, (markets = contract.markets.map((market) => ({ ...market, strategyTypes: [] }))));
  return markets;
}

/** Whether two editions of a contract give its instruments the same. */
export function bequeathAlike(a: Definition, b: Definition): boolean {
  return signatureOf(a) === signatureOf(b);
}

function signatureOf(contract: Definition): string {
  return toExactJson([
    Object.values(inherit({ priceDecimals: null, quantityDecimals: null, markets: [], extras: [] }, contract)),
    contract.markets.map((market) => [
      market.emm,
      market.patternId,
      market.tickTableId,
      market.lotSize,
      market.priceNotationCode,
    ]),
  ]);
}

/** A lot multiplier is a ratio, and the older trading unit a quantity. */
function multiplierDecimals(own: Definition, contract: Definition): number | null | undefined {
  const says = (wanted: string): boolean => own.extras.some(({ name }) => name === wanted);
  if (says('lotMultiplier')) return contract.ratioDecimals;
  return says('tradingUnit') ? contract.quantityDecimals : (own.multiplierDecimals ?? contract.multiplierDecimals);
}
