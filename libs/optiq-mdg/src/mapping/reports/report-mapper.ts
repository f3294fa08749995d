import { formatDay, parseDay, type TradeReportBody, type TradeReportEvent } from '@tickbridge/events';
import { DigestTable } from '@tickbridge/feed';
import { DayMemory } from '@tickbridge/market';
import type { MdgMessage, MdgMessages } from '../../wire/generated/messages';
import { extrasOf } from '../extras';
import type { Catalogue } from '../instruments/catalogue';
import type { MessageContext } from '../message-context';
import { longOrNull, publishExact } from '../publish-exact';
import { MAIN_EMM, subjectOf } from '../subjects';
import { dayOf } from '../times';
import { bondOrFundReport, packageReport } from './binary-reports';
import { fingerprint } from './fingerprint';
import { apaReport, exchangeReport } from './mifid-reports';
import type { Report } from './report';
import type { WholesaleTrades } from './wholesale-trades';

/** A repeat is known if fewer than this many other reports came since it was last heard. */
export const REPORTS_REMEMBERED = 500_000;

export type ReportMessage = Extract<
  MdgMessage,
  { name: 'FullTradeInformation' | 'APAFullTradeInformation' | 'BFTrade' | 'LISPackageStructure' }
>;

const RETRANSMISSION_START = 10;
const RETRANSMISSION_END = 11;

/** For the trade type of a final price, that of the provisional price which came before it. */
const PROVISIONAL: Readonly<Record<number, number | undefined>> = { 1: 100, 2: 101, 42: 101, 4: 102, 43: 102, 11: 106 };

/** Trade reports onto their topic, each once, however often snapshots and retransmissions repeat it. */
export class ReportMapper {
  /** Each reportId, with the fingerprint of its terms. */
  private readonly published: DayMemory<number>;
  /** The channels that are inside a retransmission, and on which day. */
  private readonly retransmitting = new Map<number, number>();
  private day = NaN;
  private date = '';

  constructor(
    private readonly catalogue: Catalogue,
    private readonly wholesale: WholesaleTrades,
    remembered = REPORTS_REMEMBERED,
  ) {
    this.published = new DayMemory(remembered, (expected) => new DigestTable(expected));
  }

  map(message: ReportMessage, context: MessageContext): void {
    this.take(message, this.read(message, context), this.wholesale, context);
  }

  /** A report of 2017, when every trade came in a Market Update too. `tradeType` is set where today's codes lack it. */
  mapEcho(
    fields: MdgMessages['FullTradeInformation'],
    tradeType: TradeReportBody['tradeType'],
    context: MessageContext,
  ): void {
    const report = exchangeReport(fields, this.catalogue, context);
    report.body.tradeType = tradeType ?? report.body.tradeType;
    this.take({ name: 'FullTradeInformation', templateId: 1004, version: 0, fields }, report, null, context);
  }

  private take(
    message: ReportMessage,
    report: Report,
    wholesale: WholesaleTrades | null,
    context: MessageContext,
  ): void {
    const { subject, emm, eventTime, body } = report;
    const terms = fingerprint(body);
    // Each morning repeats a bond's or a fund's last trade, which must keep the id of its own day.
    const day = message.name === 'BFTrade' && eventTime !== null ? dayOf(eventTime) : context.tradingDay;
    const execution = body.executionId ?? `@${body.transactionId ?? `${eventTime}.${terms}`}`;
    const key = `${this.dateOf(day)}:${subject.id}:${emm}:${execution}`;
    // A trade on the exchange is cancelled once. One that is only published can be amended again and again.
    const recurs =
      body.action === 'AMEND' ||
      body.action === 'SUMMARY' ||
      (body.action === 'CANCEL' && message.name !== 'FullTradeInformation');
    let reportId = `${key}:${body.tradeTypeCode ?? ''}:${body.action}${recurs ? `:${eventTime}` : ''}`;

    if (message.name === 'FullTradeInformation') {
      if (message.fields.evaluatedPrice !== null && this.finalises(key, body)) body.action = 'RESTATE';
      body.tradeId = wholesale?.map(key, message.fields.symbolIndex, report, context);
    }
    if (!context.feeds('trade-reports')) return;

    let known = this.published.get(reportId);
    if (known !== undefined && known !== terms) {
      reportId = `${reportId}:${terms}`;
      known = this.published.get(reportId);
      if (body.action === 'NEW') body.action = 'AMEND';
    }
    this.published.set(context.tradingDay, reportId, terms);
    if (known === undefined) {
      body.reportId = reportId;
      publishExact(context, 'trade-reports', subject, emm, body, eventTime);
    } else if (this.isResent(message.fields.rebroadcastIndicator, context)) {
      publishExact(context, 'trade-reports', subject, emm, { action: 'RESENT', resentReportId: reportId }, eventTime);
    }
  }

  mapNotification(fields: MdgMessages['TechnicalNotification'], context: MessageContext): void {
    const {
      technicalNotificationType: code,
      retransmissionStartTime: fromTime,
      retransmissionEndTime: untilTime,
    } = fields;
    if (code !== RETRANSMISSION_START && code !== RETRANSMISSION_END) {
      const extras = extrasOf(fields, ['retransmissionStartTime', 'retransmissionEndTime']);
      const subject = subjectOf(fields.symbolIndex, context);
      publishExact(context, 'notices', subject, MAIN_EMM, { noticeType: 'TECHNICAL', noticeTypeCode: code, extras });
      return;
    }
    const edge = code === RETRANSMISSION_START ? 'START' : 'END';
    if (edge === 'END') this.retransmitting.delete(context.channel);
    else if (context.source === 'realtime') this.retransmitting.set(context.channel, context.tradingDay);
    publishExact(context, 'trade-reports', context.channelSubject, MAIN_EMM, {
      action: `RETRANSMISSION_${edge}`,
      fromTime,
      untilTime,
      extras: extrasOf(fields, ['symbolIndex']),
    });
    context.tradeRetransmission(edge, longOrNull(fromTime), longOrNull(untilTime));
  }

  learn(event: TradeReportEvent): void {
    if (event.reportId !== null) this.published.set(parseDay(event.tradingDay), event.reportId, fingerprint(event));
    this.wholesale.learn(event);
  }

  private read(message: ReportMessage, context: MessageContext): Report {
    switch (message.name) {
      case 'FullTradeInformation':
        return exchangeReport(message.fields, this.catalogue, context);
      case 'APAFullTradeInformation':
        return apaReport(message.fields, context);
      case 'BFTrade':
        return bondOrFundReport(message.fields, this.catalogue, context);
      case 'LISPackageStructure':
        return packageReport(message.fields, this.catalogue, context);
    }
  }

  private finalises(key: string, { action, tradeTypeCode }: TradeReportBody): boolean {
    const provisional = PROVISIONAL[tradeTypeCode ?? 0];
    return (
      action === 'NEW' && provisional !== undefined && this.published.get(`${key}:${provisional}:NEW`) !== undefined
    );
  }

  /** The flag is enough, so that losing the start of a retransmission does not lose what follows it. */
  private isResent(rebroadcast: number | null, context: MessageContext): boolean {
    return (
      context.source !== 'snapshot' &&
      (rebroadcast === 1 || this.retransmitting.get(context.channel) === context.tradingDay)
    );
  }

  private dateOf(day: number): string {
    if (day !== this.day) [this.day, this.date] = [day, formatDay(day)];
    return this.date;
  }
}
