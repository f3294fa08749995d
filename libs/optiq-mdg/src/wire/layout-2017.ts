/** The 22 messages of the specification's version 1.2.0, which came with no template. Fields keep today's names. */
import { type BlockLayout, type FieldKind, type FieldType, type Primitive, PRIMITIVES } from '@tickbridge/sbe';
import type { MessageLayout, Schema } from '@tickbridge/sbe';

/** `value` is never set: it only gives the decoded field its type. */
type Type<Value> = FieldType & { value?: Value };
type Block = Record<string, FieldType>;
type Values<B> = { [Name in keyof B]: B[Name] extends Type<infer Value> ? Value | null : never };

function scalar<Value>(primitive: Primitive, kind: FieldKind = 'integer'): Type<Value> {
  const { size, defaultNull } = PRIMITIVES[primitive];
  return { type: primitive, kind, primitive, size, nullValue: kind === 'set' ? null : defaultNull };
}

const u8 = scalar<number>('uint8');
const u16 = scalar<number>('uint16');
const u32 = scalar<number>('uint32');
const u64 = scalar<bigint>('uint64');
const i64 = scalar<bigint>('int64');
const letter = scalar<string>('char', 'enum');
const bits = (primitive: Primitive): Type<number> => scalar(primitive, 'set');
const text = (size: number): Type<string> => ({ ...scalar('char', 'text'), size, nullValue: null });

const NUMBERED = { mDSeqNum: u64, rebroadcastIndicator: u8 };
const IN_MECHANISM = { ...NUMBERED, eMM: u8 };
const TIMED = { ...IN_MECHANISM, eventTime: u64 };
const DAY = { mDSeqNum: u64, sessionTradingDay: u16 };
const WINDOW = { ...IN_MECHANISM, retransmissionStartTime: u64, retransmissionEndTime: u64, symbolIndex: u32 };
const SNAPSHOT_EDGE = { lastMDSeqNum: u64, snapshotTime: u64 };
const DECIMALS = { priceDecimals: u8, quantityDecimals: u8, amountDecimals: u8, ratioDecimals: u8 };
// prettier-ignore
const PHASE = {
  tradingMode: bits('uint32'), tradingPeriod: u8, tradingSide: u8, priceLimits: u8, quoteSpreadMultiplier: u8,
  orderEntryQualifier: u8, session: u8,
};

