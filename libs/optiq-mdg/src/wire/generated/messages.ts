// Generated from schema version 367 by tools/generate-layouts.ts. Do not edit.

export interface StartOfDay {
  mDSeqNum: bigint | null;
  sessionTradingDay: number | null;
}

export interface EndOfDay {
  mDSeqNum: bigint | null;
  sessionTradingDay: number | null;
}

export interface HealthStatus {
  mDSeqNum: bigint | null;
  eventTime: bigint | null;
}

export interface TechnicalNotification {
  mDSeqNum: bigint | null;
  technicalNotificationType: number | null; // TechnicalNotificationType_enum
  rebroadcastIndicator: number | null;
  retransmissionStartTime: bigint | null;
  retransmissionEndTime: bigint | null;
  symbolIndex: number | null;
}

export interface MarketUpdate {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  eventTime: bigint | null;
  Updates: MarketUpdateUpdates[];
}

export interface MarketUpdateUpdates {
  updateType: number | null; // MarketDataUpdateType_enum
  symbolIndex: number | null;
  numberOfOrders: number | null;
  price: bigint | null;
  quantity: bigint | null;
}

export interface OrderUpdate {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  eventTime: bigint | null;
  Orders: OrderUpdateOrders[];
}

export interface OrderUpdateOrders {
  symbolIndex: number | null;
  actionType: number | null; // MarketDataActionType_enum
  orderPriority: bigint | null;
  previousPriority: bigint | null;
  orderType: number | null; // OrderType_enum
  orderPx: bigint | null;
  orderSide: number | null; // OrderSide_enum
  orderQuantity: bigint | null;
  pegOffset: number | null;
}

export interface PriceUpdate {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  eventTime: bigint | null;
  Prices: PriceUpdatePrices[];
}

export interface PriceUpdatePrices {
  priceType: number | null; // MarketDataPriceType_enum
  symbolIndex: number | null;
  price: bigint | null;
  quantity: bigint | null;
  imbalanceQty: bigint | null;
  imbalanceQtySide: number | null; // ImbalanceQuantitySide_enum
  priceQualifier: number | null; // PriceQualifier_enum, since 313
}

export interface FullTradeInformation {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  eventTime: bigint | null;
  symbolIndex: number | null;
  tradingDateTime: string | null;
  publicationDateTime: string | null;
  tradeType: number | null; // TradeType_enum
  mifidInstrumentIdType: string | null;
  mifidInstrumentID: string | null;
  mifidExecutionID: string | null;
  mifidPrice: string | null;
  mifidQuantity: string | null;
  mifidPriceNotation: string | null;
  mifidCurrency: string | null;
  miFIDQtyinMsrmtUnitNotation: string | null;
  mifidQuantityMeasurementUnit: string | null;
  miFIDNotionalAmount: string | null;
  notionalCurrency: string | null;
  miFIDClearingFlag: string | null;
  mMTMarketMechanism: number | null; // MMTMarketMechanism_enum
  mMTTradingMode: string | null; // MMTTradingMode_enum
  mMTTransactionCategory: string | null;
  mMTNegotiationIndicator: string | null;
  mMTAgencyCrossTradeIndicator: string | null;
  mMTModificationIndicator: string | null;
  mMTBenchmarkIndicator: string | null;
  mMTSpecialDividendIndicator: string | null;
  mMTOffBookAutomatedIndicator: string | null; // MMTOffBookAutomatedIndicator_enum
  mMTContributiontoPrice: string | null;
  mMTAlgorithmicIndicator: string | null;
  mMTPublicationMode: string | null;
  mMTPostTradeDeferral: string | null;
  mMTDuplicativeIndicator: string | null;
  tradeQualifier: number | null; // TradeQualifier_set
  transactionType: number | null; // TransactionType_enum
  effectiveDateIndicator: number | null; // EffectiveDateIndicator_enum
  blockTradeCode: string | null; // BlockTradeCode_enum
  tradeReference: string | null;
  originalReportTimestamp: bigint | null;
  transparencyIndicator: number | null; // TransparencyIndicator_enum
  currencyCoefficient: number | null;
  priceMultiplier: number | null;
  priceMultiplierDecimals: number | null;
  venue: string | null;
  startTimeVwap: number | null;
  endTimeVwap: number | null;
  miFIDEmissionAllowanceType: string | null;
  marketOfReferenceMIC: string | null;
  evaluatedPrice: bigint | null; // since 203
  messagePriceNotation: number | null; // MessagePriceNotation_enum, since 203
  settlementDate: number | null; // since 302
  repoSettlementDate: number | null; // since 302
  tradeUniqueIdentifier: string | null; // since 316
  missingPrice: string | null; // since 334
  mMTPreTradeTransparencyWaiverRelatedtoSizeandScale: string | null; // since 334
  mMTPortfolioTransactionIndicator: string | null; // since 334
  mMTContingentTransactionIndicator: string | null; // since 334
  mMTPublicationModeIlliquid: string | null; // since 334
  mMTPublicationModeSizeSpecific: string | null; // since 334
  venueofPublication: string | null; // since 353
  postTradeDeferralFlags: string | null; // since 353
  NotUsedGroup1: FullTradeInformationNotUsedGroup1[];
}

