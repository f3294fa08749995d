// Generated from schema version 367 by tools/generate-layouts.ts. Do not edit.

export interface NewOrder {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderSide: number | null; // OrderSide_enum
  orderType: number | null; // OrderType_enum
  timeInForce: number | null; // TimeInForce_enum
  orderPx: bigint | null;
  orderQty: bigint | null;
  executionWithinFirmShortCode: number | null;
  tradingCapacity: number | null; // TradingCapacity_enum
  accountType: number | null; // AccountType_enum
  lPRole: number | null; // LPRole_enum
  executionInstruction: number | null; // ExecutionInstruction_set
  darkExecutionInstruction: number | null; // DarkExecutionInstruction_set
  miFIDIndicators: number | null; // MiFIDIndicators_set
  sTPID: number | null;
  nonExecutingClientID: number | null; // since 200
  iOIID: bigint | null; // since 305
  FreeTextSection: NewOrderFreeTextSection[];
  MiFIDShortcodes: NewOrderMiFIDShortcodes[];
  OptionalFields: NewOrderOptionalFields[];
  ClearingFields: NewOrderClearingFields[];
  NotUsedGroup1: NewOrderNotUsedGroup1[];
  NotUsedGroup2: NewOrderNotUsedGroup2[];
  AdditionalInfos: NewOrderAdditionalInfos[];
  OptionalIDs: NewOrderOptionalIDs[];
}

export interface NewOrderFreeTextSection {
  freeText: string | null;
}

export interface NewOrderMiFIDShortcodes {
  investmentDecisionWFirmShortCode: number | null;
  nonExecutingBrokerShortCode: number | null;
  clientIdentificationShortcode: number | null;
}

export interface NewOrderOptionalFields {
  stopPx: bigint | null;
  undisclosedPrice: bigint | null;
  disclosedQty: bigint | null;
  minOrderQty: bigint | null;
  quoteReqID: bigint | null;
  orderExpirationTime: number | null;
  orderExpirationDate: number | null;
  pegOffset: number | null;
  tradingSession: number | null; // TradingSessionValidity_set
  undisclosedIcebergType: number | null; // UndisclosedIcebergType_enum
  stopTriggeredTimeInForce: number | null; // TriggeredStopTimeInForce_enum
}

export interface NewOrderClearingFields {
  clearingFirmID: string | null;
  clientID: string | null;
  accountNumber: string | null;
  technicalOrigin: number | null; // TechnicalOrigin_enum
  openClose: number | null; // OpenClose_set
  clearingInstruction: number | null; // ClearingInstruction_enum
  accountTypeCross: number | null; // AccountTypeCross_enum
  tradingCapacityCross: number | null; // TradingCapacityCross_enum, since 315
}

export type NewOrderNotUsedGroup1 = Record<string, never>;

export type NewOrderNotUsedGroup2 = Record<string, never>;

export interface NewOrderAdditionalInfos {
  longClientID: string | null;
}

export interface NewOrderOptionalIDs {
  lPID: number | null; // since 354
}

export interface Ack {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  clientOrderID: bigint | null;
  origClientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderSide: number | null; // OrderSide_enum
  ackType: number | null; // AckType_enum
  ackPhase: number | null; // AckPhase_enum
  orderID: bigint | null;
  orderPriority: bigint | null;
  orderPx: bigint | null;
  orderQty: bigint | null;
  ackQualifiers: number | null; // AckQualifiers_set
  orderTolerablePrice: bigint | null; // since 331
  MiFIDFields: AckMiFIDFields[];
}

export interface AckMiFIDFields {
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortCode: number | null;
  miFIDIndicators: number | null; // MiFIDIndicators_set
}

export interface Fill {
  msgSeqNum: number | null;
  firmID: string | null;
  tradeTime: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderSide: number | null; // FillOrderSide_enum
  tradeType: number | null; // TradeType_enum
  tradeQualifier: number | null; // TradeQualifier_set
  orderID: bigint | null;
  lastTradedPx: bigint | null;
  lastShares: bigint | null;
  leavesQty: bigint | null;
  executionID: number | null;
  executionPhase: number | null; // ExecutionPhase_enum
  lISTransactionID: number | null; // since 200
  eSCBMembership: number | null; // since 200
  tradeUniqueIdentifier: string | null; // since 316
  OptionalFieldsFill: FillOptionalFieldsFill[];
  StrategyFields: FillStrategyFields[];
  MiFIDFields: FillMiFIDFields[];
  OptionalFieldsDerivatives: FillOptionalFieldsDerivatives[];
}

export interface FillOptionalFieldsFill {
  counterpartFirmID: string | null;
  otherLegLastPx: bigint | null;
  packageID: string | null;
  underlyingInstrumentID: number | null;
}

export interface FillStrategyFields {
  legLastPx: bigint | null;
  legLastQty: bigint | null;
  legInstrumentID: number | null;
  legSide: number | null; // LegSide_enum
  executionID: number | null; // since 200
  tradeUniqueIdentifier: string | null; // since 316
}

export interface FillMiFIDFields {
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortCode: number | null;
  miFIDIndicators: number | null; // MiFIDIndicators_set
}

export interface FillOptionalFieldsDerivatives {
  evaluatedPrice: bigint | null;
  messagePriceNotation: number | null; // MessagePriceNotation_enum
  finalSymbolIndex: number | null; // since 204
  finalExecutionID: number | null; // since 204
}

