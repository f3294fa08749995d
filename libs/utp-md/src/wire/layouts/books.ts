import { char, filler, message, text, u16, u32, u8 } from '../layout';

export const Quotes = message(140, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  quoteLinkId: u32,
  askPrice: u32,
  askSize: u32,
  bidPrice: u32,
  bidSize: u32,
  systemId: u32,
  numberAskOrders: u16,
  numberBidOrders: u16,
  sourceTimeMicroSecs: u16,
  typeOfAskPrice: u8,
  typeOfBidPrice: u8,
  quoteCondition: char,
  quoteNumber: u8,
  priceScaleCode: u8,
  filler: filler(1),
});

export const WeightedAverageSpread = message(141, {
  symbolIndex: u32,
  sourceSeqNum: u32,
  sourceTime: u32,
  buyingPrice: u32,
  sellingPrice: u32,
  moneyAmount: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  priceScaleCode: u8,
  moneyScaleCode: u8,
});

export const OrderUpdate = message(230, {
  symbolIndex: u32,
  sourceTime: u32,
  sourceSeqNum: u32,
  price: u32,
  aggregatedVolume: u32,
  volume: u32,
  linkId: u32,
  orderId: u32,
  systemId: u32,
  sourceTimeMicroSecs: u16,
  numberOrders: u16,
  side: char,
  orderType: char,
  actionType: char,
  priceScaleCode: u8,
  orderDate: u32,
  orderPriorityDate: u32,
  orderPriorityTime: u32,
  orderPriorityMicroSecs: u16,
  orderOrigin: char,
  filler: filler(1),
});

export const RetransmissionDelimiter = message(231, {
  sourceTime: u32,
  sourceSeqNum: u32,
  tradingEngineId: text(2),
  instanceId: u8,
  retransmissionIndicator: char,
});

export const StartRefresh = message(580, { lastSeqNum: u32 });

export const EndRefresh = message(581, { lastSeqNum: u32 });
