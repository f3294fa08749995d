/** Frames of the 2017 layouts, written without the product's layout or encoder. */

/**
 * The template id, the block's length and fields, then a group's name, entry length and fields. A field is
 * `offset:type:name`, where the type is unsigned, signed (i) or text, with its length. The offsets are the running
 * sums of the Len column in chapter 5 of the specification.
 */
// prettier-ignore
const TABLES = {
  StartOfDay: [1101, 10,
    `0:u8:mDSeqNum 8:u2:sessionTradingDay`],
  EndOfDay: [1102, 10,
    `0:u8:mDSeqNum 8:u2:sessionTradingDay`],
  HealthStatus: [1103, 16,
    `0:u8:mDSeqNum 8:u8:eventTime`],
  TradeRetransmissionStart: [1104, 30,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u8:retransmissionStartTime 18:u8:retransmissionEndTime
    26:u4:symbolIndex`],
  TradeRetransmissionEnd: [1105, 30,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u8:retransmissionStartTime 18:u8:retransmissionEndTime
    26:u4:symbolIndex`],
  MarketUpdate: [1001, 18,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u8:eventTime`,
    'Updates', 21,
    `0:u1:updateType 1:u4:symbolIndex 5:i8:price 13:u8:quantity`],
  OrderUpdate: [1002, 18,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u8:eventTime`,
    'Orders', 39,
    `0:u4:symbolIndex 4:u1:actionType 5:u8:orderPriority 13:u8:orderReferenceNumber 21:u1:orderType 22:i8:orderPx
    30:u1:orderSide 31:u8:orderQuantity`],
  PriceUpdate: [1003, 18,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u8:eventTime`,
    'Prices', 30,
    `0:u1:priceType 1:u4:symbolIndex 5:i8:price 13:u8:quantity 21:u8:imbalanceQty 29:u1:imbalanceQtySide`],
  FullTradeInformation: [1004, 394,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u8:eventTime 18:u4:symbolIndex 22:t27:tradingDateTime
    49:t27:publicationDateTime 76:u1:tradeType 77:t4:mifidInstrumentIdType 81:t12:mifidInstrumentID
    93:t52:mifidExecutionID 145:t20:mifidPrice 165:t20:mifidQuantity 185:t4:mifidPriceNotation
    189:t3:mifidCurrency 192:t25:miFIDQtyinMsrmtUnitNotation 217:t20:mifidQuantityMeasurementUnit
    237:t20:miFIDNotionalAmount 257:t3:notionalCurrency 260:t5:miFIDClearingFlag 265:u1:mMTMarketMechanism
    266:t1:mMTTradingMode 267:t4:mMTTransactionCategory 271:t4:mMTNegotiationIndicator
    275:t4:mMTAgencyCrossTradeIndicator 279:t4:mMTModificationIndicator 283:t4:mMTBenchmarkIndicator
    287:t4:mMTSpecialDividendIndicator 291:t1:mMTOffBookAutomatedIndicator 292:t4:mMTContributiontoPrice
    296:t4:mMTAlgorithmicIndicator 300:t4:mMTPublicationMode 304:t4:mMTPostTradeDeferral
    308:t4:mMTDuplicativeIndicator 312:u1:tradeQualifier 313:u1:transactionType 314:u1:effectiveDateIndicator
    315:t1:blockTradeCode 316:t30:tradeReference 346:u8:originalReportTimestamp 354:u1:transparencyIndicator
    355:u4:currencyCoefficient 359:u4:priceMultiplier 363:u1:priceMultiplierDecimals 364:t11:venue
    375:t11:venueofPublication 386:u4:startTimeVwap 390:u4:endTimeVwap`],
  MarketStatusChange: [1005, 10,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM`,
    'MarketStates', 34,
    `0:u1:changeType 1:u4:symbolIndex 5:u8:eventTime 13:u1:instrumentState 14:u1:statusReason 15:u4:tradingMode
    19:u1:tradingPeriod 20:u1:tradingSide 21:u1:priceLimits 22:u1:quoteSpreadMultiplier
    23:u1:orderEntryQualifier 24:u1:session 25:u1:scheduledEvent 26:u8:scheduledEventTime`],
  Timetable: [1006, 16,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u2:patternID 12:u4:symbolIndex`,
    'Timetables', 15,
    `0:u4:phaseTime 4:u1:instrumentState 5:u4:tradingMode 9:u1:tradingPeriod 10:u1:tradingSide 11:u1:priceLimits
    12:u1:quoteSpreadMultiplier 13:u1:orderEntryQualifier 14:u1:session`],
  StandingData: [1007, 373,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u4:symbolIndex 13:u1:optiqSegment 14:t102:fullInstrumentName
    116:t18:instrumentName 134:t15:instrumentTradingCode 149:t2:instrumentGroupCode 151:t12:iSINCode
    163:u1:priceDecimals 164:u1:quantityDecimals 165:u1:amountDecimals 166:u1:ratioDecimals 167:t6:cFI
    173:u2:instrumentEventDate 175:i8:strikePrice 183:u1:darkEligibility 184:u8:darkLISThreshold
    192:u4:darkMinQuantity 196:u2:dateOfLastTrade 198:t20:depositaryList 218:t5:mainDepositary
    223:u2:firstSettlementDate 225:u1:guaranteeIndicator 226:t16:iCB 242:t3:issuingCountry
    245:u8:lastAdjustedClosingPrice 253:u8:lotSize 261:t8:maturityDate 269:u1:maximumDecimalsInQuantity
    270:t4:mIC 274:t20:mICList 294:t3:countryOfExchange 297:t5:mnemonic 302:t4:underlyingMIC
    306:t12:underlyingISINCode 318:t3:tradingCurrency 321:u4:currencyCoefficient 325:u1:tradingCurrencyIndicator
    326:u1:strikeCurrencyIndicator 327:u8:nominalMarketPrice 335:u8:numberInstrumentCirculating 343:u8:parValue
    351:t3:quantityNotation 354:u1:instUnitExp 355:t2:settlementDelay 357:t3:strikeCurrency 360:u1:taxCode
    361:t2:typeOfCorporateEvent 363:t1:typeOfMarketAdmission 364:u1:repoIndicator 365:u8:repoSettlementPrice`,
    'EMMPatternRep', 9,
    `0:u1:eMM 1:u2:patternID 3:u2:tickSizeIndexID 5:u4:fixPriceTick`],
  RealTimeIndex: [1008, 50,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u8:eventTime 18:u4:symbolIndex 22:i8:indexLevel
    30:u8:pctgOfCapitalization 38:i8:prctVarfromPrevClose 46:u2:numTradedInstruments 48:u1:indexLevelType
    49:u1:indexPriceCode`],
  Statistics: [1009, 14,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u4:symbolIndex`,
    'NewStats', 9,
    `0:u1:statsUpdateType 1:i8:statsUpdateValue`],
  ExchangeAnnouncement: [1010, 1015,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u8:eventTime 18:u4:symbolIndex 22:u1:messageNumber
    23:u1:priorityIndicator 24:u1:numberOfMessages 25:t90:messageTitle 115:t900:messageContent`],
  IndexSummary: [1011, 126,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u8:eventTime 18:u4:symbolIndex 22:i8:openingLevel
    30:u8:openingTime 38:i8:confirmedReferenceLevel 46:u8:confirmedReferenceTime 54:i8:closingReferenceLevel
    62:u8:closingReferenceTime 70:i8:prctVarfromPrevClose 78:i8:highLevel 86:u8:highTime 94:i8:lowLevel
    102:u8:lowTime 110:i8:liquidationLevel 118:u8:liquidationTime`],
  StrategyStandingData: [1012, 28,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u4:symbolIndex 14:u1:priceDecimals
    15:u1:quantityDecimals 16:u1:amountDecimals 17:u1:ratioDecimals 18:t1:exchangeCode 19:t8:maturityDate
    27:t1:strategyCode`,
    'StrategyStandingDatarep1', 17,
    `0:u4:legSymbolIndex 4:i8:legPrice 12:u4:legRatio 16:t1:legBuySell`],
  ContractStandingData: [1013, 153,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u4:symbolIndex 13:u1:optiqSegment 14:u2:contractEventDate
    16:t1:exchangeCode 17:u1:exerStyle 18:u1:flexIndicator 19:t60:contractName 79:t1:contractType
    80:t1:underlyingType 81:u1:priceDecimals 82:u1:quantityDecimals 83:u1:amountDecimals 84:u1:ratioDecimals
    85:t5:mainDepositary 90:t4:mIC 94:t3:countryOfExchange 97:t3:productCode 100:t4:underlyingMIC
    104:t12:underlyingISINCode 116:u2:orderTypeRules 118:t1:settlementMethod 119:t3:tradingCurrency
    122:u1:whRFCDaysBeforeExpiry 123:u1:whRFCMinutesBeforeClosing 124:u4:minimumQuantityForInitiator
    128:u4:minimumQuantityForReactor 132:u1:whRFCPickUpPerc 133:u1:whRFCImprovementPeriod
    134:u4:availableWholesaleTradeType 138:u1:tickSizeDenominator 139:u1:tickSizeNumerator
    140:u1:instrumentNumeratorSettlement 141:u1:instrumentNumeratorEDSP 142:u1:strikePriceDenominator
    143:u1:deltaProtectForMM 144:u1:vegaProtectForMM 145:u1:volumeProtectForMM 146:u1:contractTradingType
    147:u2:throttleForIncomingOrders 149:u4:strikePriceFlexIncrement`],
  OutrightStandingData: [1014, 79,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u4:symbolIndex 13:u4:contractSymbolIndex 17:u2:instrumentEventDate
    19:t12:iSINCode 31:t6:cFI 37:t8:maturityDate 45:u1:optionType 46:t15:instrumentTradingCode 61:u8:lotSize
    69:i8:strikePrice 77:u2:lastTradingDate`,
    'OutrightRep', 1,
    `0:u1:eMM`],
  SnapshotStatistics: [2009, 138,
    `0:u8:mDSeqNum 8:u1:rebroadcastIndicator 9:u1:eMM 10:u4:symbolIndex 14:i8:dailyHigh 22:i8:dailyLow
    30:i8:yearlyHigh 38:i8:yearlyLow 46:i8:lifetimeHigh 54:i8:lifetimeLow 62:u8:offBookCumulQty
    70:u8:offExchangeCumulQty 78:u8:onBookAuctionCumulQty 86:u8:onBookContinuousCumulQty
    94:u8:onAndOffBookCumulQty 102:i8:prctVarfromPrevClose 110:i8:variationLastPrice 118:i8:lastTradedPrice
    126:u8:openPrice 134:u4:tradeCount`],
  StartOfSnapshot: [2101, 16,
    `0:u8:lastMDSeqNum 8:u8:snapshotTime`],
  EndOfSnapshot: [2102, 16,
    `0:u8:lastMDSeqNum 8:u8:snapshotTime`],
};

