import { currentIds, parseDay, type TradeBody, type TradeReportEvent } from '@tickbridge/events';
import { DayMemory } from '@tickbridge/market';
import type { Retransmissions } from '../../trades/retransmissions';
import type { TradeTape } from '../../trades/trade-tape';
import { isOnlyReported, reportedTrade, type TradeKind } from '../codes/trade-types';
import type { Catalogue } from '../instruments/catalogue';
import type { MessageContext } from '../message-context';
import { longOrNull } from '../publish-exact';
import type { Report } from './report';

/** A day's wholesale trades are remembered apart from its reports, whose number would push them out. */
export const WHOLESALE_TRADES_REMEMBERED = 200_000;

const WHOLESALE_EMM = 4;
const CANCEL = ':cancel';
const REISSUE = /~\d+$/;

interface Published {
  tradeId: string;
  eventTime: bigint | null;
  category: TradeBody['category'];
  /** The message that another process published it from, until we have heard that too. */
  awaited?: string;
}

/** The trades that the exchange gives only as reports, onto the trades topic. */
export class WholesaleTrades {
  private readonly published = new DayMemory<Published>(WHOLESALE_TRADES_REMEMBERED);

  constructor(
    private readonly catalogue: Catalogue,
    private readonly tape: TradeTape,
    private readonly retransmissions: Retransmissions,
  ) {}

  /** A block trade is known by its type too, since its standing data may not have come. */
  includes(symbolIndex: number | null, emm: number, kind: TradeKind | undefined): boolean {
    return emm === WHOLESALE_EMM || kind?.isBlock === true || this.catalogue.tradesInBlocks(symbolIndex);
  }

  /** Publishes a report's trade unless it is a repeat. Returns its tradeId, or null if the report is not of one. */
  map(key: string, symbolIndex: number | null, report: Report, context: MessageContext): string | null {
    const { subject, emm, body } = report;
    const { action } = body;
    if (action !== 'NEW' && action !== 'CANCEL') return null;
    const kind = reportedTrade(body.tradeTypeCode ?? null);
    const original = action === 'CANCEL' ? this.published.get(key) : undefined;
    if (original === undefined && !isOnlyReported(body.tradeTypeCode) && !this.includes(symbolIndex, emm, kind))
      return null;

    const firstId = action === 'CANCEL' ? key + CANCEL : key;
    const known = this.published.get(firstId);
    const eventTime = longOrNull(report.eventTime);
    const isAwaited = this.isAwaited(key, report, context);
    if (known !== undefined && !isAwaited && !this.isReissued(known, report, context)) return known.tradeId;
    const tradeId = known === undefined ? firstId : isAwaited ? known.tradeId : `${firstId}~${eventTime}`;
    if (!context.feeds('trades')) return tradeId;
    const category = original?.category ?? categoryOf(kind);
    this.published.set(context.tradingDay, firstId, { tradeId, eventTime, category });
    const trade: TradeBody = {
      action,
      price: body.price,
      quantity: body.quantity,
      aggressor: (action === 'NEW' ? body.aggressor : null) ?? 'UNKNOWN',
      tradeType: body.tradeType ?? 'OTHER',
      tradeTypeCode: body.tradeTypeCode,
      category,
      priceNotation: body.priceNotation,
      tradeId,
      originalTradeId: original?.tradeId,
      originalEventTime: original?.eventTime,
    };
    const envelope = context.publish('trades', subject, emm, trade, eventTime);
    if (envelope !== null) this.tape.add(envelope, trade);
    return tradeId;
  }

  /**
   * Whether the message in hand is the very one that a learnt trade came in. It is no repeat: a replica that lags must
   * hold the trade and its report as the others do, in case Kafka loses them. The publisher knows its packet.
   */
  isAwaited(key: string, { body }: Report, { source, message }: MessageContext): boolean {
    const awaited = this.published.get(body.action === 'CANCEL' ? key + CANCEL : key)?.awaited;
    if (awaited === undefined || source === 'snapshot') return false;
    return awaited === placeOf(message.channel, message.epoch, message.sequence.toBigInt());
  }

  learn(report: TradeReportEvent): void {
    const { tradeId, eventTime, tradeTypeCode } = report;
    const key = currentIds(report).tradeId?.replace(REISSUE, '');
    if (tradeId === null || key === undefined) return;
    const known = this.published.get(key);
    // A standby has heard the trade itself, but the first release, leading, has published it under another id.
    const replaces = REISSUE.test(tradeId) ? eventTime > (known?.eventTime ?? 0n) : known?.tradeId === key;
    if (known !== undefined && !replaces) return;
    const category = known?.category ?? categoryOf(reportedTrade(tradeTypeCode));
    const isOriginal = report.origin === 'FEED' && tradeId.replace(REISSUE, '') === key;
    const place = isOriginal ? placeOf(report.channel, report.epoch, report.sequence) : undefined;
    const awaited = tradeId === known?.tradeId ? known.awaited : place;
    this.published.set(parseDay(report.tradingDay), key, { tradeId, eventTime, category, awaited });
  }

  /** What a failover has undone may be done again under the same ids, as a lost cancellation surely is. */
  private isReissued(known: Published, { subject, emm, eventTime }: Report, { tradingDay }: MessageContext): boolean {
    const window = this.retransmissions.governing(tradingDay, subject.id, emm, known.eventTime ?? -1n);
    return window !== undefined && (eventTime ?? 0n) > window.untilTime;
  }
}

/** What sets a reissued trade's ids apart from the void one's. */
export function reissueOf(tradeId: string | null | undefined): string {
  return (tradeId == null ? null : REISSUE.exec(tradeId)?.[0]) ?? '';
}

function placeOf(channel: number, epoch: number, sequence: bigint | null): string {
  return `${channel}:${epoch}:${sequence}`;
}

function categoryOf(kind: TradeKind | undefined): TradeBody['category'] {
  return kind?.category === 'STRATEGY_LEG' || kind?.category === 'DARK' ? kind.category : 'OFF_BOOK';
}