/** By name: the template id, the block, and the group if there is one. Fields lie end to end, in this order. */
// prettier-ignore
const MESSAGES = {
  StartOfDay: [1101, DAY, {}],
  EndOfDay: [1102, DAY, {}],
  HealthStatus: [1103, { mDSeqNum: u64, eventTime: u64 }, {}],
  TradeRetransmissionStart: [1104, WINDOW, {}],
  TradeRetransmissionEnd: [1105, WINDOW, {}],
  MarketUpdate: [1001, TIMED, { Updates: { updateType: u8, symbolIndex: u32, price: i64, quantity: u64 } }],
  OrderUpdate: [1002, TIMED, { Orders: {
    symbolIndex: u32, actionType: u8, orderPriority: u64, orderReferenceNumber: u64, orderType: u8, orderPx: i64,
    orderSide: u8, orderQuantity: u64,
  } }],
  PriceUpdate: [1003, TIMED, { Prices: {
    priceType: u8, symbolIndex: u32, price: i64, quantity: u64, imbalanceQty: u64, imbalanceQtySide: u8,
  } }],
  FullTradeInformation: [1004, {
    ...TIMED, symbolIndex: u32, tradingDateTime: text(27), publicationDateTime: text(27), tradeType: u8,
    mifidInstrumentIdType: text(4), mifidInstrumentID: text(12), mifidExecutionID: text(52), mifidPrice: text(20),
    mifidQuantity: text(20), mifidPriceNotation: text(4), mifidCurrency: text(3), miFIDQtyinMsrmtUnitNotation: text(25),
    mifidQuantityMeasurementUnit: text(20), miFIDNotionalAmount: text(20), notionalCurrency: text(3),
    miFIDClearingFlag: text(5), mMTMarketMechanism: u8, mMTTradingMode: letter, mMTTransactionCategory: text(4),
    mMTNegotiationIndicator: text(4), mMTAgencyCrossTradeIndicator: text(4), mMTModificationIndicator: text(4),
    mMTBenchmarkIndicator: text(4), mMTSpecialDividendIndicator: text(4), mMTOffBookAutomatedIndicator: letter,
    mMTContributiontoPrice: text(4), mMTAlgorithmicIndicator: text(4), mMTPublicationMode: text(4),
    mMTPostTradeDeferral: text(4), mMTDuplicativeIndicator: text(4), tradeQualifier: bits('uint8'), transactionType: u8,
    effectiveDateIndicator: u8, blockTradeCode: letter, tradeReference: text(30), originalReportTimestamp: u64,
    transparencyIndicator: u8, currencyCoefficient: u32, priceMultiplier: u32, priceMultiplierDecimals: u8,
    venue: text(11), venueofPublication: text(11), startTimeVwap: u32, endTimeVwap: u32,
  }, {}],
  MarketStatusChange: [1005, IN_MECHANISM, { MarketStates: {
    changeType: u8, symbolIndex: u32, eventTime: u64, instrumentState: u8, statusReason: u8, ...PHASE,
    scheduledEvent: u8, scheduledEventTime: u64,
  } }],
  Timetable: [1006, { ...IN_MECHANISM, patternID: u16, symbolIndex: u32 }, {
    Timetables: { phaseTime: u32, instrumentState: u8, ...PHASE },
  }],
  StandingData: [1007, {
    ...NUMBERED, symbolIndex: u32, optiqSegment: u8, fullInstrumentName: text(102), instrumentName: text(18),
    instrumentTradingCode: text(15), instrumentGroupCode: text(2), iSINCode: text(12), ...DECIMALS, cFI: text(6),
    instrumentEventDate: u16, strikePrice: i64, darkEligibility: u8, darkLISThreshold: u64, darkMinQuantity: u32,
    dateOfLastTrade: u16, depositaryList: text(20), mainDepositary: text(5), firstSettlementDate: u16,
    guaranteeIndicator: u8, iCB: text(16), issuingCountry: text(3), lastAdjustedClosingPrice: u64, lotSize: u64,
    maturityDate: text(8), maximumDecimalsInQuantity: u8, mIC: text(4), mICList: text(20), countryOfExchange: text(3),
    mnemonic: text(5), underlyingMIC: text(4), underlyingISINCode: text(12), tradingCurrency: text(3),
    currencyCoefficient: u32, tradingCurrencyIndicator: u8, strikeCurrencyIndicator: u8, nominalMarketPrice: u64,
    numberInstrumentCirculating: u64, parValue: u64, quantityNotation: text(3), instUnitExp: u8,
    settlementDelay: text(2), strikeCurrency: text(3), taxCode: u8, typeOfCorporateEvent: text(2),
    typeOfMarketAdmission: letter, repoIndicator: u8, repoSettlementPrice: u64,
  }, { EMMPatternRep: { eMM: u8, patternID: u16, tickSizeIndexID: u16, fixPriceTick: u32 } }],
  RealTimeIndex: [1008, {
    ...TIMED, symbolIndex: u32, indexLevel: i64, pctgOfCapitalization: u64, prctVarfromPrevClose: i64,
    numTradedInstruments: u16, indexLevelType: u8, indexPriceCode: u8,
  }, {}],
  Statistics: [1009, { ...IN_MECHANISM, symbolIndex: u32 }, { NewStats: { statsUpdateType: u8, statsUpdateValue: i64 } }],
  ExchangeAnnouncement: [1010, {
    ...TIMED, symbolIndex: u32, messageNumber: u8, priorityIndicator: u8, numberOfMessages: u8, messageTitle: text(90),
    messageContent: text(900),
  }, {}],
  IndexSummary: [1011, {
    ...TIMED, symbolIndex: u32, openingLevel: i64, openingTime: u64, confirmedReferenceLevel: i64,
    confirmedReferenceTime: u64, closingReferenceLevel: i64, closingReferenceTime: u64, prctVarfromPrevClose: i64,
    highLevel: i64, highTime: u64, lowLevel: i64, lowTime: u64, liquidationLevel: i64, liquidationTime: u64,
  }, {}],
  StrategyStandingData: [1012, {
    ...IN_MECHANISM, symbolIndex: u32, ...DECIMALS, exchangeCode: letter, maturityDate: text(8), strategyCode: letter,
  }, { StrategyStandingDatarep1: { legSymbolIndex: u32, legPrice: i64, legRatio: u32, legBuySell: letter } }],
  ContractStandingData: [1013, {
    ...NUMBERED, symbolIndex: u32, optiqSegment: u8, contractEventDate: u16, exchangeCode: letter, exerStyle: u8,
    flexIndicator: u8, contractName: text(60), contractType: letter, underlyingType: letter, ...DECIMALS,
    mainDepositary: text(5), mIC: text(4), countryOfExchange: text(3), productCode: text(3), underlyingMIC: text(4),
    underlyingISINCode: text(12), orderTypeRules: bits('uint16'), settlementMethod: text(1), tradingCurrency: text(3),
    whRFCDaysBeforeExpiry: u8, whRFCMinutesBeforeClosing: u8, minimumQuantityForInitiator: u32,
    minimumQuantityForReactor: u32, whRFCPickUpPerc: u8, whRFCImprovementPeriod: u8,
    availableWholesaleTradeType: bits('uint32'), tickSizeDenominator: u8, tickSizeNumerator: u8,
    instrumentNumeratorSettlement: u8, instrumentNumeratorEDSP: u8, strikePriceDenominator: u8, deltaProtectForMM: u8,
    vegaProtectForMM: u8, volumeProtectForMM: u8, contractTradingType: u8, throttleForIncomingOrders: u16,
    strikePriceFlexIncrement: u32,
  }, {}],
  OutrightStandingData: [1014, {
    ...NUMBERED, symbolIndex: u32, contractSymbolIndex: u32, instrumentEventDate: u16, iSINCode: text(12), cFI: text(6),
    maturityDate: text(8), optionType: u8, instrumentTradingCode: text(15), lotSize: u64, strikePrice: i64,
    lastTradingDate: u16,
  }, { OutrightRep: { eMM: u8 } }],
  SnapshotStatistics: [2009, {
    ...IN_MECHANISM, symbolIndex: u32, dailyHigh: i64, dailyLow: i64, yearlyHigh: i64, yearlyLow: i64, lifetimeHigh: i64,
    lifetimeLow: i64, offBookCumulQty: u64, offExchangeCumulQty: u64, onBookAuctionCumulQty: u64,
    onBookContinuousCumulQty: u64, onAndOffBookCumulQty: u64, prctVarfromPrevClose: i64, variationLastPrice: i64,
    lastTradedPrice: i64, openPrice: u64, tradeCount: u32,
  }, {}],
  StartOfSnapshot: [2101, SNAPSHOT_EDGE, {}],
  EndOfSnapshot: [2102, SNAPSHOT_EDGE, {}],
} as const satisfies Record<string, readonly [number, Block, Record<string, Block>]>;

type Table = typeof MESSAGES;
type Groups<G> = { [Name in keyof G]: Values<G[Name]>[] };

export type Messages2017 = { [Name in keyof Table]: Values<Table[Name][1]> & Groups<Table[Name][2]> };
export type Message2017 = { [Name in keyof Table]: { name: Name; fields: Messages2017[Name] } }[keyof Table];

function blockLayout(name: string, block: Block): BlockLayout {
  let blockLength = 0;
  const fields = Object.entries(block).map(([field, type]) => {
    blockLength += type.size;
    return { ...type, name: field, offset: blockLength - type.size, since: 0 };
  });
  return { name, since: 0, fields, blockLength };
}

const messages = Object.entries(MESSAGES).map(([name, [templateId, block, groups]]): MessageLayout => ({
  ...blockLayout(name, block),
  templateId,
  groups: Object.entries<Block>(groups).map((group) => ({ ...blockLayout(...group), lengthSize: 1, countSize: 1 })),
}));

/** The specification gives neither an id nor a version. */
export const SCHEMA_2017: Schema = { id: 0, version: 1, messages, enums: {}, sets: {} };