export interface Kill {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  clientOrderID: bigint | null;
  origClientOrderID: bigint | null;
  orderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  killReason: number | null; // KillReason_enum
  ackQualifiers: number | null; // AckQualifiers_set, since 200
  MiFIDFields: KillMiFIDFields[];
}

export interface KillMiFIDFields {
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortCode: number | null;
  miFIDIndicators: number | null; // MiFIDIndicators_set
}

export interface CancelReplace {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  clientOrderID: bigint | null;
  orderID: bigint | null;
  origClientOrderID: bigint | null;
  orderPx: bigint | null;
  orderQty: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderSide: number | null; // CancelReplaceOrderSide_enum
  orderType: number | null; // OrderType_enum
  timeInForce: number | null; // TimeInForce_enum
  accountType: number | null; // AccountType_enum
  lPRole: number | null; // LPRole_enum
  executionInstruction: number | null; // ExecutionInstruction_set
  darkExecutionInstruction: number | null; // DarkExecutionInstruction_set
  miFIDIndicators: number | null; // MiFIDIndicators_set
  sTPID: number | null;
  FreeTextSection: CancelReplaceFreeTextSection[];
  OptionalFields: CancelReplaceOptionalFields[];
  ClearingFields: CancelReplaceClearingFields[];
  NotUsedGroup1: CancelReplaceNotUsedGroup1[];
  NotUsedGroup2: CancelReplaceNotUsedGroup2[];
  AdditionalInfos: CancelReplaceAdditionalInfos[];
}

export interface CancelReplaceFreeTextSection {
  freeText: string | null;
}

export interface CancelReplaceOptionalFields {
  stopPx: bigint | null;
  pegOffset: number | null;
  undisclosedPrice: bigint | null;
  disclosedQty: bigint | null;
  orderExpirationTime: number | null;
  orderExpirationDate: number | null;
  tradingSession: number | null; // TradingSessionValidity_set
  stopTriggeredTimeInForce: number | null; // TriggeredStopTimeInForce_enum
  undisclosedIcebergType: number | null; // UndisclosedIcebergType_enum
}

export interface CancelReplaceClearingFields {
  clearingFirmID: string | null;
  clientID: string | null;
  accountNumber: string | null;
  technicalOrigin: number | null; // TechnicalOrigin_enum
  openClose: number | null; // OpenClose_set
  clearingInstruction: number | null; // ClearingInstruction_enum
}

export type CancelReplaceNotUsedGroup1 = Record<string, never>;

export type CancelReplaceNotUsedGroup2 = Record<string, never>;

export interface CancelReplaceAdditionalInfos {
  longClientID: string | null;
}

export interface Reject {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  clientOrderID: bigint | null;
  orderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  rejectedMessage: number | null;
  errorCode: number | null;
  rejectedMessageID: number | null; // since 102
  ackQualifiers: number | null; // AckQualifiers_set, since 200
  CollarFields: RejectCollarFields[];
  MiFIDFields: RejectMiFIDFields[];
}

export interface RejectCollarFields {
  collarRejType: number | null; // CollarRejectionType_enum
  breachedCollarPrice: bigint | null;
}

export interface RejectMiFIDFields {
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortCode: number | null;
  miFIDIndicators: number | null; // MiFIDIndicators_set
}

export interface Quotes {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  clientOrderID: bigint | null;
  executionWithinFirmShortCode: number | null;
  tradingCapacity: number | null; // TradingCapacity_enum
  accountType: number | null; // AccountType_enum
  lPRole: number | null; // LPRole_enum
  miFIDIndicators: number | null; // MiFIDIndicators_set
  rFEAnswer: number | null;
  executionInstruction: number | null; // ExecutionInstruction_set, since 200
  sTPID: number | null; // since 312
  MiFIDShortcodes: QuotesMiFIDShortcodes[];
  ClearingDataset: QuotesClearingDataset[];
  QuotesRep: QuotesQuotesRep[];
}

export interface QuotesMiFIDShortcodes {
  investmentDecisionWFirmShortCode: number | null;
  nonExecutingBrokerShortCode: number | null;
  clientIdentificationShortcode: number | null;
}

export interface QuotesClearingDataset {
  clearingFirmID: string | null;
  clientID: string | null;
  accountNumber: string | null;
  technicalOrigin: number | null; // TechnicalOrigin_enum
  openClose: number | null; // OpenClose_set
  clearingInstruction: number | null; // ClearingInstruction_enum
  freeText: string | null;
}

export interface QuotesQuotesRep {
  bidSize: bigint | null;
  bidPx: bigint | null;
  offerSize: bigint | null;
  offerPx: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
}

export interface QuoteAck {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  clientOrderID: bigint | null;
  accountType: number | null; // AccountType_enum
  lPRole: number | null; // LPRole_enum
  executionWithinFirmShortCode: number | null; // since 200
  ackQualifiers: number | null; // AckQualifiers_set, since 200
  QuoteAcks: QuoteAckQuoteAcks[];
}

export interface QuoteAckQuoteAcks {
  bidOrderID: bigint | null;
  offerOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  buyRevisionFlag: number | null; // BuyRevisionIndicator_enum
  sellRevisionFlag: number | null; // SellRevisionIndicator_enum
  bidErrorCode: number | null;
  offerErrorCode: number | null;
}

