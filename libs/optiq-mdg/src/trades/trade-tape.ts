import { BatchCursor, Envelope, type EventKey, EventLog, Int64, type TradeBody, WRITERS } from '@tickbridge/events';

/** About 400,000 trades. */
export const TAPE_BYTES = 76 * 1024 * 1024;
const PAGE_BYTES = 64 * 1024;

/** The latest events that this process has put on the trades topic. They are kept encoded, out of the collector's way. */
export class TradeTape {
  /** Off where a later stage decides which of them are published. */
  isOn = true;
  /** Trades with event times up to this may no longer be here. */
  forgottenUntil = -1n;
  private readonly pages: { bytes: Buffer; latest: bigint }[] = [];
  private bytes = 0;
  private readonly latest = new Int64().set(0, 0);
  private readonly log = new EventLog(({ bytes }) => this.keep(bytes), PAGE_BYTES);

  constructor(
    /** Is told of each trade that is not a correction. */
    private readonly onTrade: (trade: Envelope) => void,
    private readonly limitBytes = TAPE_BYTES,
  ) {}

  add(envelope: Envelope, trade: TradeBody, key: EventKey | null = null): void {
    if (trade.correction == null) this.onTrade(envelope);
    if (!this.isOn) return;
    if (envelope.eventTime.compare(this.latest) > 0) this.latest.copy(envelope.eventTime);
    this.log.append(WRITERS.trades, envelope, trade, key);
    this.log.boundary();
  }

  /** Gives each event's envelope, which the next reuses, and its Avro. */
  read(visit: (envelope: Envelope, value: Buffer) => void): void {
    this.log.flush();
    const envelope = new Envelope();
    for (const page of this.pages) {
      for (const event = new BatchCursor(page); event.next();) {
        envelope.readWithKey(event.bytes, event.valueStart);
        visit(envelope, event.value());
      }
    }
  }

  private keep(bytes: Buffer): void {
    this.pages.push({ bytes, latest: this.latest.toBigInt() ?? 0n });
    for (this.bytes += bytes.length; this.bytes > this.limitBytes; this.pages.shift()) {
      const [oldest] = this.pages;
      this.bytes -= oldest.bytes.length;
      if (oldest.latest > this.forgottenUntil) this.forgottenUntil = oldest.latest;
    }
  }
}