export type FullTradeInformationNotUsedGroup1 = Record<string, never>;

export interface MarketStatusChange {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  MarketStates: MarketStatusChangeMarketStates[];
}

export interface MarketStatusChangeMarketStates {
  changeType: number | null; // MarketDataChangeType_enum
  symbolIndex: number | null;
  eventTime: bigint | null;
  bookState: number | null; // BookState_enum
  statusReason: number | null; // StatusReason_enum
  phaseQualifier: number | null; // PhaseQualifier_set
  tradingPeriod: number | null; // TradingPeriod_enum
  tradingSide: number | null; // TradingSide_enum
  priceLimits: number | null; // PriceLimits_enum
  quoteSpreadMultiplier: number | null; // QuoteSpreadMultiplier_enum
  orderEntryQualifier: number | null; // OrderEntryQualifier_enum
  session: number | null; // Session_enum
  scheduledEvent: number | null; // ScheduledEvent_enum
  scheduledEventTime: bigint | null;
  instrumentState: number | null; // InstrumentState_enum, since 200
}

export interface Timetable {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  patternID: number | null;
  symbolIndex: number | null;
  Timetables: TimetableTimetables[];
}

export interface TimetableTimetables {
  phaseTime: bigint | null;
  phaseId: number | null; // PhaseId_enum
  phaseQualifier: number | null; // PhaseQualifier_set
  tradingPeriod: number | null; // TradingPeriod_enum
  orderEntryQualifier: number | null; // OrderEntryQualifier_enum
  session: number | null; // Session_enum
  scheduledEvent: number | null; // ScheduledEvent_enum, since 200
}