export interface QuoteRequest {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  clientOrderID: bigint | null;
  orderQty: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderSide: number | null; // QuoteRequestOrderSide_enum
  firmIDPublication: number | null;
  endClient: string | null;
  darkExecutionInstruction: number | null; // DarkExecutionInstruction_set, since 107
  minOrderQty: bigint | null; // since 107
  accountType: number | null; // AccountType_enum, since 300
  tradingCapacity: number | null; // TradingCapacity_enum, since 355
  miFIDIndicators: number | null; // MiFIDIndicators_set, since 355
  investmentDecisionWFirmShortCode: number | null; // since 355
  nonExecutingBrokerShortCode: number | null; // since 355
  clearingFirmID: string | null; // since 355
  clientID: string | null; // since 355
  accountNumber: string | null; // since 355
  technicalOrigin: number | null; // TechnicalOrigin_enum, since 355
  openClose: number | null; // OpenClose_set, since 355
  clearingInstruction: number | null; // ClearingInstruction_enum, since 355
  rFQType: number | null; // RFQType_enum, since 355
  FreeTextSection: QuoteRequestFreeTextSection[];
  RFQOptionalFields: QuoteRequestRFQOptionalFields[];
}

export interface QuoteRequestFreeTextSection {
  freeText: string | null;
}

export interface QuoteRequestRFQOptionalFields {
  limitMatchingPrice: bigint | null;
  minimumNumberOfLPs: number | null;
  expirationDelay: number | null;
}

export interface CancelRequest {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  clientOrderID: bigint | null;
  orderID: bigint | null;
  origClientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderSide: number | null; // CancelRequestOrderSide_enum
  orderType: number | null; // OrderType_enum
  orderCategory: number | null; // OrderCategory_enum, since 107
  NotUsedGroup1: CancelRequestNotUsedGroup1[];
  NotUsedGroup2: CancelRequestNotUsedGroup2[];
}

export type CancelRequestNotUsedGroup1 = Record<string, never>;

export type CancelRequestNotUsedGroup2 = Record<string, never>;

export interface MassCancel {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  instrumentGroupCode: string | null;
  orderSide: number | null; // MassCancelOrderSide_enum
  logicalAccessID: number | null;
  oEPartitionID: number | null;
  contractID: number | null;
  maturity: string | null;
  accountType: number | null; // AccountType_enum
  optionType: number | null; // OptionType_enum
  orderCategory: number | null; // OrderCategory_enum, since 107
  targetExecutionWithinFirmShortCode: number | null; // since 200
  NotUsedGroup1: MassCancelNotUsedGroup1[];
  NotUsedGroup2: MassCancelNotUsedGroup2[];
}

export type MassCancelNotUsedGroup1 = Record<string, never>;

export type MassCancelNotUsedGroup2 = Record<string, never>;

export interface MassCancelAck {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  clientOrderID: bigint | null;
  totalAffectedOrders: number | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  instrumentGroupCode: string | null;
  orderSide: number | null; // MassCancelAckOrderSide_enum
  logicalAccessID: number | null;
  oEPartitionID: number | null;
  contractID: number | null;
  maturity: string | null;
  accountType: number | null; // AccountType_enum
  optionType: number | null; // OptionType_enum
  orderCategory: number | null; // OrderCategory_enum, since 107
  ackQualifiers: number | null; // AckQualifiers_set, since 200
  targetExecutionWithinFirmShortCode: number | null; // since 200
  MiFIDFields: MassCancelAckMiFIDFields[];
}

export interface MassCancelAckMiFIDFields {
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortCode: number | null;
  miFIDIndicators: number | null; // MiFIDIndicators_set
}

export interface OpenOrderRequest {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  clientOrderID: bigint | null;
  orderID: bigint | null;
  origClientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderCategory: number | null; // OrderCategory_enum, since 107
}

export interface OwnershipRequestAck {
  msgSeqNum: number | null;
  firmID: string | null;
  clientOrderID: bigint | null;
  orderID: bigint | null;
  symbolIndex: number | null;
  logicalAccessID: number | null;
  oEPartitionID: number | null;
  totalAffectedOrders: number | null;
  orderCategory: number | null; // OrderCategory_enum, since 107
}

export interface OwnershipRequest {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  clientOrderID: bigint | null;
  orderID: bigint | null;
  origClientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  logicalAccessID: number | null;
  oEPartitionID: number | null;
  orderCategory: number | null; // OrderCategory_enum, since 107
}

export interface TradeBustNotification {
  msgSeqNum: number | null;
  firmID: string | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  executionID: number | null;
  lastTradedPx: bigint | null;
  lastShares: bigint | null;
  lISTransactionID: number | null; // since 200
  parentExecID: number | null; // since 200
  parentSymbolIndex: number | null; // since 200
  tradeUniqueIdentifier: string | null; // since 316
  parentTradeUniqueIdentifier: string | null; // since 316
}

export interface CollarBreachConfirmation {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderID: bigint | null;
  origClientOrderID: bigint | null;
}

export interface PriceInput {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  inputPriceType: number | null; // InputPriceType_enum
  price: bigint | null;
}

export interface LiquidityProviderCommand {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  lPActionCode: number | null; // LPActionCode_enum
}

