import { toExactJson } from '@tickbridge/events';
import { type Definition, mainMarket } from './definition';

/** What only a contract says, for all of its instruments. */
// prettier-ignore
const CONTRACT_TERMS = [
  'priceDecimals', 'quantityDecimals', 'amountDecimals', 'ratioDecimals', 'priceNotation', 'name', 'mic', 'currency',
  'segment', 'segmentCode', 'contractType', 'contractTypeCode', 'productCode', 'exerciseStyle', 'exerciseStyleCode',
  'settlementMethod', 'settlementMethodCode', 'underlyingIsin', 'underlyingMic', 'underlyingType', 'underlyingTypeCode',
] as const;

/** What an instrument may say for itself, as after a corporate action. */
const DEFAULTS = ['exchangeCode', 'underlyingId', 'multiplier'] as const;

/** An outright or a strategy, completed from its contract. */
export function inherit(own: Definition, contract: Definition): Definition {
  const markets = own.markets.map((market) => {
    const terms = contract.markets.find(({ emm }) => emm === market.emm);
    return terms === undefined ? market : { ...terms, strategyTypes: [] };
  });
  const { contractType } = contract;
  return {
    ...own,
    ...Object.fromEntries(CONTRACT_TERMS.map((name) => [name, contract[name]])),
    ...Object.fromEntries(DEFAULTS.map((name) => [name, own[name] ?? contract[name]])),
    kind: own.kind ?? contractType,
    lotSize: mainMarket(markets)?.lotSize ?? own.lotSize ?? contract.lotSize,
    strikeDecimals: own.strike == null ? null : contract.priceDecimals,
    multiplierDecimals: multiplierDecimals(own, contract),
    markets,
  };
}

/** Whether two editions of a contract give its instruments the same. */
export function bequeathAlike(a: Definition, b: Definition): boolean {
  return bequest(a) === bequest(b);
}

function bequest(contract: Definition): string {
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
