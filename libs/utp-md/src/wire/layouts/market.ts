import { char, filler, i32, message, text, u16, u32, u64, u8 } from '../layout';

export const StockStateChange = message(505, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  filler: filler(2),
  startDateHalting: text(8),
  startTimeHalting: text(6),
  progOpeningTime: text(6),
  orderEntryRejection: char,
  instrumentState: char,
  instrumentTradingStatus: char,
  haltReason: char,
  actionAffectingState: char,
  instrumentStateTcs: char,
  periodSide: char,
  filler2: filler(1),
});

export const InterbankRate = message(513, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  euroInterbRate: u32,
  changeRate: i32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  typeOfRate: u16,
  filler: filler(2),
  tickDirection: char,
  currency: text(3),
  changeScaleCode: u8,
  rateScaleCode: u8,
});

export const ClassStateChange = message(516, {
  sourceSeqNum: u32,
  sourceTime: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  instrumentGroupCode: text(3),
  instrumentGroupState: char,
  sessionType: char,
  filler: filler(1),
  classState: text(4),
});

export const Mail = message(523, {
  sourceSeqNum: u32,
  sourceTime: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  emailMsgNumber: u16,
  numberOfMessage: u16,
  sequenceNumber: u16,
  instrumentGroupCode: text(3),
  filler: filler(1),
  priorityIndicator: char,
  typeOfMessage: char,
  addressType: text(2),
  title: text(80),
  text: text(854),
  filler2: filler(2),
});

export const IndicativeMatchingPrice = message(530, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  price: u32,
  variation: i32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  priceScaleCode: u8,
  variationScaleCode: u8,
  volume: u32,
});

export const MarketImbalance = message(531, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  volume: u32,
  totalImbalance: u32,
  marketImbalance: i32,
  priceNumerator: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  auctionTime: u16,
  priceScaleCode: u8,
  auctionType: char,
  filler: filler(6),
});

export const OutOfSessionLimits = message(534, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  minPriceTrades: u32,
  maxPriceTrades: u32,
  minPriceBlockTrades: u32,
  maxPriceBlockTrades: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  tradeScaleCode: u8,
  blockTradeScaleCode: u8,
});

export const TcsStateChange = message(535, {
  sourceSeqNum: u32,
  sourceTime: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  instrumentGroupCode: text(3),
  changeTradingCycle: char,
  filler: filler(2),
});

export const Collars = message(537, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  highCollar: u32,
  lowCollar: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  highScaleCode: u8,
  lowScaleCode: u8,
  collarType: char,
  filler: filler(3),
});

export const SessionTimetable = message(539, {
  sourceSeqNum: u32,
  sourceTime: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  instrumentGroupCode: text(3),
  sessionType: char,
  timePreOpening1: text(6),
  timeOpening1: text(6),
  timeClosing1: text(6),
  timePreOpening2: text(6),
  timeOpening2: text(6),
  timeClosing2: text(6),
  timePreOpening3: text(6),
  timeOpening3: text(6),
  timeClosing3: text(6),
  eodTime: text(6),
  filler: filler(2),
});

export const DisplayBidAsk = message(540, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  price: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  priceScaleCode: u8,
  side: u8,
});

export const DailySummary = message(541, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  firstPrice: u32,
  openPrice: u32,
  lowestPrice: u32,
  highestPrice: u32,
  closePrice: u32,
  lastPrice: u32,
  volume: u32,
  systemId: u32,
  capitalAmount: u64,
  sourceTimeMicroSecs: u16,
  date: text(8),
  scaleCode: u8,
  capitalScaleCode: u8,
});

export const MarketActivitySummary = message(545, {
  sourceSeqNum: u32,
  sourceTime: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  nbTrades: u32,
  qtyShares: u32,
  amountTraded: u32,
  priceScaleCode: u8,
  filler: filler(3),
});