export interface AskForQuote {
  msgSeqNum: number | null;
  firmID: string | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  aFQReason: number | null; // AFQReason_enum
}

export interface RequestForExecution {
  msgSeqNum: number | null;
  firmID: string | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
}

export interface RFQNotification {
  msgSeqNum: number | null;
  firmID: string | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  quoteReqID: bigint | null;
  orderQty: bigint | null;
  counterpartFirmID: string | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  rFQUpdateType: number | null; // RFQUpdateType_enum
  orderSide: number | null; // RFQNotificationOrderSide_enum
  endClient: string | null;
  darkExecutionInstruction: number | null; // DarkExecutionInstruction_set, since 107
  minOrderQty: bigint | null; // since 107
  accountType: number | null; // AccountType_enum, since 300
}

export interface RFQMatchingStatus {
  msgSeqNum: number | null;
  firmID: string | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  quoteReqID: bigint | null;
  potentialMatchingPX: bigint | null;
  potentialMatchingQty: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderSide: number | null; // RFQMatchingStatusOrderSide_enum
  numberOfLPs: number | null;
  recipientType: number | null; // RecipientType_enum
}

export interface RFQLPMatchingStatus {
  msgSeqNum: number | null;
  firmID: string | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  quoteReqID: bigint | null;
  potentialMatchingQty: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderSide: number | null; // OrderSide_enum
}

export interface UserNotification {
  msgSeqNum: number | null;
  firmID: string | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  familyID: string | null;
  symbolIndex: number | null;
  userStatus: number | null; // UserStatus_enum
  logicalAccessID: number | null; // since 203
  orderSizeLimit: bigint | null; // since 203
  orderAmountLimit: bigint | null; // since 318
  exposureSide: number | null; // ExposureSide_enum, since 328
  marketCondition: number | null; // MarketCondition_set, since 354
  eMM: number | null; // EMM_enum, since 355
  marketPlace: string | null; // since 364
  NotUsedGroup1: UserNotificationNotUsedGroup1[];
}

export type UserNotificationNotUsedGroup1 = Record<string, never>;

export interface MMSignIn {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  logicalAccessID: number | null;
  oEPartitionID: number | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  executionWithinFirmShortCode: number | null;
  clearingFirmID: string | null;
  accountNumber: string | null;
  technicalOrigin: number | null; // TechnicalOrigin_enum
  openClose: number | null; // OpenClose_set
  clearingInstruction: number | null; // ClearingInstruction_enum
  freeText: string | null;
  longClientID: string | null;
}

export interface MMSignInAck {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  logicalAccessID: number | null;
  oEPartitionID: number | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  executionWithinFirmShortCode: number | null;
  clearingFirmID: string | null;
  accountNumber: string | null;
  technicalOrigin: number | null; // TechnicalOrigin_enum
  openClose: number | null; // OpenClose_set
  clearingInstruction: number | null; // ClearingInstruction_enum
  freeText: string | null;
  longClientID: string | null;
}

export interface InstrumentSynchronizationList {
  msgSeqNum: number | null;
  oEGOUTToMember: bigint | null;
  resynchronizationID: number | null;
  InstrumentSynchronizationSection: InstrumentSynchronizationListInstrumentSynchronizationSection[];
}

export interface InstrumentSynchronizationListInstrumentSynchronizationSection {
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
}

export interface SynchronizationTime {
  msgSeqNum: number | null;
  oEGOUTToMember: bigint | null;
  resynchronizationID: number | null;
  lastBookInTime: bigint | null;
}

export interface SecurityDefinitionRequest {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  securityReqID: bigint | null;
  contractSymbolIndex: number | null;
  strategyCode: string | null; // StrategyCode_enum
  StrategyLegs: SecurityDefinitionRequestStrategyLegs[];
}

export interface SecurityDefinitionRequestStrategyLegs {
  legSymbolIndex: number | null;
  legRatio: number | null;
  legSecurityType: number | null; // LegSecurityType_enum
  legPutOrCall: number | null; // LegPutOrCall_enum
  legPrice: bigint | null;
  legStrikePrice: bigint | null;
  legLastTradingDate: string | null;
  legSide: number | null; // LegSide_enum
}

export interface SecurityDefinitionAck {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  securityReqID: bigint | null;
  symbolIndex: number | null;
}

export interface MMProtectionRequest {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  clientOrderID: bigint | null;
  executionWithinFirmShortCode: number | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  requestType: number | null; // RequestType_enum
  MMPSection: MMProtectionRequestMMPSection[];
}

export interface MMProtectionRequestMMPSection {
  protectionType: number | null; // ProtectionType_enum
  protectionThreshold: bigint | null;
  breachAction: number | null; // BreachAction_enum
}

export interface MMProtectionAck {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  clientOrderID: bigint | null;
  executionWithinFirmShortCode: number | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  mMPExecutionType: number | null; // MMPExecutionType_set
  MMPSection2: MMProtectionAckMMPSection2[];
}

export interface MMProtectionAckMMPSection2 {
  protectionType: number | null; // ProtectionType_enum
  protectionThreshold: bigint | null;
  breachAction: number | null; // BreachAction_enum
  currentMMPPosition: bigint | null;
  breachStatus: number | null;
}