export interface StandingData {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  symbolIndex: number | null;
  optiqSegment: number | null; // OptiqSegment_enum
  partitionID: number | null;
  fullInstrumentName: string | null;
  instrumentName: string | null;
  instrumentTradingCode: string | null;
  instrumentGroupCode: string | null;
  iSINCode: string | null;
  priceDecimals: number | null;
  quantityDecimals: number | null;
  amountDecimals: number | null;
  ratioDecimals: number | null;
  cFI: string | null;
  instrumentEventDate: number | null;
  strikePrice: bigint | null;
  darkEligibility: number | null;
  darkLISThreshold: bigint | null;
  darkMinQuantity: number | null;
  dateOfLastTrade: number | null;
  depositaryList: string | null;
  mainDepositary: string | null;
  firstSettlementDate: number | null;
  guaranteeIndicator: number | null; // GuaranteeIndicator_enum
  iCB: string | null;
  issuingCountry: string | null;
  lastAdjustedClosingPrice: bigint | null;
  lotSize: bigint | null;
  maturityDate: string | null;
  maximumDecimalsInQuantity: number | null;
  mIC: string | null;
  mICList: string | null;
  countryOfExchange: string | null;
  mnemonic: string | null;
  underlyingMIC: string | null;
  underlyingISINCode: string | null;
  tradingCurrency: string | null;
  currencyCoefficient: number | null;
  tradingCurrencyIndicator: number | null; // TradingCurrencyIndicator_enum
  strikeCurrencyIndicator: number | null; // StrikeCurrencyIndicator_enum
  numberInstrumentCirculating: bigint | null;
  parValue: bigint | null;
  quantityNotation: string | null;
  instUnitExp: number | null; // InstrumentUnitExpression_enum
  settlementDelay: string | null;
  strikeCurrency: string | null;
  taxCode: number | null; // TaxCode_enum
  typeOfCorporateEvent: string | null;
  typeOfMarketAdmission: string | null; // TypeOfMarketAdmission_enum
  repoIndicator: number | null; // RepoIndicator_enum
  issuePrice: bigint | null;
  nominalCurrency: string | null;
  issuePriceDecimals: number | null;
  strikePriceDecimals: number | null;
  liquidInstrumentIndicator: number | null;
  marketOfReferenceMIC: string | null;
  iCBCode: string | null; // since 104
  thresholdLISPostTrade60mn: bigint | null; // since 107
  thresholdLISPostTrade120mn: bigint | null; // since 107
  thresholdLISPostTradeEOD: bigint | null; // since 107
  longMnemonic: string | null; // since 316
  maxOrderAmountCall: bigint | null; // since 318
  maxOrderAmountContinuous: bigint | null; // since 318
  maxOrderQuantityCall: bigint | null; // since 318
  maxOrderQuantityContinuous: bigint | null; // since 318
  poolFactor: number | null; // since 318
  EMMPatternRep: StandingDataEMMPatternRep[];
}

export interface StandingDataEMMPatternRep {
  eMM: number | null; // EMM_enum
  patternID: number | null;
  tickSizeIndexID: number | null;
  marketModel: number | null; // MarketModel_enum
  lotSize: bigint | null; // since 112
  instUnitExp: number | null; // InstrumentUnitExpression_enum, since 112
  anonymous: number | null; // Anonymous_enum, since 302
}

export interface RealTimeIndex {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  eventTime: bigint | null;
  symbolIndex: number | null;
  indexLevel: bigint | null;
  pctgOfCapitalization: bigint | null;
  prctVarfromPrevClose: bigint | null;
  numTradedInstruments: number | null;
  indexLevelType: number | null; // IndexLevelType_enum
  indexPriceCode: number | null; // IndexPriceCode_enum
}

export interface Statistics {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  symbolIndex: number | null;
  NewStats: StatisticsNewStats[];
}

export interface StatisticsNewStats {
  statsUpdateType: number | null; // StatsUpdateType_enum
  statsUpdateValue: bigint | null;
}

export interface IndexSummary {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  eventTime: bigint | null;
  symbolIndex: number | null;
  openingLevel: bigint | null;
  openingTime: bigint | null;
  confirmedReferenceLevel: bigint | null;
  confirmedReferenceTime: bigint | null;
  closingReferenceLevel: bigint | null;
  closingReferenceTime: bigint | null;
  prctVarfromPrevClose: bigint | null;
  highLevel: bigint | null;
  highTime: bigint | null;
  lowLevel: bigint | null;
  lowTime: bigint | null;
  liquidationLevel: bigint | null;
  liquidationTime: bigint | null;
}

export interface StrategyStandingData {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  symbolIndex: number | null;
  derivativesInstrumentTradingCode: string | null;
  exchangeCode: string | null; // ExchangeCode_enum
  maturityDate: string | null;
  strategyCode: string | null; // StrategyCode_enum
  contractSymbolIndex: number | null;
  cFI: string | null;
  StrategyStandingDatarep1: StrategyStandingDataStrategyStandingDatarep1[];
}

export interface StrategyStandingDataStrategyStandingDatarep1 {
  legSymbolIndex: number | null;
  legPrice: bigint | null;
  legRatio: number | null;
  legBuySell: string | null; // LegBuyorSell_enum
}

