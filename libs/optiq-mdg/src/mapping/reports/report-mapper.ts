import {
  currentIds,
  formatDay,
  parseDay,
  type TradeReportBody,
  type TradeReportEvent,
  transactionSuffix,
} from '@tickbridge/events';
import { DigestTable } from '@tickbridge/feed';
import { DayMemory } from '@tickbridge/market';
import { type Resent, resentTerms, type Retransmissions } from '../../trades/retransmissions';
import type { MdgMessage, MdgMessages } from '../../wire/generated/messages';
import { isOnlyReported } from '../codes/trade-types';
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
import { RetransmissionEdges } from './retransmission-edges';
import { reissueOf, type WholesaleTrades } from './wholesale-trades';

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
const PROVISIONAL_TYPES = new Set(Object.values(PROVISIONAL));

/** Trade reports onto their topic, each once, however often snapshots and retransmissions repeat it. */
export class ReportMapper {
  readonly edges: RetransmissionEdges;
  /** Each reportId, with the fingerprint of its terms. */
  private readonly published: DayMemory<number>;
  /** The reports that the first release published, whose ids in the topic are not today's. */
  private readonly formerIds = new DayMemory<number>(REPORTS_REMEMBERED, (expected) => new DigestTable(expected));

  constructor(
    private readonly catalogue: Catalogue,
    private readonly wholesale: WholesaleTrades,
    private readonly retransmissions: Retransmissions,
    remembered = REPORTS_REMEMBERED,
  ) {
    this.edges = new RetransmissionEdges(retransmissions);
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
    const execution = `${formatDay(day)}:${subject.id}:${emm}:${body.executionId ?? `@${body.transactionId ?? `${eventTime}.${terms}`}`}`;
    const key = body.executionId == null ? execution : execution + transactionSuffix(body.transactionId);
    // A trade on the exchange is cancelled once. One that is only published can be amended again and again.
    const isOnExchange = message.name === 'FullTradeInformation';
    const recurs = body.action === 'AMEND' || body.action === 'SUMMARY' || (body.action === 'CANCEL' && !isOnExchange);
    let reportId = `${key}:${body.tradeTypeCode ?? ''}:${body.action}${recurs ? `:${eventTime}` : ''}`;

    const isAwaited = isOnExchange && wholesale?.isAwaited(key, report, context) === true;
    if (isOnExchange) {
      this.retransmissions.noteReporter(day, context.channel, subject.id, emm);
      this.noteProvisional(day, execution, body);
      if (message.fields.evaluatedPrice !== null && this.finalises(execution, body)) body.action = 'RESTATE';
      // The first release gave these no trade, so its report could not tell a later run that this one had.
      if (!isOnlyReported(body.tradeTypeCode) || this.formerIds.get(reportId) === undefined)
        body.tradeId = wholesale?.map(key, message.fields.symbolIndex, report, context);
      reportId += reissueOf(body.tradeId);
    }
    const { action } = body;
    let isKnown = true;
    if (context.feeds('trade-reports')) {
      let known = this.published.get(reportId);
      if (known !== undefined && known !== terms) {
        reportId = `${reportId}:${terms}`;
        known = this.published.get(reportId);
        if (action === 'NEW') body.action = 'AMEND';
      }
      this.published.set(context.tradingDay, reportId, terms);
      isKnown = known !== undefined && !isAwaited;
    }
    if (!isKnown) {
      body.reportId = reportId;
      publishExact(context, 'trade-reports', subject, emm, body, eventTime);
    }
    if (context.source === 'snapshot') return;
    // The flag is enough, so that losing the start of a retransmission does not lose what follows it.
    if (message.fields.rebroadcastIndicator !== 1 && !this.edges.hasVoided(report, context)) return;
    const resentReportId =
      this.formerIds.get(reportId) === undefined ? reportId : reportId.replace(key, () => execution);
    if (isOnExchange) this.resend(report, resentReportId, action as Resent['resentAction'], context);
    else if (isKnown)
      publishExact(context, 'trade-reports', subject, emm, { action: 'RESENT', resentReportId }, eventTime);
  }

  mapNotification(fields: MdgMessages['TechnicalNotification'], context: MessageContext): void {
    const code = fields.technicalNotificationType;
    if (code === RETRANSMISSION_START || code === RETRANSMISSION_END) {
      const edge = code === RETRANSMISSION_START ? 'START' : 'END';
      this.edges.map(edge, fields, null, MAIN_EMM, context, extrasOf(fields, ['symbolIndex']));
      return;
    }
    const extras = extrasOf(fields, ['retransmissionStartTime', 'retransmissionEndTime']);
    const subject = subjectOf(fields.symbolIndex, context);
    publishExact(context, 'notices', subject, MAIN_EMM, { noticeType: 'TECHNICAL', noticeTypeCode: code, extras });
  }

  learn(event: TradeReportEvent): void {
    this.wholesale.learn(event);
    const { reportId } = currentIds(event);
    if (reportId === null || event.reportId === null) return;
    const day = parseDay(event.tradingDay);
    this.published.set(day, reportId, fingerprint(event));
    if (reportId !== event.reportId) this.formerIds.set(day, reportId, 0);
    this.noteProvisional(day, `${event.tradingDay}:${event.instrumentId}:${event.emm}:${event.executionId}`, event);
  }

  /** It repeats the terms, so that the group which publishes the trade need not remember every report. */
  private resend(
    { subject, emm, eventTime, body }: Report,
    resentReportId: string,
    resentAction: Resent['resentAction'],
    context: MessageContext,
  ): void {
    const { message } = context;
    const terms = resentTerms({ ...body, resentReportId, resentAction });
    publishExact(context, 'trade-reports', subject, emm, { action: 'RESENT', ...terms }, eventTime);
    this.retransmissions.addResent(context.tradingDay, {
      ...terms,
      instrumentId: subject.id,
      emm,
      channel: context.channel,
      epoch: message.epoch,
      sequence: message.sequence.toBigInt() ?? 0n,
      eventTime: longOrNull(eventTime) ?? message.sendTime.toBigInt() ?? 0n,
      priceDecimals: subject.priceDecimals,
      quantityDecimals: subject.quantityDecimals,
    });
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

  /** By its execution id alone, as the final price may have a transaction id of its own. */
  private noteProvisional(day: number, execution: string, { tradeTypeCode }: TradeReportBody | TradeReportEvent): void {
    if (PROVISIONAL_TYPES.has(tradeTypeCode ?? 0)) this.published.set(day, `${execution}:${tradeTypeCode}`, 0);
  }

  private finalises(execution: string, { action, tradeTypeCode }: TradeReportBody): boolean {
    const provisional = PROVISIONAL[tradeTypeCode ?? 0];
    return (
      action === 'NEW' && provisional !== undefined && this.published.get(`${execution}:${provisional}`) !== undefined
    );
  }
}