export interface NewWholesaleOrder {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  clientOrderID: bigint | null;
  contractSymbolIndex: number | null;
  wholesaleTradeType: number | null; // WholesaleTradeType_enum
  lISTransactionID: number | null;
  strategyCode: string | null; // StrategyCode_enum
  price: bigint | null;
  quantity: bigint | null;
  executionWithinFirmShortCode: number | null;
  miFIDIndicators: number | null; // MiFIDIndicators_set
  wholesaleSide: number | null; // WholesaleSide_enum
  eSCBMembership: number | null;
  messagePriceNotation: number | null; // MessagePriceNotation_enum
  WholesaleLegsRep: NewWholesaleOrderWholesaleLegsRep[];
  WholesaleClientRep: NewWholesaleOrderWholesaleClientRep[];
}

export interface NewWholesaleOrderWholesaleLegsRep {
  legSymbolIndex: number | null;
  legPrice: bigint | null;
  bidQuantity: bigint | null;
  offerQuantity: bigint | null;
  legSide: number | null; // LegSide_enum
  legStrikePrice: bigint | null;
  legRatio: number | null;
  legPutOrCall: number | null; // LegPutOrCall_enum
  legSecurityType: number | null; // LegSecurityType_enum
  legLastTradingDate: string | null;
}

export interface NewWholesaleOrderWholesaleClientRep {
  symbolIndex: number | null;
  side: number | null; // Side_enum
  accountType: number | null; // AccountType_enum
  clearingFirmID: string | null;
  longClientID: string | null;
  accountNumber: string | null;
  technicalOrigin: number | null; // TechnicalOrigin_enum
  openClose: number | null; // OpenClose_set
  clearingInstruction: number | null; // ClearingInstruction_enum
  freeText: string | null;
  nonExecutingClientID: number | null;
  investmentDecisionWFirmShortCode: number | null;
  nonExecutingBrokerShortCode: number | null;
  clientIdentificationShortCode: number | null;
  tradingCapacity: number | null; // TradingCapacity_enum
}

export interface WholesaleOrderAck {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  clientOrderID: bigint | null;
  contractSymbolIndex: number | null;
  wholesaleTradeType: number | null; // WholesaleTradeType_enum
  lISTransactionID: number | null;
  strategyCode: string | null; // StrategyCode_enum
  price: bigint | null;
  quantity: bigint | null;
  executionWithinFirmShortCode: number | null;
  miFIDIndicators: number | null; // MiFIDIndicators_set
  wholesaleSide: number | null; // WholesaleSide_enum
  eSCBMembership: number | null;
  responseType: number | null; // ResponseType_enum
  errorCode: number | null;
  ackQualifiers: number | null; // AckQualifiers_set
  WholesaleAckLegsRep: WholesaleOrderAckWholesaleAckLegsRep[];
  WholesaleAckClearingRep: WholesaleOrderAckWholesaleAckClearingRep[];
}

export interface WholesaleOrderAckWholesaleAckLegsRep {
  legSymbolIndex: number | null;
  legBidOrderID: bigint | null;
  legOfferOrderID: bigint | null;
  legSide: number | null; // LegSide_enum
  legErrorCode: number | null;
}

export interface WholesaleOrderAckWholesaleAckClearingRep {
  symbolIndex: number | null;
  side: number | null; // Side_enum
  investmentDecisionWFirmShortCode: number | null;
  nonExecutingBrokerShortCode: number | null;
  clientIdentificationShortCode: number | null;
  nonExecutingClientID: number | null;
}

export interface RequestForImpliedExecution {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderID: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortCode: number | null;
  miFIDIndicators: number | null; // MiFIDIndicators_set
}

export interface CrossOrder {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  orderSide: number | null; // OrderSide_enum
  orderType: number | null; // OrderType_enum
  orderPx: bigint | null;
  orderQty: bigint | null;
  executionWithinFirmShortCode: number | null;
  miFIDIndicators: number | null; // MiFIDIndicators_set
  nonExecutingClientID: number | null;
  orderActorType: number | null; // OrderActorType_enum
  messagePriceNotation: number | null; // MessagePriceNotation_enum
  orderTolerablePrice: bigint | null; // since 331
  FreeTextSection: CrossOrderFreeTextSection[];
  MiFIDShortcodes: CrossOrderMiFIDShortcodes[];
  ClearingFieldsX: CrossOrderClearingFieldsX[];
  StrategyFields: CrossOrderStrategyFields[];
}

export interface CrossOrderFreeTextSection {
  freeText: string | null;
}

export interface CrossOrderMiFIDShortcodes {
  investmentDecisionWFirmShortCode: number | null;
  nonExecutingBrokerShortCode: number | null;
  clientIdentificationShortcode: number | null;
}

export interface CrossOrderClearingFieldsX {
  clearingFirmID: string | null;
  longClientID: string | null;
  accountNumber: string | null;
  technicalOrigin: number | null; // TechnicalOrigin_enum
  openClose: number | null; // OpenClose_set
  clearingInstruction: number | null; // ClearingInstruction_enum
  accountType: number | null; // AccountType_enum
  tradingCapacity: number | null; // TradingCapacity_enum
}

export interface CrossOrderStrategyFields {
  legLastPx: bigint | null;
  legLastQty: bigint | null;
  legInstrumentID: number | null;
}

