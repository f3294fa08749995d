import type { NoticeBody } from '@tickbridge/events';
import { lookUp } from '../mapping/codes/code-table';
import { type Extra, extrasOf } from '../mapping/extras';
import { mapIndexLevel, mapIndexSummary, mapStatistics } from '../mapping/figures';
import type { MessageContext } from '../mapping/message-context';
import type { MessageMapper } from '../mapping/message-mapper';
import { publishTimetable } from '../mapping/phases';
import { mapPrices } from '../mapping/prices';
import { publishExact } from '../mapping/publish-exact';
import { MAIN_EMM, subjectOf } from '../mapping/subjects';
import type { Message2017, Messages2017 } from '../wire/layout-2017';
import { currentEmm, PRICE_TYPES_2017, REPORTED_TRADES, SNAPSHOT_FIGURES, STATISTICS_2017 } from './codes';
import { currentForm } from './current-form';
import {
  cashDefinition2017,
  contractDefinition2017,
  outrightDefinition2017,
  strategyDefinition2017,
} from './definitions';
import { leavesContract, statusOf, timetablePhase } from './phases';

/** The 2017 messages that are not a book or a channel's housekeeping, onto the topics, through today's mappers. */
export class Mapper2017 {
  constructor(private readonly current: MessageMapper) {}

  map({ name, fields }: Message2017, context: MessageContext): void {
    const { catalogue, instruments, statuses, reports, timetables } = this.current;
    const eMM = ('eMM' in fields ? currentEmm(fields.eMM) : null) ?? MAIN_EMM;
    switch (name) {
      case 'StandingData':
        return instruments.define(cashDefinition2017(fields), fields.mDSeqNum, context);
      case 'ContractStandingData':
        return instruments.define(contractDefinition2017(fields), fields.mDSeqNum, context);
      case 'OutrightStandingData':
        return instruments.define(outrightDefinition2017(fields), fields.mDSeqNum, context);
      case 'StrategyStandingData':
        return instruments.define(strategyDefinition2017(fields), fields.mDSeqNum, context);
      case 'MarketStatusChange':
        for (const entry of fields.MarketStates)
          statuses.accept(entry.symbolIndex, eMM, entry.eventTime, context, statusOf(entry), leavesContract(entry));
        return;
      case 'Timetable': {
        const extras: Extra[] = [];
        const phases = fields.Timetables.map((entry, at) => timetablePhase(entry, at, context.tradingDay, extras));
        return publishTimetable({ ...fields, eMM }, { phases, extras }, timetables, context);
      }
      case 'FullTradeInformation':
        return reports.mapEcho(
          currentForm(name, { ...fields, eMM }),
          lookUp(REPORTED_TRADES, fields.tradeType),
          context,
        );
      case 'TradeRetransmissionStart':
      case 'TradeRetransmissionEnd': {
        // Unlike today's, the window is one instrument's: the trades of others in it stand.
        const subject = fields.symbolIndex === null ? null : context.instrument(fields.symbolIndex);
        return reports.edges.map(name === 'TradeRetransmissionStart' ? 'START' : 'END', fields, subject, eMM, context);
      }
      case 'PriceUpdate':
        return mapPrices(currentForm(name, { ...fields, eMM }), catalogue, context, PRICE_TYPES_2017);
      case 'Statistics':
        return mapStatistics(fields, catalogue, context, STATISTICS_2017, eMM);
      case 'SnapshotStatistics':
        return mapStatistics(asStatistics(fields), catalogue, context, STATISTICS_2017, eMM);
      case 'RealTimeIndex':
        return mapIndexLevel({ ...fields, eMM }, catalogue, context);
      case 'IndexSummary':
        return mapIndexSummary({ ...fields, eMM }, catalogue, context);
      case 'ExchangeAnnouncement':
        return mapAnnouncement(fields, eMM, context);
    }
  }
}

function asStatistics(fields: Messages2017['SnapshotStatistics']): Messages2017['Statistics'] {
  const NewStats = SNAPSHOT_FIGURES.flatMap(([name, statsUpdateType]) => {
    const value = fields[name];
    return value === null ? [] : [{ statsUpdateType, statsUpdateValue: BigInt(value) }];
  });
  return { ...fields, NewStats };
}

/** Each part of a long one is an event, so that a lost part holds back no other. */
function mapAnnouncement(fields: Messages2017['ExchangeAnnouncement'], emm: number, context: MessageContext): void {
  const body: NoticeBody = {
    noticeType: 'MAIL',
    title: fields.messageTitle,
    text: fields.messageContent,
    extras: extrasOf(fields, ['messageNumber', 'numberOfMessages', 'priorityIndicator']),
  };
  publishExact(context, 'notices', subjectOf(fields.symbolIndex, context), emm, body, fields.eventTime);
}
