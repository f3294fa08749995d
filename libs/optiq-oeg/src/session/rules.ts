import type { OegMessages } from '../wire';
import { DARK, type Fields, MIFID, nameOf, ORDER_TYPES, type OrderType, PRICED_TYPES, STOP_TYPES } from './terms';

type Name = keyof OegMessages;

/** Says what the fields are, as "a LIMIT order", if they meet it. */
type Condition = (fields: Fields) => string | false;

interface Rule {
  /** Of "Optiq OEG SBE Messages – Interface Specification", version 5.356. Section 6 is by field. */
  section: string;
  of: readonly Name[];
  /** It holds for each side of the trade, or each entry of this group, rather than for the message. */
  each?: string;
  when?: Condition;
  /** Fields, with spaces between. `a|b` is either. */
  needs?: string;
  forbids?: string;
  /** What else must be true, and the words for it. */
  must?: [string, (fields: Fields) => boolean];
}

const has = (value: unknown): boolean => value !== undefined && value !== null;
const isIn = (value: unknown, ...codes: unknown[]): boolean => codes.includes(value);
const entries = (fields: Fields, group: string): Fields[] => (fields[group] as Fields[] | undefined) ?? [];

function code(field: string, ...codes: number[]): Condition {
  return (fields) => isIn(fields[field], ...codes) && `${field} ${fields[field]}`;
}
function bit(field: string, mask: number, text: string): Condition {
  return (fields) => (Number(fields[field] ?? 0) & mask) !== 0 && text;
}
function given(field: string): Condition {
  return (fields) => has(fields[field]) && field;
}
function typed(wanted: boolean, types: readonly OrderType[]): Condition {
  return ({ orderType }) => {
    const type = nameOf(ORDER_TYPES, orderType);
    return type !== undefined && types.includes(type) === wanted && `a ${type} order`;
  };
}
function count(group: string, least: number, most: number): Rule['must'] {
  const holds = (fields: Fields): boolean =>
    entries(fields, group).length >= least && entries(fields, group).length <= most;
  return [`have ${least === most ? least : `${least} to ${most}`} entries in ${group}`, holds];
}

const directAccess = bit('miFIDIndicators', MIFID.directAccess, 'direct electronic access');
export const needsClient: Condition = (fields) => directAccess(fields) || code('accountType', 1, 4)(fields);
export const needsDecider: Condition = (fields) => !directAccess(fields) && code('accountType', 2, 6, 7, 8)(fields);
const isCross: Condition = (fields) => (fields.orderSide ?? fields.side) === 3 && 'a cross';
const isOneSided: Condition = (fields) => !isCross(fields) && 'an order on one side';
const isDated: Condition = (fields) => isIn(6, fields.timeInForce, fields.stopTriggeredTimeInForce) && 'a GTD order';
const isPriced =
  (size: string): Condition =>
  (fields) =>
    Boolean(fields[size]) && `a side with a quantity`;
const ORDERS = ['NewOrder', 'CancelReplace'] as const;
const TRADING = ['NewOrder', 'Quotes', 'CrossOrder', 'NewWholesaleOrder', 'DeclarationEntry'] as const;
const BOOK = 'symbolIndex eMM';
const PEGS = ['PRIMARY_PEG', 'MARKET_PEG', 'MID_POINT_PEG'] as const;
const [DECIDER, CLIENT] = ['investmentDecisionWFirmShortCode', 'clientIdentificationShortCode'];