export interface RFQAudit {
  msgSeqNum: number | null;
  firmID: string | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  quoteReqID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  RFQCounterparts: RFQAuditRFQCounterparts[];
}

export interface RFQAuditRFQCounterparts {
  orderOrigin: number | null; // OrderOrigin_enum
  orderPrice: bigint | null;
  lastTradedQuantity: bigint | null;
  darkExecutionInstruction: number | null; // DarkExecutionInstruction_set
  minimumOrderQuantity: bigint | null;
}

export interface WaveForLiquidity {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  iOIID: bigint | null;
  iOITransactionType: number | null; // WaveForLiquidityIOITransactionType_enum
  originalIOIID: bigint | null;
  targetCounterparties: number | null; // TargetCounterparties_set
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  iOISide: number | null; // IOISide_enum
  orderQuantity: bigint | null;
  iOIQuantity: number | null; // IOIQuantity_enum
  iOIQualityIndication: number | null; // IOIQualityIndication_enum
}

export interface WaveForLiquidityNotification {
  msgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  oEGINFromMember: bigint | null;
  oEGOUTTimeToME: bigint | null;
  bookIn: bigint | null;
  bookOUTTime: bigint | null;
  oEGINFromME: bigint | null;
  oEGOUTToMember: bigint | null;
  iOIID: bigint | null;
  exchangeIOIID: bigint | null;
  iOIType: number | null; // IOIType_enum
  originalIOIID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  iOISide: number | null; // IOISide_enum
  orderQuantity: bigint | null;
  iOIQuantity: number | null; // IOIQuantity_enum
  iOIQualityIndication: number | null; // IOIQualityIndication_enum
  errorCode: number | null;
}

export interface ClearBook {
  msgSeqNum: number | null;
  oEGOUTToMember: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
}

export interface Logon {
  logicalAccessID: number | null;
  oEPartitionID: number | null;
  lastMsgSeqNum: number | null;
  softwareProvider: string | null;
  queueingIndicator: number | null;
}

export interface LogonAck {
  exchangeID: string | null;
  lastClMsgSeqNum: number | null;
}

export interface LogonReject {
  exchangeID: string | null;
  logonRejectCode: number | null; // LogonRejectCode_enum
  lastClMsgSeqNum: number | null;
  lastMsgSeqNum: number | null;
}

export interface Logout {
  logOutReasonCode: number | null; // LogOutReasonCode_enum
}

export type Heartbeat = Record<string, never>;

export type TestRequest = Record<string, never>;

export interface TechnicalReject {
  oEGOUTToMember: bigint | null;
  rejectedClientMessageSequenceNumber: number | null;
  rejectedMessage: number | null;
  errorCode: number | null;
  rejectedMessageID: number | null; // since 102
}

export interface DeclarationEntry {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  clientOrderID: bigint | null;
  operationType: number | null; // OperationType_enum
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  enteringCounterparty: string | null;
  side: number | null; // Side_enum
  quantity: bigint | null;
  price: bigint | null;
  executionWithinFirmShortCode: number | null;
  clientIdentificationShortcode: number | null;
  mICofSecondaryListing: string | null;
  centralisationDate: string | null;
  clearingFirmID: string | null;
  accountType: number | null; // AccountType_enum
  accountTypeCross: number | null; // AccountTypeCross_enum
  tradingCapacity: number | null; // TradingCapacity_enum
  tradingCapacityCross: number | null; // TradingCapacityCross_enum
  settlementPeriod: number | null;
  settlementFlag: number | null;
  guaranteeFlag: number | null; // GuaranteeFlag_enum
  miFIDIndicators: number | null; // MiFIDIndicators_set
  transactionPriceType: number | null; // TransactionPriceType_enum
  principalCode: string | null;
  principalCodeCross: string | null;
  startTimeVwap: number | null;
  endTimeVwap: number | null;
  grossTradeAmount: bigint | null;
  accountNumber: string | null;
  accountNumberCross: string | null;
  freeText: string | null;
  freeTextCross: string | null;
  investmentDecisionWFirmShortCode: number | null;
  clientIdentificationShortCodeCross: number | null;
  NotUsedGroup1: DeclarationEntryNotUsedGroup1[];
}

export type DeclarationEntryNotUsedGroup1 = Record<string, never>;

export interface DeclarationEntryAck {
  msgSeqNum: number | null;
  firmID: string | null;
  declarationID: bigint | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  mICofSecondaryListing: string | null;
  operationType: number | null; // OperationType_enum
  preMatchingType: number | null; // PreMatchingType_enum
  waiverIndicator: number | null; // WaiverIndicator_set
  NotUsedGroup1: DeclarationEntryAckNotUsedGroup1[];
}

export type DeclarationEntryAckNotUsedGroup1 = Record<string, never>;

