/**
 * What the exchange checks in a message before it looks at any book, by the OEG specification 5.356. It is read from
 * the text alone and shares nothing with the session library's table, so that each can show up the other's mistakes.
 */
import type * as Oeg from '@tickbridge/optiq-oeg';
import { enumName, OEG_SCHEMA } from '@tickbridge/optiq-oeg';
import { BOTH_SIDES, ERROR, ORDER_TYPE, PEGS, VALIDITY } from './codes';

type Code = number | null | undefined;

class Refusal extends Error {
  constructor(readonly errorCode: number) {
    super();
  }
}

function present(...values: unknown[]): void {
  if (values.some((value) => value === null || value === undefined)) throw new Refusal(ERROR.missingField);
}

function consistent(holds: boolean): void {
  if (!holds) throw new Refusal(ERROR.inconsistent);
}

/** §1.4: a field that is called for is missing without it, and one that is irrelevant is inconsistent. */
function onlyWhen(isCalledFor: boolean, value: unknown): void {
  if (isCalledFor) present(value);
  else consistent((value ?? null) === null);
}

const flag = (set: Code, position: number): boolean => (((set ?? 0) >> position) & 1) === 1;

/** §1.1.1, and §6 under each short code and MiFID Indicators. */
function checkShortCodes(indicators: Code, account: Code, decision: Code, client: Code): void {
  present(account);
  const viaDirectAccess = flag(indicators, 0);
  if (viaDirectAccess || account === 1 || account === 4) present(client);
  const isOwnMoney = account === 2 || account === 6 || account === 7 || account === 8;
  if (flag(indicators, 1) || (isOwnMoney && !viaDirectAccess)) present(decision);
}

/** §5.4.1.1: dealing on own account or as matched principal on both sides is refused. */
function checkCapacities(buyer: Code, seller: Code): void {
  consistent(buyer === 3 || (seller ?? buyer) === 3);
}

function checkOrder(order: Oeg.NewOrder | Oeg.CancelReplace): void {
  const { orderType: type, timeInForce } = order;
  present(order.symbolIndex, order.eMM, order.orderSide, type, timeInForce, order.orderQty);
  consistent(order.OptionalFields.length <= 1);
  const more = order.OptionalFields.at(0);
  const isStop = type === ORDER_TYPE.stop || type === ORDER_TYPE.stopLimit;
  const isUnpriced = type === ORDER_TYPE.market || type === ORDER_TYPE.stop || type === ORDER_TYPE.marketToLimit;
  onlyWhen(!isUnpriced && !PEGS.includes(type), order.orderPx);
  onlyWhen(isStop, more?.stopPx);
  onlyWhen(isStop, more?.stopTriggeredTimeInForce);
  onlyWhen(type === ORDER_TYPE.iceberg, more?.disclosedQty);
  onlyWhen([timeInForce, more?.stopTriggeredTimeInForce].includes(VALIDITY.tillDate), more?.orderExpirationDate);
  if (timeInForce === 5) present(more?.orderExpirationTime);
}

function checkTarget(request: Oeg.CancelReplace | Oeg.CancelRequest | Oeg.OpenOrderRequest): void {
  present(request.symbolIndex, request.eMM, request.orderID ?? request.origClientOrderID);
}