/** What the specification asks of each request, as far as that can be told without the instrument's standing data. */
// prettier-ignore
export const RULES: readonly Rule[] = [
  { section: '5.4.1.2', of: ORDERS, needs: `${BOOK} orderSide orderQty` },
  { section: '6, Order Price', of: ORDERS, when: typed(true, PRICED_TYPES), needs: 'orderPx' },
  { section: '6, Order Price', of: ORDERS, when: typed(false, PRICED_TYPES), forbids: 'orderPx' },
  { section: '6, Triggered Stop Time In Force', of: ORDERS, when: typed(true, STOP_TYPES), needs: 'stopPx stopTriggeredTimeInForce' },
  { section: '1.4', of: ORDERS, when: typed(false, STOP_TYPES), forbids: 'stopPx stopTriggeredTimeInForce' },
  { section: '6, Disclosed Quantity', of: ORDERS, when: typed(true, ['ICEBERG']), needs: 'disclosedQty' },
  { section: '1.4', of: ORDERS, when: typed(false, ['ICEBERG']), forbids: 'disclosedQty' },
  { section: '1.4', of: ORDERS, when: typed(false, PEGS), forbids: 'pegOffset' },
  { section: '6, Order Expiration Date', of: ORDERS, when: isDated, needs: 'orderExpirationDate' },
  { section: '1.4', of: ORDERS, when: (fields) => !isDated(fields) && 'an order that is not GTD', forbids: 'orderExpirationDate' },
  { section: '6, Order Expiration Time', of: ORDERS, when: ({ timeInForce }) => timeInForce === 5 && 'a GTT order', needs: 'orderExpirationTime' },
  { section: '6, QuoteReqID', of: ['NewOrder'], when: bit('executionInstruction', 0b11_0000, "an RFQ's answer or confirmation"), needs: 'quoteReqID' },
  { section: '6, Minimum Order Quantity', of: ['NewOrder', 'QuoteRequest'], when: bit('darkExecutionInstruction', DARK.eachExecution, 'a minimum execution size'), needs: 'minOrderQty' },

  { section: '1.1.1', of: TRADING, each: 'side', when: needsDecider, needs: DECIDER },
  { section: '1.1.1', of: TRADING, each: 'side', when: needsClient, needs: CLIENT },
  { section: '6, MiFID Indicators', of: TRADING, each: 'side', when: bit('miFIDIndicators', MIFID.decidingAlgorithm, "an algorithm's decision"), needs: DECIDER },
  { section: '6, MiFID Indicators', of: ['CancelReplace', 'QuoteRequest', 'RequestForImpliedExecution'], when: directAccess, needs: CLIENT },
  { section: '6, LP Role', of: ['NewOrder', 'Quotes'], when: code('accountType', 6), needs: 'lPRole' },

  { section: '5.4.1.1', of: ['NewOrder'], when: isCross, must: count('ClearingFields', 2, 2) },
  ...['FreeTextSection', 'MiFIDShortcodes', 'ClearingFields'].map((group): Rule => ({ section: '5.4.1.1', of: ['NewOrder'], when: isOneSided, must: count(group, 0, 1) })),
  { section: '5.4.1.1', of: ORDERS, must: count('OptionalFields', 0, 1) },
  { section: '5.4.1.1 and 5.4.41.1', of: ['NewOrder', 'DeclarationEntry'], when: isCross, must: ['have the trading capacity 3 on at least one side', (fields) => sidesOf(fields).some(({ tradingCapacity }) => tradingCapacity === 3)] },
  { section: '6, Order Side', of: ['CancelReplace', 'CancelRequest', 'QuoteRequest'], must: ['be on one side', (fields) => !isCross(fields)] },

  { section: '5.4.7.1', of: ['Quotes'], must: ['have the accountType of a liquidity provider, 6 or 8', ({ accountType }) => isIn(accountType, 6, 8)] },
  { section: '5.4.7.2', of: ['Quotes'], needs: 'lPRole' },
  { section: '5.4.7.1', of: ['Quotes'], must: count('QuotesRep', 1, 150) },
  { section: '6, Execution Instruction', of: ['Quotes'], must: ['set only bits 0, 1, 3 and 7 of executionInstruction', ({ executionInstruction }) => (Number(executionInstruction ?? 0) & 0b0111_0100) === 0] },
  { section: '5.4.7.1', of: ['Quotes'], each: 'QuotesRep', needs: 'bidSize|offerSize' },
  { section: '5.4.7.1', of: ['Quotes'], each: 'QuotesRep', when: isPriced('bidSize'), needs: 'bidPx' },
  { section: '5.4.7.1', of: ['Quotes'], each: 'QuotesRep', when: isPriced('offerSize'), needs: 'offerPx' },
  { section: '5.4.7.1', of: ['Quotes'], each: 'QuotesRep', must: ['bid less than it asks', ({ bidSize, offerSize, bidPx, offerPx }) => !bidSize || !offerSize || (bidPx as bigint) < (offerPx as bigint)] },

  { section: '5.4.9.2', of: ['QuoteRequest'], needs: `${BOOK} orderQty` },
  { section: '5.4.9.1', of: ['QuoteRequest'], when: code('rFQType', 2), needs: 'orderSide limitMatchingPrice minimumNumberOfLPs expirationDelay' },

  { section: '5.4.10.2', of: ['CancelRequest'], needs: `${BOOK} orderSide` },
  { section: '5.4.11.1', of: ['MassCancel'], needs: 'symbolIndex|instrumentGroupCode' },
  { section: '6, OE Partition ID', of: ['MassCancel'], when: given('oEPartitionID'), needs: 'logicalAccessID' },
  { section: '5.4.13.2', of: ['OpenOrderRequest'], needs: BOOK },
  { section: '5.4.14.1', of: ['OwnershipRequest'], needs: 'orderID|origClientOrderID|logicalAccessID' },

  { section: '5.4.17.2', of: ['PriceInput'], needs: `${BOOK} inputPriceType` },
  { section: '5.4.17.1', of: ['PriceInput'], when: code('inputPriceType', 1), forbids: 'price' },
  { section: '5.4.17.1', of: ['PriceInput'], when: code('inputPriceType', 2), needs: 'price' },
  { section: '5.4.18.2', of: ['LiquidityProviderCommand'], needs: `${BOOK} lPActionCode` },

  { section: '5.4.27.2', of: ['SecurityDefinitionRequest'], needs: 'contractSymbolIndex strategyCode', must: count('StrategyLegs', 1, 32) },
  { section: '5.4.27.2', of: ['SecurityDefinitionRequest'], each: 'StrategyLegs', needs: 'legSymbolIndex legRatio legSecurityType legSide', forbids: 'legStrikePrice' },
  { section: '6, Leg Put or Call', of: ['SecurityDefinitionRequest'], each: 'StrategyLegs', when: code('legSecurityType', 1), needs: 'legPutOrCall' },

  { section: '5.4.29.2', of: ['NewWholesaleOrder'], needs: 'contractSymbolIndex wholesaleTradeType wholesaleSide', must: count('WholesaleLegsRep', 1, 14) },
  { section: '5.4.29.1', of: ['NewWholesaleOrder'], when: code('wholesaleTradeType', 1, 2), must: ['be a cross', ({ wholesaleSide }) => wholesaleSide === 3] },
  { section: '5.4.29.1', of: ['NewWholesaleOrder'], when: given('strategyCode'), needs: 'price quantity' },
  { section: '6, MiFID Indicators', of: ['NewWholesaleOrder'], must: ['set only bits 0, 3 and 4 of miFIDIndicators', ({ miFIDIndicators }) => (Number(miFIDIndicators ?? 0) & 0b10_0110) === 0] },
  { section: '5.4.29.2', of: ['NewWholesaleOrder'], each: 'WholesaleLegsRep', needs: 'legSymbolIndex legPrice legSecurityType' },
  { section: '5.4.29.1', of: ['NewWholesaleOrder'], each: 'WholesaleClientRep', needs: 'symbolIndex side' },

  { section: '5.4.31.2', of: ['MMSignIn'], needs: BOOK },
  { section: '5.4.33.2', of: ['MMProtectionRequest'], needs: `${BOOK} requestType` },
  { section: '5.4.33.2', of: ['MMProtectionRequest'], each: 'MMPSection', needs: 'protectionType' },
  { section: '6, Protection Threshold', of: ['MMProtectionRequest'], each: 'MMPSection', when: code('requestType', 1, 3), needs: 'protectionThreshold breachAction' },
  { section: '5.4.35.2', of: ['RequestForImpliedExecution'], needs: `${BOOK} orderID` },

  { section: '5.4.36.2', of: ['CrossOrder'], needs: 'symbolIndex orderSide orderPx orderQty orderActorType' },
  { section: '5.4.36.1', of: ['CrossOrder'], must: ['have the eMM 7 and the orderType 2', ({ eMM, orderType }) => eMM === 7 && orderType === 2] },
  { section: '5.4.36.1', of: ['CrossOrder'], must: ['be a cross if, and only if, it is the initiator', (fields) => (fields.orderActorType === 1) === Boolean(isCross(fields))] },

  { section: '5.4.38.2', of: ['WaveForLiquidity'], needs: `${BOOK} iOITransactionType targetCounterparties iOISide iOIQuantity` },
  { section: '5.4.38.1', of: ['WaveForLiquidity'], when: code('iOITransactionType', 2, 3), needs: 'originalIOIID' },
  { section: '5.4.38.1', of: ['WaveForLiquidity'], when: code('iOIQuantity', 1, 2, 3), needs: 'orderQuantity' },

  { section: '6, EMM', of: ['DeclarationEntry', 'DeclarationCancelAndRefusal', 'FundPriceInput'], needs: BOOK, must: ['have the eMM 2 or 5', ({ eMM }) => isIn(eMM, 2, 5)] },
  { section: '5.4.41.2', of: ['DeclarationEntry'], needs: 'operationType side settlementPeriod settlementFlag guaranteeFlag' },
  { section: '6, Price', of: ['DeclarationEntry'], when: code('operationType', 1, 5, 7), needs: 'price' },
  { section: '6, Quantity', of: ['DeclarationEntry'], when: code('operationType', 1, 4, 5, 7), needs: 'quantity' },
  { section: '6, Gross Trade Amount', of: ['DeclarationEntry'], when: code('operationType', 6), needs: 'grossTradeAmount', forbids: 'price quantity' },
  { section: '6, End Time Vwap', of: ['DeclarationEntry'], when: code('operationType', 5), needs: 'endTimeVwap' },
  { section: '6, MIC of Secondary Listing', of: ['DeclarationEntry'], when: code('operationType', 7), needs: 'mICofSecondaryListing' },
  { section: '6, Account Type Cross', of: ['DeclarationEntry'], when: isCross, needs: 'accountTypeCross tradingCapacityCross' },
  { section: '5.4.44.2', of: ['DeclarationCancelAndRefusal'], needs: 'declarationID actionType' },
  { section: '5.4.45.2', of: ['FundPriceInput'], needs: 'price' },
];