export interface DeclarationNotice {
  msgSeqNum: number | null;
  firmID: string | null;
  clientOrderID: bigint | null;
  declarationID: bigint | null;
  declarationStatus: number | null; // DeclarationStatus_enum
  operationType: number | null; // OperationType_enum
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  enteringCounterparty: string | null;
  side: number | null; // Side_enum
  quantity: bigint | null;
  price: bigint | null;
  preMatchingType: number | null; // PreMatchingType_enum
  tradeTime: bigint | null;
  mICofSecondaryListing: string | null;
  centralisationDate: string | null;
  clearingFirmID: string | null;
  accountType: number | null; // AccountType_enum
  accountTypeCross: number | null; // AccountTypeCross_enum
  tradingCapacity: number | null; // TradingCapacity_enum
  tradingCapacityCross: number | null; // TradingCapacityCross_enum
  settlementFlag: number | null;
  settlementPeriod: number | null;
  guaranteeFlag: number | null; // GuaranteeFlag_enum
  transactionPriceType: number | null; // TransactionPriceType_enum
  principalCode: string | null;
  principalCodeCross: string | null;
  startTimeVwap: number | null;
  endTimeVwap: number | null;
  grossTradeAmount: bigint | null;
  accountNumber: string | null;
  accountNumberCross: string | null;
  freeText: string | null;
  freeTextCross: string | null;
  waiverIndicator: number | null; // WaiverIndicator_set
  previousDayIndicator: number | null;
  miscellaneousFeeAmount: bigint | null;
  cCPID: number | null; // CCPID_enum, since 105
  tradeUniqueIdentifier: string | null; // since 316
  NotUsedGroup1: DeclarationNoticeNotUsedGroup1[];
  NotUsedGroup2: DeclarationNoticeNotUsedGroup2[];
}

export type DeclarationNoticeNotUsedGroup1 = Record<string, never>;

export type DeclarationNoticeNotUsedGroup2 = Record<string, never>;

export interface DeclarationCancelAndRefusal {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  declarationID: bigint | null;
  actionType: number | null; // ActionType_enum
  tradeUniqueIdentifier: string | null; // since 316
}

export interface FundPriceInput {
  clMsgSeqNum: number | null;
  firmID: string | null;
  sendingTime: bigint | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  price: bigint | null;
  bypassIndicator: number | null;
}

export interface FundPriceInputAck {
  msgSeqNum: number | null;
  firmID: string | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  price: bigint | null;
  bypassIndicator: number | null;
}

export interface DeclarationEntryReject {
  msgSeqNum: number | null;
  firmID: string | null;
  clientOrderID: bigint | null;
  symbolIndex: number | null;
  eMM: number | null; // EMM_enum
  mICofSecondaryListing: string | null;
  operationType: number | null; // OperationType_enum
  errorCode: number | null;
  rejectedMessage: number | null;
  rejectedMessageID: number | null; // since 102
  NotUsedGroup1: DeclarationEntryRejectNotUsedGroup1[];
}

export type DeclarationEntryRejectNotUsedGroup1 = Record<string, never>;

export interface OegMessages {
  NewOrder: NewOrder;
  Ack: Ack;
  Fill: Fill;
  Kill: Kill;
  CancelReplace: CancelReplace;
  Reject: Reject;
  Quotes: Quotes;
  QuoteAck: QuoteAck;
  QuoteRequest: QuoteRequest;
  CancelRequest: CancelRequest;
  MassCancel: MassCancel;
  MassCancelAck: MassCancelAck;
  OpenOrderRequest: OpenOrderRequest;
  OwnershipRequestAck: OwnershipRequestAck;
  OwnershipRequest: OwnershipRequest;
  TradeBustNotification: TradeBustNotification;
  CollarBreachConfirmation: CollarBreachConfirmation;
  PriceInput: PriceInput;
  LiquidityProviderCommand: LiquidityProviderCommand;
  AskForQuote: AskForQuote;
  RequestForExecution: RequestForExecution;
  RFQNotification: RFQNotification;
  RFQMatchingStatus: RFQMatchingStatus;
  RFQLPMatchingStatus: RFQLPMatchingStatus;
  UserNotification: UserNotification;
  MMSignIn: MMSignIn;
  MMSignInAck: MMSignInAck;
  InstrumentSynchronizationList: InstrumentSynchronizationList;
  SynchronizationTime: SynchronizationTime;
  SecurityDefinitionRequest: SecurityDefinitionRequest;
  SecurityDefinitionAck: SecurityDefinitionAck;
  MMProtectionRequest: MMProtectionRequest;
  MMProtectionAck: MMProtectionAck;
  NewWholesaleOrder: NewWholesaleOrder;
  WholesaleOrderAck: WholesaleOrderAck;
  RequestForImpliedExecution: RequestForImpliedExecution;
  CrossOrder: CrossOrder;
  RFQAudit: RFQAudit;
  WaveForLiquidity: WaveForLiquidity;
  WaveForLiquidityNotification: WaveForLiquidityNotification;
  ClearBook: ClearBook;
  Logon: Logon;
  LogonAck: LogonAck;
  LogonReject: LogonReject;
  Logout: Logout;
  Heartbeat: Heartbeat;
  TestRequest: TestRequest;
  TechnicalReject: TechnicalReject;
  DeclarationEntry: DeclarationEntry;
  DeclarationEntryAck: DeclarationEntryAck;
  DeclarationNotice: DeclarationNotice;
  DeclarationCancelAndRefusal: DeclarationCancelAndRefusal;
  FundPriceInput: FundPriceInput;
  FundPriceInputAck: FundPriceInputAck;
  DeclarationEntryReject: DeclarationEntryReject;
}

