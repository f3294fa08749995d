const ENVELOPE = {
  instrumentId: 'optiq:1',
  emm: 1,
  tradingDay: '2026-01-05',
  channel: 10089,
  epoch: 0,
  sequence: 65_536n,
  index: 0,
  origin: 'FEED',
  marketSequence: 1n,
  eventTime: 1_767_600_000_123_456_789n,
  sendTime: null,
  receiveTime: null,
  priceDecimals: 2,
  quantityDecimals: 0,
  rebroadcast: false,
};

export const TRADE = {
  ...ENVELOPE,
  action: 'NEW',
  price: 1050n,
  quantity: 7n,
  aggressor: 'BUY',
  tradeType: 'CONVENTIONAL',
  tradeTypeCode: null,
  category: 'LIT',
  priceNotation: null,
  tradeId: 'a',
  originalTradeId: null,
  originalEventTime: null,
  extras: [],
  correction: null,
};

export const DEPTH = { ...ENVELOPE, book: 'MAIN', action: 'UPDATE', reason: null, levels: [] };