/** A request's own word for a field, where it has one. */
const TERMS: Record<string, string> = {
  ...{
    orderSide: 'side',
    orderPx: 'price',
    orderQty: 'quantity',
    stopPx: 'stopPrice',
    bidPx: 'price',
    offerPx: 'price',
  },
  ...{ disclosedQty: 'disclosedQuantity', minOrderQty: 'minimumQuantity', orderExpirationDate: 'expiryDate' },
  ...{
    stopTriggeredTimeInForce: 'triggeredTimeInForce',
    lPRole: 'liquidityProviderRole',
    instrumentGroupCode: 'group',
  },
  ...{ bidSize: 'bid', offerSize: 'ask', [DECIDER]: 'investmentDecisionWithinFirmShortCode' },
};

/** The fields as they apply to each party: one, a cross's buyer and seller, or a wholesale order's clients. */
export function sidesOf(fields: Fields): Fields[] {
  if ('wholesaleSide' in fields) return entries(fields, 'WholesaleClientRep').map((entry) => ({ ...fields, ...entry }));
  return (isCross(fields) ? [0, 1] : [0]).map((at) => {
    const groups = ['MiFIDShortcodes', 'ClearingFields', 'ClearingFieldsX'].map((group) => entries(fields, group)[at]);
    const side: Fields = Object.assign({}, fields, ...groups);
    // The template spells it both ways.
    side[CLIENT] ??= side.clientIdentificationShortcode;
    if (at === 0) return side;
    for (const name of ['accountType', 'tradingCapacity', CLIENT]) side[name] = side[`${name}Cross`] ?? side[name];
    return side;
  });
}