export type OegMessage =
  | { name: 'NewOrder'; templateId: 1; version: number; fields: NewOrder }
  | { name: 'Ack'; templateId: 3; version: number; fields: Ack }
  | { name: 'Fill'; templateId: 4; version: number; fields: Fill }
  | { name: 'Kill'; templateId: 5; version: number; fields: Kill }
  | { name: 'CancelReplace'; templateId: 6; version: number; fields: CancelReplace }
  | { name: 'Reject'; templateId: 7; version: number; fields: Reject }
  | { name: 'Quotes'; templateId: 8; version: number; fields: Quotes }
  | { name: 'QuoteAck'; templateId: 9; version: number; fields: QuoteAck }
  | { name: 'QuoteRequest'; templateId: 10; version: number; fields: QuoteRequest }
  | { name: 'CancelRequest'; templateId: 12; version: number; fields: CancelRequest }
  | { name: 'MassCancel'; templateId: 13; version: number; fields: MassCancel }
  | { name: 'MassCancelAck'; templateId: 14; version: number; fields: MassCancelAck }
  | { name: 'OpenOrderRequest'; templateId: 15; version: number; fields: OpenOrderRequest }
  | { name: 'OwnershipRequestAck'; templateId: 17; version: number; fields: OwnershipRequestAck }
  | { name: 'OwnershipRequest'; templateId: 18; version: number; fields: OwnershipRequest }
  | { name: 'TradeBustNotification'; templateId: 19; version: number; fields: TradeBustNotification }
  | { name: 'CollarBreachConfirmation'; templateId: 20; version: number; fields: CollarBreachConfirmation }
  | { name: 'PriceInput'; templateId: 28; version: number; fields: PriceInput }
  | { name: 'LiquidityProviderCommand'; templateId: 32; version: number; fields: LiquidityProviderCommand }
  | { name: 'AskForQuote'; templateId: 33; version: number; fields: AskForQuote }
  | { name: 'RequestForExecution'; templateId: 34; version: number; fields: RequestForExecution }
  | { name: 'RFQNotification'; templateId: 35; version: number; fields: RFQNotification }
  | { name: 'RFQMatchingStatus'; templateId: 36; version: number; fields: RFQMatchingStatus }
  | { name: 'RFQLPMatchingStatus'; templateId: 37; version: number; fields: RFQLPMatchingStatus }
  | { name: 'UserNotification'; templateId: 39; version: number; fields: UserNotification }
  | { name: 'MMSignIn'; templateId: 47; version: number; fields: MMSignIn }
  | { name: 'MMSignInAck'; templateId: 48; version: number; fields: MMSignInAck }
  | { name: 'InstrumentSynchronizationList'; templateId: 50; version: number; fields: InstrumentSynchronizationList }
  | { name: 'SynchronizationTime'; templateId: 51; version: number; fields: SynchronizationTime }
  | { name: 'SecurityDefinitionRequest'; templateId: 60; version: number; fields: SecurityDefinitionRequest }
  | { name: 'SecurityDefinitionAck'; templateId: 61; version: number; fields: SecurityDefinitionAck }
  | { name: 'MMProtectionRequest'; templateId: 62; version: number; fields: MMProtectionRequest }
  | { name: 'MMProtectionAck'; templateId: 63; version: number; fields: MMProtectionAck }
  | { name: 'NewWholesaleOrder'; templateId: 64; version: number; fields: NewWholesaleOrder }
  | { name: 'WholesaleOrderAck'; templateId: 65; version: number; fields: WholesaleOrderAck }
  | { name: 'RequestForImpliedExecution'; templateId: 66; version: number; fields: RequestForImpliedExecution }
  | { name: 'CrossOrder'; templateId: 67; version: number; fields: CrossOrder }
  | { name: 'RFQAudit'; templateId: 72; version: number; fields: RFQAudit }
  | { name: 'WaveForLiquidity'; templateId: 73; version: number; fields: WaveForLiquidity }
  | { name: 'WaveForLiquidityNotification'; templateId: 74; version: number; fields: WaveForLiquidityNotification }
  | { name: 'ClearBook'; templateId: 75; version: number; fields: ClearBook }
  | { name: 'Logon'; templateId: 100; version: number; fields: Logon }
  | { name: 'LogonAck'; templateId: 101; version: number; fields: LogonAck }
  | { name: 'LogonReject'; templateId: 102; version: number; fields: LogonReject }
  | { name: 'Logout'; templateId: 103; version: number; fields: Logout }
  | { name: 'Heartbeat'; templateId: 106; version: number; fields: Heartbeat }
  | { name: 'TestRequest'; templateId: 107; version: number; fields: TestRequest }
  | { name: 'TechnicalReject'; templateId: 108; version: number; fields: TechnicalReject }
  | { name: 'DeclarationEntry'; templateId: 40; version: number; fields: DeclarationEntry }
  | { name: 'DeclarationEntryAck'; templateId: 41; version: number; fields: DeclarationEntryAck }
  | { name: 'DeclarationNotice'; templateId: 42; version: number; fields: DeclarationNotice }
  | { name: 'DeclarationCancelAndRefusal'; templateId: 43; version: number; fields: DeclarationCancelAndRefusal }
  | { name: 'FundPriceInput'; templateId: 44; version: number; fields: FundPriceInput }
  | { name: 'FundPriceInputAck'; templateId: 45; version: number; fields: FundPriceInputAck }
  | { name: 'DeclarationEntryReject'; templateId: 46; version: number; fields: DeclarationEntryReject };