const CHECKS = {
  NewOrder(order: Oeg.NewOrder) {
    checkOrder(order);
    const { miFIDIndicators, accountType, MiFIDShortcodes, ClearingFields, executionInstruction } = order;
    present(order.tradingCapacity);
    const accounts = [accountType];
    if (order.orderSide === BOTH_SIDES) {
      present(ClearingFields.at(1));
      accounts.push(ClearingFields[1].accountTypeCross);
      checkCapacities(order.tradingCapacity, ClearingFields[1].tradingCapacityCross);
    }
    consistent(
      [MiFIDShortcodes, ClearingFields, order.FreeTextSection].every(({ length }) => length <= accounts.length),
    );
    accounts.forEach((account, side) => {
      const codes = MiFIDShortcodes.at(side);
      checkShortCodes(
        miFIDIndicators,
        account,
        codes?.investmentDecisionWFirmShortCode,
        codes?.clientIdentificationShortcode,
      );
    });
    if (accountType === 6) present(order.lPRole);
    const more = order.OptionalFields.at(0);
    if (flag(executionInstruction, 4) || flag(executionInstruction, 5)) present(more?.quoteReqID);
    if (flag(order.darkExecutionInstruction, 4)) present(more?.minOrderQty);
  },
  CancelReplace(order: Oeg.CancelReplace) {
    checkOrder(order);
    checkTarget(order);
    if (flag(order.miFIDIndicators, 0)) present(order.clientIdentificationShortcode);
  },
  CancelRequest(request: Oeg.CancelRequest) {
    checkTarget(request);
    present(request.orderSide, request.orderType);
  },
  OpenOrderRequest: checkTarget,
  MassCancel(scope: Oeg.MassCancel) {
    present(scope.symbolIndex ?? scope.instrumentGroupCode);
    consistent(scope.oEPartitionID === null || scope.logicalAccessID !== null);
  },
  OwnershipRequest(scope: Oeg.OwnershipRequest) {
    present(scope.symbolIndex, scope.eMM, scope.orderID ?? scope.origClientOrderID ?? scope.logicalAccessID);
  },
  Quotes(quotes: Oeg.Quotes) {
    const codes = quotes.MiFIDShortcodes.at(0);
    present(quotes.tradingCapacity, quotes.lPRole, quotes.rFEAnswer, quotes.QuotesRep.at(0));
    checkShortCodes(
      quotes.miFIDIndicators,
      quotes.accountType,
      codes?.investmentDecisionWFirmShortCode,
      codes?.clientIdentificationShortcode,
    );
    consistent(
      quotes.QuotesRep.length <= 150 && ![2, 4, 5, 6].some((position) => flag(quotes.executionInstruction, position)),
    );
    for (const { symbolIndex, eMM } of quotes.QuotesRep) present(symbolIndex, eMM);
  },
  QuoteRequest(request: Oeg.QuoteRequest) {
    present(request.symbolIndex, request.eMM, request.orderQty);
    if (flag(request.darkExecutionInstruction, 4)) present(request.minOrderQty);
    const auto = request.RFQOptionalFields.at(0);
    if (request.rFQType === 2)
      present(request.orderSide, auto?.limitMatchingPrice, auto?.minimumNumberOfLPs, auto?.expirationDelay);
  },
  PriceInput(input: Oeg.PriceInput) {
    present(input.symbolIndex, input.eMM, input.inputPriceType);
    onlyWhen(input.inputPriceType === 2, input.price);
  },
  LiquidityProviderCommand(command: Oeg.LiquidityProviderCommand) {
    present(command.symbolIndex, command.eMM, command.lPActionCode);
  },
  MMSignIn(signIn: Oeg.MMSignIn) {
    present(signIn.symbolIndex, signIn.eMM, signIn.logicalAccessID, signIn.oEPartitionID);
  },
  MMProtectionRequest({ symbolIndex, eMM, requestType, MMPSection }: Oeg.MMProtectionRequest) {
    present(symbolIndex, eMM, requestType);
    for (const { protectionType, protectionThreshold, breachAction } of MMPSection) {
      present(protectionType);
      if (requestType !== 2) present(protectionThreshold, breachAction);
    }
  },
  SecurityDefinitionRequest(definition: Oeg.SecurityDefinitionRequest) {
    present(
      definition.securityReqID,
      definition.contractSymbolIndex,
      definition.strategyCode,
      definition.StrategyLegs.at(0),
    );
    for (const leg of definition.StrategyLegs) {
      present(leg.legSymbolIndex, leg.legRatio, leg.legSecurityType, leg.legSide);
      if (leg.legSecurityType === 1) present(leg.legPutOrCall);
    }
  },
  NewWholesaleOrder(order: Oeg.NewWholesaleOrder) {
    const { wholesaleTradeType: type, wholesaleSide: side, miFIDIndicators } = order;
    present(order.contractSymbolIndex, type, side, order.price, order.quantity, order.WholesaleLegsRep.at(0));
    consistent(side === BOTH_SIDES || (type !== 1 && type !== 2));
    consistent(![1, 2, 5].some((position) => flag(miFIDIndicators, position)));
    for (const leg of order.WholesaleLegsRep) present(leg.legSymbolIndex, leg.legPrice, leg.legSecurityType);
    for (const client of order.WholesaleClientRep) {
      present(client.symbolIndex, client.side);
      checkShortCodes(
        miFIDIndicators,
        client.accountType,
        client.investmentDecisionWFirmShortCode,
        client.clientIdentificationShortCode,
      );
    }
  },
  RequestForImpliedExecution(request: Oeg.RequestForImpliedExecution) {
    present(request.symbolIndex, request.eMM, request.orderID);
  },
  CrossOrder(cross: Oeg.CrossOrder) {
    present(cross.symbolIndex, cross.orderSide, cross.orderPx, cross.orderQty, cross.orderActorType);
    consistent(cross.eMM === 7 && cross.orderType === ORDER_TYPE.limit);
    const isInitiator = cross.orderActorType === 1;
    consistent(isInitiator === (cross.orderSide === BOTH_SIDES));
    if (isInitiator) present(cross.ClearingFieldsX.at(1));
    cross.ClearingFieldsX.forEach(({ accountType }, side) => {
      const codes = cross.MiFIDShortcodes.at(side);
      checkShortCodes(
        cross.miFIDIndicators,
        accountType,
        codes?.investmentDecisionWFirmShortCode,
        codes?.clientIdentificationShortcode,
      );
    });
  },
  WaveForLiquidity(wave: Oeg.WaveForLiquidity) {
    present(wave.iOIID, wave.iOITransactionType, wave.symbolIndex, wave.eMM, wave.iOISide, wave.iOIQuantity);
    if (wave.iOITransactionType !== 1) present(wave.originalIOIID);
    if (wave.iOIQuantity !== 4) present(wave.orderQuantity);
  },
  DeclarationEntry(entry: Oeg.DeclarationEntry) {
    const { operationType: operation, miFIDIndicators, investmentDecisionWFirmShortCode: decision } = entry;
    present(operation, entry.symbolIndex, entry.side, entry.tradingCapacity);
    present(entry.settlementPeriod, entry.settlementFlag, entry.guaranteeFlag);
    consistent(entry.eMM === 2 || entry.eMM === 5);
    checkShortCodes(miFIDIndicators, entry.accountType, decision, entry.clientIdentificationShortcode);
    onlyWhen(operation !== 6, entry.quantity);
    if (operation !== 4) onlyWhen(operation !== 6, entry.price);
    if (operation === 5) present(entry.endTimeVwap);
    if (operation === 7) present(entry.mICofSecondaryListing);
    if (entry.side !== BOTH_SIDES) return;
    present(entry.accountTypeCross, entry.tradingCapacityCross);
    checkCapacities(entry.tradingCapacity, entry.tradingCapacityCross);
  },
  DeclarationCancelAndRefusal(request: Oeg.DeclarationCancelAndRefusal) {
    present(request.symbolIndex, request.eMM, request.declarationID, request.actionType);
  },
  FundPriceInput(input: Oeg.FundPriceInput) {
    present(input.symbolIndex, input.eMM, input.price);
  },
};

export type Request = Extract<Oeg.OegMessage, { name: keyof typeof CHECKS }>;
export const isRequest = (message: Oeg.OegMessage): message is Request => Object.hasOwn(CHECKS, message.name);

/** The error code, or null. As at the exchange, a value that is not valid becomes null, and so comes back as that. */
export function faultOfMessage({ name, templateId, fields }: Request): number | null {
  const values = fields as unknown as Record<string, Code>;
  if (!/^[ -~]+$/.test(fields.firmID ?? '')) fields.firmID = null;
  for (const { name, kind, type } of OEG_SCHEMA.messages.find((each) => each.templateId === templateId)?.fields ?? []) {
    const value = values[name] ?? null;
    if (kind !== 'enum' || value === null || enumName(type, value) !== undefined) continue;
    values[name] = null;
    return ERROR.invalidValue;
  }
  try {
    present(
      ...['firmID', 'clientOrderID', 'executionWithinFirmShortCode'].flatMap((key) =>
        key in values ? [values[key]] : [],
      ),
    );
    (CHECKS[name] as (message: Request['fields']) => void)(fields);
    return null;
  } catch (error) {
    if (error instanceof Refusal) return error.errorCode;
    throw error;
  }
}