export interface ContractStandingData {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  symbolIndex: number | null;
  optiqSegment: number | null; // OptiqSegment_enum
  partitionID: number | null;
  contractEventDate: number | null;
  exchangeCode: string | null; // ExchangeCode_enum
  exerStyle: number | null; // ExerciseStyle_enum
  contractName: string | null;
  contractType: string | null; // ContractType_enum
  underlyingType: string | null; // UnderlyingType_enum
  priceDecimals: number | null;
  quantityDecimals: number | null;
  amountDecimals: number | null;
  ratioDecimals: number | null;
  mainDepositary: string | null;
  mIC: string | null;
  countryOfExchange: string | null;
  productCode: string | null;
  underlyingMIC: string | null;
  underlyingISINCode: string | null;
  underlyingExpiry: number | null;
  orderTypeRules: number | null; // OrderTypeRules_set
  settlementMethod: string | null;
  tradingCurrency: string | null;
  strikePriceDecimalsRatio: number | null;
  mMProtections: number | null; // MMProtections_set
  contractTradingType: number | null; // ContractTradingType_enum
  instUnitExp: number | null; // InstrumentUnitExpression_enum
  underlyingSubtype: number | null; // UnderlyingSubtype_enum
  motherStockISIN: string | null;
  settlementTickSize: bigint | null;
  eDSPTickSize: bigint | null;
  underlyingSymbolIndex: number | null;
  tradingPolicy: number | null; // TradingPolicy_enum
  referenceSpreadTableID: number | null;
  derivativesMarketModel: number | null; // DerivativesMarketModel_enum
  tradingUnit: bigint | null;
  referencePriceOriginInOpeningCall: number | null; // ReferencePriceOrigin_enum
  referencePriceOriginInContinuous: number | null; // ReferencePriceOrigin_enum
  referencePriceOriginInTradingInterruption: number | null; // ReferencePriceOrigin_enum
  collarExpansionFactor: number | null;
  mIFIDIILiquidFlag: number | null;
  pricingAlgorithm: number | null; // PricingAlgorithm_enum, since 203
  lotMultiplier: bigint | null; // since 327
  ContractEMMProperties: ContractStandingDataContractEMMProperties[];
}

export interface ContractStandingDataContractEMMProperties {
  eMM: number | null; // EMM_enum
  tickSizeIndexID: number | null;
  patternID: number | null;
  lotSize: bigint | null;
  strategyAuthorized: bigint | null; // StrategyAuthorized_set
  dynamicCollarLogic: number | null; // DynamicCollarLogic_enum
  collarMaxUnhaltNb: number | null;
  collarUnhaltDelay: number | null;
}

export interface OutrightStandingData {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  symbolIndex: number | null;
  contractSymbolIndex: number | null;
  instrumentEventDate: number | null;
  iSINCode: string | null;
  cFI: string | null;
  maturityDate: string | null;
  lotSize: bigint | null;
  strikePrice: bigint | null;
  lastTradingDate: number | null;
  daysToExpiry: number | null;
  derivativesInstrumentTradingCode: string | null;
  derivativesInstrumentType: number | null; // DerivativesInstrumentType_enum
  expiryCycleType: number | null; // ExpiryCycleType_enum
  underlyingDerivativesInstrumentTradingCode: string | null;
  underlyingSymbolIndex: number | null;
  tradingUnit: bigint | null; // since 204
  lotMultiplier: bigint | null; // since 327
  expirationDate: number | null; // since 327
  OutrightRep: OutrightStandingDataOutrightRep[];
}

export interface OutrightStandingDataOutrightRep {
  eMM: number | null; // EMM_enum
}

export interface LongOrderUpdate {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  eventTime: bigint | null;
  Orders: LongOrderUpdateOrders[];
}

export interface LongOrderUpdateOrders {
  symbolIndex: number | null;
  actionType: number | null; // MarketDataActionType_enum
  orderPriority: bigint | null;
  previousPriority: bigint | null;
  orderType: number | null; // OrderType_enum
  orderPx: bigint | null;
  orderSide: number | null; // OrderSide_enum
  orderQuantity: bigint | null;
  pegOffset: number | null;
  firmID: string | null;
  accountType: number | null; // AccountType_enum
}