function faultIn(
  fields: Fields,
  { when, needs, forbids, must }: Rule,
  termOf: (field: string) => string,
): string | null {
  const subject = when === undefined ? 'it' : when(fields);
  if (subject === false) return null;
  const lacking = needs?.split(' ').find((either) => !either.split('|').some((name) => has(fields[name])));
  if (lacking !== undefined) {
    const wanted = lacking.split('|').map(termOf).join(' or ');
    return `${subject} needs ${/^[aeio]/.test(wanted) ? 'an' : 'a'} ${wanted}`;
  }
  const stray = forbids?.split(' ').find((name) => has(fields[name]));
  if (stray !== undefined) return `${subject} has no ${termOf(stray)}`;
  return must === undefined || must[1](fields) ? null : `${subject} must ${must[0]}`;
}

/** The first rule that the message breaks, in words, or null. `hasTerms`: the caller wrote terms, not the fields. */
export function faultOf(name: Name, fields: Fields, hasTerms: boolean): string | null {
  const sides = sidesOf(fields);
  const whole = { ...fields, [CLIENT]: sides.at(0)?.[CLIENT] };
  Object.assign(whole, entries(fields, 'OptionalFields')[0], entries(fields, 'RFQOptionalFields')[0]);
  for (const rule of RULES) {
    if (!rule.of.includes(name)) continue;
    const { each } = rule;
    const ofGroup = (group: string): Fields[] => entries(fields, group).map((entry) => ({ ...fields, ...entry }));
    for (const part of each === undefined ? [whole] : each === 'side' ? sides : ofGroup(each)) {
      const fault = faultIn(part, rule, (field) => (hasTerms || field === DECIDER ? TERMS[field] : null) ?? field);
      if (fault !== null) return `${fault} (specification §${rule.section})`;
    }
  }
  return null;
}
