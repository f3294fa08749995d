import { encodeMessage, encodePacket } from '@tickbridge/optiq-mdg';

export const CHANNEL = 10_089;
export const BOOKS = 20;
const UPDATE_TYPE = { newBid: 3, updatedBid: 5, trade: 24, clear: 254 };
const CHANGES_PER_PACKET = 18;

/**
 * An MDG channel whose faults are easy to see. Trade n has the price n, and each book has one bid, whose quantity
 * counts the book's changes.
 */
export class CountingExchange {
  readonly versions: number[] = new Array(BOOKS).fill(0);
  trades = 0;
  messages = 0;
  private packets = 0;
  private changes = 0;

  morning(): Buffer[] {
    const sessionTradingDay = Math.floor(Date.now() / 86_400_000);
    this.messages++;
    return [
      this.packet([encodeMessage('StartOfDay', { mDSeqNum: 0n, sessionTradingDay })]),
      ...this.versions.map((_, book) => this.packet([this.update(book, UPDATE_TYPE.clear, [null], 0)])),
    ];
  }

  /** A full packet, with one trade. */
  next(): Buffer {
    const messages = Array.from({ length: CHANGES_PER_PACKET }, () => {
      const book = this.changes++ % BOOKS;
      const version = ++this.versions[book];
      return this.update(book, version === 1 ? UPDATE_TYPE.newBid : UPDATE_TYPE.updatedBid, [100n], version);
    });
    const trade = ++this.trades;
    return this.packet([...messages, this.update(trade % BOOKS, UPDATE_TYPE.trade, [BigInt(trade)], 1)]);
  }

  /** New bids in the first book, at up to 50 prices. */
  bids(prices: bigint[], quantity: number): Buffer {
    return this.packet([this.update(0, UPDATE_TYPE.newBid, prices, quantity)]);
  }

  private update(book: number, updateType: number, prices: (bigint | null)[], quantity: number): Buffer {
    const level = { updateType, symbolIndex: book + 1, numberOfOrders: 1, quantity: BigInt(quantity) };
    const head = { mDSeqNum: BigInt(this.messages++), rebroadcastIndicator: 0, eMM: 1, eventTime: now() };
    return encodeMessage('MarketUpdate', { ...head, Updates: prices.map((price) => ({ ...level, price })) });
  }

  private packet(messages: Buffer[]): Buffer {
    return encodePacket({ channel: CHANNEL, sequence: ++this.packets, sendTime: now() }, messages);
  }
}

function now(): bigint {
  return BigInt(Date.now()) * 1_000_000n;
}