export interface LISPackageStructure {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  eventTime: bigint | null;
  contractSymbolIndex: number | null;
  mifidExecutionID: string | null;
  strategyCode: string | null; // StrategyCode_enum
  PackageComponents: LISPackageStructurePackageComponents[];
}

export interface LISPackageStructurePackageComponents {
  legSymbolIndex: number | null;
  legRatio: number | null;
  legLastPx: bigint | null; // since 303
  legLastQty: bigint | null; // since 303
}

export interface APAQuotes {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  mifidInstrumentIdType: string | null;
  mifidInstrumentID: string | null;
  mIC: string | null;
  currency: string | null;
  lEICode: string | null;
  eventTime: bigint | null;
  quoteUpdateType: number | null; // QuoteUpdateType_enum
  mifidPrice: string | null;
  mifidQuantity: string | null;
  aPAOrigin: string | null; // since 310
}

export interface APAStandingData {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  mifidInstrumentIdType: string | null;
  mifidInstrumentID: string | null;
  fullInstrumentName: string | null;
  cFI: string | null;
  notionalCurrency: string | null;
  secondNotionalCurrency: string | null;
  priceMultiplier: number | null;
  priceMultiplierDecimals: number | null;
  underlyingISINCode: string | null;
  underlyingIndexName: string | null;
  underlyingIndexTerm: string | null;
  optionType: number | null; // OptionType_enum
  strikePrice: bigint | null;
  strikePriceDecimals: number | null;
  exerStyle: number | null; // ExerciseStyle_enum
  maturityDate: string | null;
  expiryDate: string | null;
  settlementMethod: string | null;
}

export interface APAFullTradeInformation {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  eMM: number | null; // EMM_enum
  eventTime: bigint | null;
  tradingDateTime: string | null;
  publicationDateTime: string | null;
  tradeType: number | null; // TradeType_enum
  mifidInstrumentIdType: string | null;
  mifidInstrumentID: string | null;
  miFIDTransactionID: string | null;
  mifidPrice: string | null;
  mifidQuantity: string | null;
  mifidPriceNotation: string | null;
  mifidCurrency: string | null;
  miFIDQtyinMsrmtUnitNotation: string | null;
  mifidQuantityMeasurementUnit: string | null;
  miFIDNotionalAmount: string | null;
  notionalCurrency: string | null;
  miFIDClearingFlag: string | null;
  efficientMMTMarketMechanism: number | null; // EfficientMMTMarketMechanism_enum
  efficientMMTTradingMode: string | null; // EfficientMMTTradingMode_enum
  efficientMMTTransactionCategory: string | null; // EfficientMMTTransactionCategory_enum
  efficientMMTNegotiationIndicator: string | null; // EfficientMMTNegotiationIndicator_enum
  efficientMMTAgencyCrossTradeIndicator: string | null; // EfficientMMTAgencyCrossTradeIndicator_enum
  efficientMMTModificationIndicator: string | null; // EfficientMMTModificationIndicator_enum
  efficientMMTBenchmarkIndicator: string | null; // EfficientMMTBenchmarkIndicator_enum
  efficientMMTSpecialDividendIndicator: string | null; // EfficientMMTSpecialDividendIndicator_enum
  efficientMMTOffBookAutomatedIndicator: string | null; // EfficientMMTOffBookAutomatedIndicator_enum
  efficientMMTContributiontoPrice: string | null; // EfficientMMTContributiontoPrice_enum
  efficientMMTAlgorithmicIndicator: string | null; // EfficientMMTAlgorithmicIndicator_enum
  efficientMMTPublicationMode: string | null; // EfficientMMTPublicationMode_enum
  efficientMMTPostTradeDeferral: string | null; // EfficientMMTPostTradeDeferral_enum
  efficientMMTDuplicativeIndicator: string | null; // EfficientMMTDuplicativeIndicator_enum
  tradeReference: string | null;
  originalReportTimestamp: bigint | null;
  priceMultiplier: number | null;
  priceMultiplierDecimals: number | null;
  venue: string | null;
  miFIDEmissionAllowanceType: string | null;
  longTradeReference: string | null; // since 300
  aPAOrigin: string | null; // since 310
  tradeUniqueIdentifier: string | null; // since 316
}

