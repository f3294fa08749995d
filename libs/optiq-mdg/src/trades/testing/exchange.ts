import { encodeMessage, encodePacket } from '../../wire';

export const BOOKS = 10_101;
export const REPORTS = 10_100;
export const SHARE = 7;
export const AGAIN = { rebroadcastIndicator: 1 };

export interface Fill {
  /** In milliseconds after the exchange's `opening`. */
  at: number;
  quantity: number;
  price?: number;
  symbol?: number;
  emm?: number;
  /** The execution id. By default, the quantity. */
  id?: string;
  cancel?: boolean;
}

/** An exchange of scripted trades. Its methods make messages, and `packet` numbers them for a channel. */
export class Exchange {
  restarts = 0;
  private readonly sequences = new Map<number, number>();
  private number = 0n;

  constructor(
    private readonly opening: bigint,
    private readonly now: () => bigint,
  ) {}

  time(millis: number): bigint {
    return this.opening + BigInt(millis) * 1_000_000n;
  }

  failOver(): void {
    this.restarts++;
    this.sequences.clear();
    this.number = 0n;
  }

  packet(channel: number, ...messages: Buffer[]): Buffer {
    const sequence = (this.sequences.get(channel) ?? 0) + 1;
    this.sequences.set(channel, sequence);
    return encodePacket({ channel, sequence, sendTime: this.now(), restarts: this.restarts }, messages);
  }

  startOfDay(): Buffer {
    return encodeMessage('StartOfDay', { mDSeqNum: 0n, sessionTradingDay: Number(this.now() / 86_400_000_000_000n) });
  }

  heartbeat(): Buffer {
    return encodeMessage('HealthStatus', { mDSeqNum: this.number, eventTime: this.now() });
  }

  define(symbolIndex = SHARE): Buffer {
    return encodeMessage('StandingData', { ...this.next(), symbolIndex, priceDecimals: 2, quantityDecimals: 0 });
  }

  trade({ at, quantity, price = 1050, symbol = SHARE, emm = 1, cancel }: Fill, updateType = cancel ? 50 : 24): Buffer {
    const Updates = [{ updateType, symbolIndex: symbol, price: BigInt(price), quantity: BigInt(quantity) }];
    return encodeMessage('MarketUpdate', { ...this.next(), eMM: emm, eventTime: this.time(at), Updates });
  }

  report({ at, quantity, price = 1050, symbol = SHARE, emm = 1, id = `${quantity}`, cancel }: Fill, more = {}): Buffer {
    return encodeMessage('FullTradeInformation', {
      ...this.next(),
      eMM: emm,
      eventTime: this.time(at),
      symbolIndex: symbol,
      tradeType: cancel ? 24 : emm === 4 ? 2 : 1,
      mifidExecutionID: id,
      tradeUniqueIdentifier: `T${id}`,
      mifidPrice: (price / 100).toFixed(4),
      mifidQuantity: `${quantity}`,
      ...more,
    });
  }

  /** Its start, a report of each trade that stands, and its end. */
  retransmission(from: number, until: number, ...standing: Fill[]): Buffer[] {
    const times = { retransmissionStartTime: this.time(from), retransmissionEndTime: this.time(until) };
    const edge = (technicalNotificationType: number): Buffer =>
      encodeMessage('TechnicalNotification', { ...this.next(), ...AGAIN, ...times, technicalNotificationType });
    return [edge(10), ...standing.map((fill) => this.report(fill, AGAIN)), edge(11)];
  }

  private next(): { mDSeqNum: bigint; rebroadcastIndicator: number } {
    return { mDSeqNum: ++this.number, rebroadcastIndicator: 0 };
  }
}
