import { toExactJson } from '@tickbridge/events';
import { type Definition, mainMarket } from './definition';

/** What only a contract says, for all of its instruments. */
// prettier-ignore
const CONTRACT_TERMS = [
  'priceDecimals', 'quantityDecimals', 'amountDecimals', 'ratioDecimals', 'priceNotation', 'name', 'mic', 'currency',
  'segment', 'segmentCode', 'contractType', 'contractTypeCode', 'productCode', 'exerciseStyle', 'exerciseStyleCode',
  'settlementMethod', 'settlementMethodCode', 'underlyingIsin', 'underlyingMic', 'underlyingType', 'underlyingTypeCode',
  'ticks',
] as const;

/** What an instrument may say for itself, as after a corporate action. */
const DEFAULTS = ['exchangeCode', 'underlyingId', 'multiplier'] as const;

interface Bequest {
  terms: Partial<Definition>;
  markets: Definition['markets'];
}

const BEQUESTS = new WeakMap<Definition, Bequest>();

/** An outright or a strategy, completed from its contract. */
export function inherit(own: Definition, contract: Definition): Definition {
  const bequest = bequestOf(contract);
  const markets = own.markets.map((market) => bequest.markets.find(({ emm }) => emm === market.emm) ?? market);
  // A spread of this many fields takes ten times as long.
  const whole: Definition = Object.assign({}, own, bequest.terms);
  whole.exchangeCode = own.exchangeCode ?? contract.exchangeCode;
  whole.underlyingId = own.underlyingId ?? contract.underlyingId;
  whole.multiplier = own.multiplier ?? contract.multiplier;
  whole.kind = own.kind ?? contract.contractType;
  whole.lotSize = mainMarket(markets)?.lotSize ?? own.lotSize ?? contract.lotSize;
  whole.strikeDecimals = own.strike == null ? null : contract.priceDecimals;
  whole.multiplierDecimals = multiplierDecimals(own, contract);
  whole.markets = markets;
  return whole;
}

function bequestOf(contract: Definition): Bequest {
  const bequest = BEQUESTS.get(contract) ?? {
    terms: { ...Object.fromEntries(CONTRACT_TERMS.map((name) => [name, contract[name]])) },
    markets: contract.markets.map((market) => ({ ...market, strategyTypes: [] })),
  };
  BEQUESTS.set(contract, bequest);
  return bequest;
}

/** Whether two editions of a contract give its instruments the same. */
export function bequeathAlike(a: Definition, b: Definition): boolean {
  return signatureOf(a) === signatureOf(b);
}

function signatureOf(contract: Definition): string {
  return toExactJson([
    [...CONTRACT_TERMS, ...DEFAULTS].map((name) => contract[name] ?? null),
    contract.multiplierDecimals ?? null,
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
