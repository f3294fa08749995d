import { type Envelope, Int64, type TradeEvent, WRITERS } from '@tickbridge/events';
import type { Emitter } from '@tickbridge/market';
import { EMM } from '../instruments';

/** Past this many, the oldest cancellation is forgotten. */
const REMEMBERED_CANCELLATIONS = 100_000;
const NO_NUMBER = new Int64();

type Original = Pick<
  TradeEvent,
  'tradeId' | 'eventTime' | 'price' | 'priceDecimals' | 'priceNotation' | 'quantity' | 'category'
>;

interface Cancellation {
  /** What the ids of a trade and of its cancellation both start with. */
  readonly key: string;
  readonly tradeId: string;
  readonly instrumentId: string;
  readonly day: number;
  readonly eventTime: bigint;
  /** Its service's. */
  readonly emitter: Emitter;
  /** Whether this process's CANCEL named the trade. */
  readonly named: boolean;
  /** How many reviews had begun when its trade came, if that was later. */
  cameAfter?: number;
}

/** Gathers what has been published of the trades that some cancellations of one day mean. */
export class CancellationReview {
  readonly fromTime = 0n;
  readonly day: number;
  /** Why not all that was published is here. */
  fault: string | null = null;
  readonly cancellations: readonly Cancellation[];
  /** By key. */
  readonly published: ReadonlyMap<string, TradeEvent[]>;
  private readonly instruments: ReadonlySet<string>;

  constructor(
    unsettled: Cancellation[],
    readonly takeovers: number,
    readonly number: number,
  ) {
    this.day = unsettled[0].day;
    this.cancellations = unsettled.filter(({ day }) => day === this.day);
    this.published = new Map(this.cancellations.map(({ key }) => [key, []]));
    this.instruments = new Set(this.cancellations.map(({ instrumentId }) => instrumentId));
  }

  /** Whether a trade is worth decoding. */
  wants({ tradingDay, instrumentId }: Readonly<Envelope>): boolean {
    return tradingDay === this.day && this.instruments.has(instrumentId);
  }

  add(trade: TradeEvent): void {
    this.published.get(trade.tradeId.split('-', 3).join('-'))?.push(trade);
  }
}

/**
 * A 221 has only its trade's number, so its CANCEL names nothing if the trade has not been heard. This follows it with
 * one that does, once the trade has come or has been found among those that others published.
 */
export class Cancellations {
  /** As in `TradeCorrections`. */
  readsBack = false;
  /** By service and key. */
  private readonly known = new Map<string, Cancellation>();
  private readonly unsettled = new Set<Cancellation>();
  private reviews = 0;
  private takeovers = 0;

  get isDue(): boolean {
    return this.unsettled.size > 0;
  }

  onCancellation(cancellation: Cancellation): void {
    const { known } = this;
    if (known.size >= REMEMBERED_CANCELLATIONS) {
      const [[place, oldest]] = known;
      known.delete(place);
      this.unsettled.delete(oldest);
    }
    known.set(placeOf(cancellation.key, cancellation.emitter), cancellation);
    if (this.readsBack && !cancellation.named) this.unsettled.add(cancellation);
  }

  /** Call once the emitter has published the trade. */
  onTrade(key: string, emitter: Emitter, describe: () => Original): void {
    const cancellation = this.known.size === 0 ? undefined : this.known.get(placeOf(key, emitter));
    if (cancellation === undefined || cancellation.named) return;
    const original = describe();
    if (original.eventTime > cancellation.eventTime) return;
    const isFirst = cancellation.cameAfter === undefined;
    cancellation.cameAfter = this.reviews;
    if (this.readsBack) this.unsettled.add(cancellation);
    // As part of the trade's packet, it is a repeat whenever that is, as in a second replay.
    else if (isFirst) name(cancellation, original, emitter, emitter.message);
  }

  /** The last leader may have lacked a trade that this process had. */
  takeOver(): void {
    this.takeovers++;
    this.reopen();
  }

  reopen(): void {
    const all = [...this.known.values()];
    if (this.readsBack) for (const each of all) if (each.day === all.at(-1)?.day) this.unsettled.add(each);
  }

  /** Call only while `isDue`. */
  review(): CancellationReview {
    return new CancellationReview([...this.unsettled], this.takeovers, ++this.reviews);
  }

  settle({ cancellations, published, takeovers, number }: CancellationReview): void {
    if (takeovers !== this.takeovers) return;
    // Several services may have given one cancellation.
    const followed = new Set<string>();
    for (const cancellation of cancellations) {
      const { key, tradeId, emitter, cameAfter = 0 } = cancellation;
      if (cameAfter < number) this.unsettled.delete(cancellation);
      const original = unnamedOriginal(cancellation, published.get(key) ?? []);
      if (original === undefined || followed.has(tradeId)) continue;
      followed.add(tradeId);
      name(cancellation, original, emitter, emitter.handlerEnvelope(NO_NUMBER, NO_NUMBER));
      emitter.log.boundary();
    }
  }
}

function placeOf(key: string, { message }: Emitter): string {
  return `${message.channel} ${key}`;
}

/** The trade that a published cancellation means, if nothing names it yet. */
function unnamedOriginal({ tradeId, eventTime }: Cancellation, published: TradeEvent[]): Original | undefined {
  // The engine may have used the number more than once.
  const original = published
    .filter((trade) => trade.action === 'NEW' && trade.eventTime <= eventTime)
    .sort((a, b) => Number(b.eventTime - a.eventTime))
    .at(0);
  if (published.some(({ originalTradeId }) => originalTradeId === original?.tradeId)) return undefined;
  return published.some((trade) => trade.tradeId === tradeId) ? original : undefined;
}

function name(cancellation: Cancellation, original: Original, emitter: Emitter, envelope: Envelope): void {
  const { tradeId, instrumentId: id, eventTime } = cancellation;
  const { price, priceDecimals, priceNotation, quantity, category } = original;
  envelope.eventTime.copy(Int64.of(eventTime));
  envelope.tradingDay = cancellation.day;
  emitter.emit(WRITERS.trades, envelope, { id, priceDecimals, quantityDecimals: 0, priceNotation }, EMM, {
    action: 'CANCEL',
    price,
    quantity,
    aggressor: 'UNKNOWN',
    tradeType: 'CANCELLATION',
    category,
    priceNotation,
    tradeId: `${tradeId}N`,
    originalTradeId: original.tradeId,
    originalEventTime: original.eventTime,
    correction: 'NAMED',
  });
}
