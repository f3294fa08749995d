import { PcapWriter } from '@tickbridge/capture';
import { encodeMessage, encodePacket } from '@tickbridge/optiq-mdg';

/** Odd and beyond 2^53, so that a pass through a double anywhere changes them. */
export const PRICE = 2n ** 53n + 1n;
export const NEGATIVE_PRICE = -(2n ** 62n) - 3n;
export const QUANTITY = 2n ** 63n - 1n;
export const ORDER_ID = 2n ** 61n + 5n;
export const EVENT_TIME = 1_700_035_200_123_456_789n;
export const SYMBOLS = [1110, 1111, 2_274_236, 4_000_000_001, 77, 90_210];

const TRADING_DAY = Number(EVENT_TIME / 86_400_000_000_000n);
const CHANNEL = 10_001;
/** 239.255.1.1 */
const GROUP = 0xefff_0101;

/** One instrument's day, with a message or more for each topic. */
function instrumentMessages(symbolIndex: number, next: () => bigint): Buffer[] {
  const head = () => ({ mDSeqNum: next(), rebroadcastIndicator: 0, eMM: 1, eventTime: EVENT_TIME });
  const { mDSeqNum, rebroadcastIndicator } = head();
  const update = (updateType: number, price: bigint | null, quantity: bigint | null) =>
    encodeMessage('MarketUpdate', {
      ...head(),
      Updates: [{ updateType, symbolIndex, numberOfOrders: 1, price, quantity }],
    });
  const order = (orderSide: number, orderPx: bigint, orderPriority: bigint) =>
    encodeMessage('OrderUpdate', {
      ...head(),
      Orders: [
        { symbolIndex, actionType: 1, orderPriority, orderType: 2, orderPx, orderSide, orderQuantity: QUANTITY },
      ],
    });
  return [
    encodeMessage('StandingData', {
      mDSeqNum,
      rebroadcastIndicator,
      symbolIndex,
      optiqSegment: 1,
      fullInstrumentName: `SAMPLE ${symbolIndex}`,
      iSINCode: `XS${String(symbolIndex).padStart(10, '0')}`,
      cFI: 'ESVUFR',
      mIC: 'XPAR',
      tradingCurrency: 'EUR',
      priceDecimals: 4,
      quantityDecimals: 0,
      numberInstrumentCirculating: QUANTITY,
      EMMPatternRep: [{ eMM: 1, patternID: 1, marketModel: 1, lotSize: 1n }],
    }),
    encodeMessage('Timetable', {
      mDSeqNum: next(),
      rebroadcastIndicator,
      eMM: 1,
      symbolIndex,
      Timetables: [{ phaseTime: 90_000n, phaseId: 5, tradingPeriod: 2, orderEntryQualifier: 1, session: 1 }],
    }),
    encodeMessage('MarketStatusChange', {
      mDSeqNum: next(),
      rebroadcastIndicator,
      eMM: 1,
      MarketStates: [{ changeType: 0, symbolIndex, eventTime: EVENT_TIME, bookState: 5, orderEntryQualifier: 1 }],
    }),
    update(254, null, 0n), // Clear the book.
    order(1, NEGATIVE_PRICE, ORDER_ID),
    order(2, PRICE, ORDER_ID + 2n),
    update(1, NEGATIVE_PRICE, QUANTITY), // Best bid.
    update(2, PRICE, QUANTITY), // Best offer.
    update(24, PRICE, QUANTITY), // A conventional trade.
    update(10, null, QUANTITY), // A request for quote.
    encodeMessage('FullTradeInformation', {
      ...head(),
      symbolIndex,
      tradeType: 1,
      tradingDateTime: '2023-11-15T08:00:00.123456Z',
      mifidExecutionID: `X${symbolIndex}`,
      mifidPrice: '900719925474.0993',
      mifidQuantity: '12',
      mifidCurrency: 'EUR',
      mMTModificationIndicator: '-',
    }),
    encodeMessage('PriceUpdate', {
      ...head(),
      Prices: [{ priceType: 14, symbolIndex, price: PRICE, quantity: QUANTITY }],
    }),
    encodeMessage('Statistics', {
      mDSeqNum: next(),
      rebroadcastIndicator,
      symbolIndex,
      NewStats: [{ statsUpdateType: 5, statsUpdateValue: PRICE }],
    }),
    encodeMessage('RealTimeIndex', { ...head(), symbolIndex, indexLevel: PRICE, prctVarfromPrevClose: NEGATIVE_PRICE }),
  ];
}

/** Writes a short trading day that feeds every topic. */
export function writeEveryTopicCapture(path: string): void {
  let marketSequence = 0n;
  const next = () => ++marketSequence;
  const messages = [
    encodeMessage('StartOfDay', { mDSeqNum: 0n, sessionTradingDay: TRADING_DAY }),
    ...SYMBOLS.flatMap((symbolIndex) => instrumentMessages(symbolIndex, next)),
    encodeMessage('EndOfDay', { mDSeqNum: marketSequence, sessionTradingDay: TRADING_DAY }),
  ];
  const capture = new PcapWriter(path);
  messages.forEach((message, place) => {
    const sendTime = EVENT_TIME + BigInt(place + 1) * 1_000_002n;
    const bytes = encodePacket({ channel: CHANNEL, sequence: place + 1, sendTime }, [message]);
    const [seconds, nanos] = [Number(sendTime / 1_000_000_000n), Number(sendTime % 1_000_000_000n) + 500];
    capture.write({ seconds, nanos, bytes, start: 0, end: bytes.length, address: GROUP, port: CHANNEL });
  });
  capture.close();
}
