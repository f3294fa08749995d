import { encodeMessage, encodePacket } from '@tickbridge/optiq-mdg';

export const CHANNEL = 10_089;
export const SNAPSHOT_CHANNEL = 20_089;
export const SYMBOL = 1110;

/** A tiny exchange: each call gives one channel's next packet. */
export class TinyFeed {
  private readonly sequences = new Map<number, number>();
  private marketSequence = 0n;

  constructor(private readonly now: () => bigint) {}

  startOfDay(channel = CHANNEL) {
    const sessionTradingDay = Number(this.now() / 86_400_000_000_000n);
    return this.packet(channel, encodeMessage('StartOfDay', { mDSeqNum: 0n, sessionTradingDay }));
  }

  standingData(priceDecimals: number, channel = CHANNEL) {
    const fields = { symbolIndex: SYMBOL, iSINCode: 'FR0000000001', priceDecimals, quantityDecimals: 0 };
    return this.packet(channel, encodeMessage('StandingData', { ...fields, ...this.next() }));
  }

  clear = () => this.packet(CHANNEL, this.update(254, null, 0n));
  bid = (price: bigint, quantity: bigint) => this.packet(CHANNEL, this.update(3, price, quantity));
  trade = (price: bigint) => this.packet(CHANNEL, this.update(24, price, 1n));

  report(mifidExecutionID: string) {
    const fields = { symbolIndex: SYMBOL, tradeType: 1, mifidExecutionID, mifidPrice: '1.5', mifidQuantity: '2' };
    return this.packet(CHANNEL, encodeMessage('FullTradeInformation', { ...fields, ...this.next() }));
  }

  /** A whole snapshot of a book with one bid. */
  snapshot(price: bigint, quantity: bigint) {
    const marks = { lastMDSeqNum: this.marketSequence, snapshotTime: this.now() };
    const Updates = [{ updateType: 3, symbolIndex: SYMBOL, numberOfOrders: 1, price, quantity }];
    const book = { mDSeqNum: this.marketSequence, rebroadcastIndicator: 1, eMM: 1, eventTime: this.now(), Updates };
    return this.packet(
      SNAPSHOT_CHANNEL,
      encodeMessage('StartOfSnapshot', marks),
      encodeMessage('MarketUpdate', book),
      encodeMessage('EndOfSnapshot', marks),
    );
  }

  private next() {
    return { mDSeqNum: ++this.marketSequence, rebroadcastIndicator: 0, eMM: 1, eventTime: this.now() };
  }

  private update(updateType: number, price: bigint | null, quantity: bigint) {
    const Updates = [{ updateType, symbolIndex: SYMBOL, numberOfOrders: 1, price, quantity }];
    return encodeMessage('MarketUpdate', { ...this.next(), Updates });
  }

  private packet(channel: number, ...messages: Buffer[]) {
    const sequence = (this.sequences.get(channel) ?? 0) + 1;
    this.sequences.set(channel, sequence);
    return encodePacket({ channel, sequence, sendTime: this.now() }, messages);
  }
}

/** A morning and ten trades at 100 to 109, across midnight in New York and in whole microseconds. */
export function capturedMorning(stepMillis = 100) {
  let time = 1_691_035_199_500_123_000n;
  const feed = new TinyFeed(() => time - 50_000n);
  const steps = [
    () => feed.startOfDay(),
    () => feed.clear(),
    () => feed.bid(99n, 5n),
    ...Array.from({ length: 10 }, (_, n) => () => feed.trade(100n + BigInt(n))),
  ];
  return steps.map((step) => {
    time += BigInt(stepMillis) * 1_000_000n;
    return { time, address: 0xefff_0101, port: CHANNEL, payload: step() };
  });
}