export interface BFInstrumentReference {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  symbolIndex: number | null;
  optiqSegment: number | null; // OptiqSegment_enum
  iSINCode: string | null;
  sEDOLCode: string | null;
  longIssuerName: string | null;
  longInstrumentName: string | null;
  currency: string | null;
  dateOfInitialListing: number | null;
  shareAmountInIssue: bigint | null;
  openedClosedFund: string | null; // OpenedClosedFund_enum
  lastNAVPrice: bigint | null;
  grossOfCDSCIndicator: string | null; // GrossofCDSCIndicator_enum
  coupon: bigint | null;
  maturityDate: string | null;
  closingPrice: bigint | null;
  mIC: string | null;
  grossDividendPayablePerUnit: bigint | null;
  dividendCurrency: string | null;
  dividendRecordDate: number | null;
  dividendRate: bigint | null;
  exDividendDate: number | null;
  dividendPaymentDate: number | null;
  taxDescriptionAttachingToADividend: string | null; // TaxDescriptionAttachingtoaDividend_enum
  nextMeeting: string | null;
  grossDividendInEuros: bigint | null;
  issueDate: number | null;
  issuingCountry: string | null;
  cFI: string | null;
  paymentFrequency: number | null; // PaymentFrequency_enum
  minimumAmount: bigint | null;
  instrumentCategory: number | null; // InstrumentCategory_enum
  securityCondition: string | null; // SecurityCondition_enum
  miFIDPriceNotation: string | null;
  priceIndexLevelDecimals: number | null;
  quantityDecimals: number | null;
  amountDecimals: number | null;
  ratioMultiplierDecimals: number | null;
  InterestPaymentDateRep: BFInstrumentReferenceInterestPaymentDateRep[];
}

export interface BFInstrumentReferenceInterestPaymentDateRep {
  interestPaymentDate: number | null;
}

export interface BFTrade {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  symbolIndex: number | null;
  miFIDTransactionID: string | null;
  eventTime: bigint | null;
  bidOfferDateTime: bigint | null;
  mMTModificationIndicator: string | null;
  price: bigint | null;
  bidPrice: bigint | null;
  offerPrice: bigint | null;
  quantity: bigint | null;
  mMTAgencyCrossTradeIndicator: string | null;
  mMTBenchmarkIndicator: string | null;
  mMTSpecialDividendIndicator: string | null;
  mMTTradingMode: string | null; // MMTTradingMode_enum
  miFIDPriceNotation: string | null;
  quantityNotation: string | null;
  notionalAmountTraded: bigint | null;
  tradingCurrency: string | null;
}

export interface BFNAV {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  symbolIndex: number | null;
  bidOfferDateTime: bigint | null;
  miFIDTransactionID: string | null;
  mMTModificationIndicator: string | null;
  nAVPrice: bigint | null;
  eventTime: bigint | null;
  nAVBidPrice: bigint | null;
  nAVOfferPrice: bigint | null;
}

export interface BFInstrumentSuspension {
  mDSeqNum: bigint | null;
  rebroadcastIndicator: number | null;
  symbolIndex: number | null;
  eventTime: bigint | null;
  securityCondition: string | null; // SecurityCondition_enum
}

export interface StartOfSnapshot {
  lastMDSeqNum: bigint | null;
  snapshotTime: bigint | null;
}

export interface EndOfSnapshot {
  lastMDSeqNum: bigint | null;
  snapshotTime: bigint | null;
}

