import type { TradeReportEvent } from '@tickbridge/events';
import type { InstrumentRecord } from '@tickbridge/market';
import { Mapper2017 } from '../layouts-2017/mapper';
import { ProvisionalTrades } from '../trades/provisional-trades';
import { Retransmissions } from '../trades/retransmissions';
import { TradeTape } from '../trades/trade-tape';
import type { MdgMessage } from '../wire/generated/messages';
import { checkCodes } from './codes/code-table';
import { Editions } from './editions';
import { mapIndexLevel, mapIndexSummary, mapStatistics } from './figures';
import { bondOrFundDefinition, cashDefinition } from './instruments/cash-definitions';
import { Catalogue } from './instruments/catalogue';
import { contractDefinition, outrightDefinition, strategyDefinition } from './instruments/derivative-definitions';
import { InstrumentMapper } from './instruments/instrument-mapper';
import type { MessageContext } from './message-context';
import { mapAttributions, mapUnplacedOrder } from './order-notices';
import { mapTimetable } from './phases';
import { mapNav, mapPrices, mapQuote } from './prices';
import { ReportMapper } from './reports/report-mapper';
import { WholesaleTrades } from './reports/wholesale-trades';
import { StatusMapper } from './status-mapper';
import { subjectOf } from './subjects';
import { UpdateMapper } from './update-mapper';

/** Every message that is not a book, a book's trade or a channel's housekeeping, onto the topics. One serves a process. */
export class MessageMapper {
  readonly catalogue = new Catalogue();
  readonly statuses = new StatusMapper(this.catalogue);
  readonly instruments = new InstrumentMapper(this.catalogue, (listing, context) =>
    this.statuses.adopt(listing, context),
  );
  readonly retransmissions = new Retransmissions();
  readonly tape = new TradeTape((trade) => this.retransmissions.noteTrade(trade));
  readonly provisional = new ProvisionalTrades();
  readonly wholesale = new WholesaleTrades(this.catalogue, this.tape, this.retransmissions);
  readonly reports = new ReportMapper(this.catalogue, this.wholesale, this.retransmissions);
  readonly updates = new UpdateMapper(this.catalogue, this.wholesale);
  readonly timetables = new Editions('timetables');
  readonly of2017 = new Mapper2017(this);

  map(message: MdgMessage, context: MessageContext): void {
    if (context.source !== 'file') checkCodes(message, context);
    // Only the channel that reports an instrument's trades defines it. A strategy's trades may have no reports.
    if ((message.name === 'StandingData' || message.name === 'OutrightStandingData') && context.source !== 'file') {
      const subject = subjectOf(message.fields.symbolIndex, context);
      this.retransmissions.noteReporter(context.tradingDay, context.channel, subject.id, null);
    }
    switch (message.name) {
      case 'StandingData':
        return this.instruments.define(cashDefinition(message.fields), message.fields.mDSeqNum, context);
      case 'ContractStandingData':
        return this.instruments.define(contractDefinition(message.fields), message.fields.mDSeqNum, context);
      case 'OutrightStandingData':
        return this.instruments.define(outrightDefinition(message.fields), message.fields.mDSeqNum, context);
      case 'StrategyStandingData':
        return this.instruments.define(strategyDefinition(message.fields), message.fields.mDSeqNum, context);
      case 'BFInstrumentReference':
        return this.instruments.define(bondOrFundDefinition(message.fields), message.fields.mDSeqNum, context);
      case 'APAStandingData':
        return this.instruments.defineReported(message.fields, context);
      case 'MarketStatusChange':
        return this.statuses.mapChange(message.fields, context);
      case 'BFInstrumentSuspension':
        return this.statuses.mapCondition(message.fields, context);
      case 'Timetable':
        return mapTimetable(message.fields, this.timetables, context);
      case 'FullTradeInformation':
      case 'APAFullTradeInformation':
      case 'BFTrade':
      case 'LISPackageStructure':
        return this.reports.map(message, context);
      case 'TechnicalNotification':
        return this.reports.mapNotification(message.fields, context);
      case 'LongOrderUpdate':
        return mapAttributions(message.fields, context);
      case 'PriceUpdate':
        return mapPrices(message.fields, this.catalogue, context);
      case 'BFNAV':
        return mapNav(message.fields, context);
      case 'APAQuotes':
        return mapQuote(message.fields, context);
      case 'Statistics':
        return mapStatistics(message.fields, this.catalogue, context);
      case 'RealTimeIndex':
        return mapIndexLevel(message.fields, this.catalogue, context);
      case 'IndexSummary':
        return mapIndexSummary(message.fields, this.catalogue, context);
    }
  }

  /** Takes an Order Update's entry, by its place, that no book could. */
  mapOrder(message: MdgMessage | null, place: number, context: MessageContext): void {
    if (message?.name !== 'OrderUpdate') return;
    checkCodes({ ...message, fields: { ...message.fields, Orders: [message.fields.Orders[place]] } }, context);
    mapUnplacedOrder(message.fields, place, context);
  }

  /** Takes standing data that was read back from its topic. It may publish a status that the instrument inherits. */
  learnInstrument(record: InstrumentRecord, context: MessageContext, hasRoom: (id: string) => boolean): void {
    const { instrumentId, channel, tradingDay } = record.envelope;
    this.instruments.learn(record, context, hasRoom);
    if (channel !== context.channel && record.fields.kind !== 'STRATEGY')
      this.retransmissions.noteReporter(tradingDay, channel, instrumentId, null);
  }

  /** Frees the statuses and prices of all other instruments. */
  keepOnly(isKept: (symbolIndex: number) => boolean): void {
    this.statuses.keepOnly(isKept);
    this.updates.keepOnly(isKept);
  }

  /** Takes a report that was read back from its topic, so that neither it nor its trade is published again. */
  learnReport(event: TradeReportEvent): void {
    this.reports.learn(event);
  }
}
