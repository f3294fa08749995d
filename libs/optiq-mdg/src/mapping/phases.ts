import type { TimetablePhaseBody } from '@tickbridge/events';
import type { MdgMessages } from '../wire/generated/messages';
import { nameOf, namesOfBits } from './codes/code-table';
import { ORDER_ENTRY, PERIODS, PHASE_QUALIFIERS, SCHEDULED_EVENTS, STATES } from './codes/status-codes';
import type { Editions } from './editions';
import { type Extra, orKeep } from './extras';
import type { MessageContext } from './message-context';
import { publishExact } from './publish-exact';
import { MAIN_EMM, subjectOf } from './subjects';
import { phaseStart } from './times';

type Timetable = MdgMessages['Timetable'];
type WirePhase = Omit<Timetable['Timetables'][number], 'phaseTime' | 'phaseId'>;

const NULL_QUALIFIERS = 0xffff;
const NO_QUALIFIER = 1;

/** The fields that a status and a timetable's phase share. */
export function phaseOf(stateCode: number | null, entry: WirePhase): Omit<TimetablePhaseBody, 'startTime'> {
  const bits = entry.phaseQualifier === NULL_QUALIFIERS ? null : entry.phaseQualifier;
  return {
    state: nameOf(STATES, stateCode),
    stateCode,
    qualifiers: namesOfBits(PHASE_QUALIFIERS, (bits ?? 0) & ~NO_QUALIFIER),
    qualifiersCode: bits,
    period: nameOf(PERIODS, entry.tradingPeriod),
    periodCode: entry.tradingPeriod,
    orderEntry: nameOf(ORDER_ENTRY, entry.orderEntryQualifier),
    orderEntryCode: entry.orderEntryQualifier,
    session: entry.session,
    scheduledEvent: nameOf(SCHEDULED_EVENTS, entry.scheduledEvent),
    scheduledEventCode: entry.scheduledEvent,
  };
}

export function mapTimetable(fields: Timetable, editions: Editions, context: MessageContext): void {
  const extras: Extra[] = [];
  const phases = fields.Timetables.map((entry, index) => ({
    startTime: orKeep(
      phaseStart(context.tradingDay, entry.phaseTime),
      `phases[${index}].startTime`,
      entry.phaseTime,
      extras,
    ),
    ...phaseOf(entry.phaseId, entry),
  }));
  publishTimetable(fields, { phases, extras }, editions, context);
}

export function publishTimetable(
  fields: Omit<Timetable, 'Timetables'>,
  body: { phases: TimetablePhaseBody[]; extras: Extra[] },
  editions: Editions,
  context: MessageContext,
): void {
  const subject = subjectOf(fields.symbolIndex, context);
  const emm = fields.eMM ?? MAIN_EMM;
  const kind = fields.symbolIndex === null ? (fields.patternID ?? 0) : 0;
  if (!editions.admit(subject, emm, kind, fields.mDSeqNum, context)) return;
  publishExact(context, 'timetables', subject, emm, { patternId: fields.patternID, ...body });
}