export interface MdgMessages {
  StartOfDay: StartOfDay;
  EndOfDay: EndOfDay;
  HealthStatus: HealthStatus;
  TechnicalNotification: TechnicalNotification;
  MarketUpdate: MarketUpdate;
  OrderUpdate: OrderUpdate;
  PriceUpdate: PriceUpdate;
  FullTradeInformation: FullTradeInformation;
  MarketStatusChange: MarketStatusChange;
  Timetable: Timetable;
  StandingData: StandingData;
  RealTimeIndex: RealTimeIndex;
  Statistics: Statistics;
  IndexSummary: IndexSummary;
  StrategyStandingData: StrategyStandingData;
  ContractStandingData: ContractStandingData;
  OutrightStandingData: OutrightStandingData;
  LongOrderUpdate: LongOrderUpdate;
  LISPackageStructure: LISPackageStructure;
  APAQuotes: APAQuotes;
  APAStandingData: APAStandingData;
  APAFullTradeInformation: APAFullTradeInformation;
  BFInstrumentReference: BFInstrumentReference;
  BFTrade: BFTrade;
  BFNAV: BFNAV;
  BFInstrumentSuspension: BFInstrumentSuspension;
  StartOfSnapshot: StartOfSnapshot;
  EndOfSnapshot: EndOfSnapshot;
}

export type MdgMessage =
  | { name: 'StartOfDay'; templateId: 1101; version: number; fields: StartOfDay }
  | { name: 'EndOfDay'; templateId: 1102; version: number; fields: EndOfDay }
  | { name: 'HealthStatus'; templateId: 1103; version: number; fields: HealthStatus }
  | { name: 'TechnicalNotification'; templateId: 1106; version: number; fields: TechnicalNotification }
  | { name: 'MarketUpdate'; templateId: 1001; version: number; fields: MarketUpdate }
  | { name: 'OrderUpdate'; templateId: 1002; version: number; fields: OrderUpdate }
  | { name: 'PriceUpdate'; templateId: 1003; version: number; fields: PriceUpdate }
  | { name: 'FullTradeInformation'; templateId: 1004; version: number; fields: FullTradeInformation }
  | { name: 'MarketStatusChange'; templateId: 1005; version: number; fields: MarketStatusChange }
  | { name: 'Timetable'; templateId: 1006; version: number; fields: Timetable }
  | { name: 'StandingData'; templateId: 1007; version: number; fields: StandingData }
  | { name: 'RealTimeIndex'; templateId: 1008; version: number; fields: RealTimeIndex }
  | { name: 'Statistics'; templateId: 1009; version: number; fields: Statistics }
  | { name: 'IndexSummary'; templateId: 1011; version: number; fields: IndexSummary }
  | { name: 'StrategyStandingData'; templateId: 1012; version: number; fields: StrategyStandingData }
  | { name: 'ContractStandingData'; templateId: 1013; version: number; fields: ContractStandingData }
  | { name: 'OutrightStandingData'; templateId: 1014; version: number; fields: OutrightStandingData }
  | { name: 'LongOrderUpdate'; templateId: 1015; version: number; fields: LongOrderUpdate }
  | { name: 'LISPackageStructure'; templateId: 1016; version: number; fields: LISPackageStructure }
  | { name: 'APAQuotes'; templateId: 1026; version: number; fields: APAQuotes }
  | { name: 'APAStandingData'; templateId: 1027; version: number; fields: APAStandingData }
  | { name: 'APAFullTradeInformation'; templateId: 1028; version: number; fields: APAFullTradeInformation }
  | { name: 'BFInstrumentReference'; templateId: 1201; version: number; fields: BFInstrumentReference }
  | { name: 'BFTrade'; templateId: 1202; version: number; fields: BFTrade }
  | { name: 'BFNAV'; templateId: 1203; version: number; fields: BFNAV }
  | { name: 'BFInstrumentSuspension'; templateId: 1204; version: number; fields: BFInstrumentSuspension }
  | { name: 'StartOfSnapshot'; templateId: 2101; version: number; fields: StartOfSnapshot }
  | { name: 'EndOfSnapshot'; templateId: 2102; version: number; fields: EndOfSnapshot };