const parse = (text = '') =>
  [...text.matchAll(/(\d+):(\w)(\d+):(\w+)/g)].map(([, at, kind, size, name]) => ({
    at: +at,
    kind,
    size: +size,
    name,
  }));

export const SPECIFIED = Object.entries(TABLES).map(([name, [id, length, block, group, entryLength, entry]]) => ({
  name,
  id,
  length,
  block: parse(block),
  group,
  entryLength,
  entry: parse(entry),
}));

function write(fields, length, values) {
  const bytes = Buffer.alloc(length, 0xee);
  for (const { at, kind, size, name } of fields) {
    if (kind === 't') {
      bytes.fill(0, at, at + size).write(values[name] ?? '', at, size);
      continue;
    }
    const value = BigInt(values[name] ?? (kind === 'i' ? -(2n ** 63n) : -1n));
    for (let byte = 0; byte < size; byte++) bytes[at + byte] = Number((value >> BigInt(8 * byte)) & 0xffn);
  }
  return bytes;
}

/** A field that is left out is null. `appended` bytes follow the block and each entry, as in a later version. */
export function frame2017(name, values, { version = 1, appended = 0 } = {}) {
  const { id, length, block, group, entryLength, entry } = SPECIFIED.find((message) => message.name === name);
  const entries = (values[group] ?? []).map((each) => write(entry, entryLength + appended, each));
  const frame = Buffer.concat([
    Buffer.alloc(10),
    write(block, length + appended, values),
    Buffer.from(group === undefined ? [] : [entryLength + appended, entries.length]),
    ...entries,
  ]);
  [frame.length, length + appended, id, 0, version].forEach((word, place) => frame.writeUInt16LE(word, 2 * place));
  return frame;
}

/** A value for every field that no other field of the message has, with one entry in its group. */
export function everyField(name) {
  const { block, group, entry } = SPECIFIED.find((message) => message.name === name);
  const valuesOf = (fields, first) =>
    Object.fromEntries(
      fields.map(({ kind, size, name }, place) => {
        const n = first + place;
        if (kind === 't')
          return [name, String.fromCharCode(65 + (n % 26)) + `${n}`.padEnd(size, 'z').slice(0, size - 1)];
        if (size < 8) return [name, n + (size > 1 ? 2 ** (8 * size - 2) : 0)];
        return [name, (kind === 'i' ? -1n : 1n) * (2n ** 60n + BigInt(n))];
      }),
    );
  return { ...valuesOf(block, 1), ...(group && { [group]: [valuesOf(entry, 100)] }) };
}
