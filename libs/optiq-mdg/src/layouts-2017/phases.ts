import type { StatusBody, TimetablePhaseBody } from '@tickbridge/events';
import { nameOf, namesOfBits } from '../mapping/codes/code-table';
import { CHANGES, ORDER_ENTRY, SCHEDULED_EVENTS, STATES, TRADING_SIDES } from '../mapping/codes/status-codes';
import { type Extra, extrasOf, orKeep } from '../mapping/extras';
import { timeOfDay } from '../mapping/times';
import type { Messages2017 } from '../wire/layout-2017';
import { PERIODS_2017, REASONS_2017, TRADING_MODES } from './codes';

type Phase = Messages2017['Timetable']['Timetables'][number];
type Status = Messages2017['MarketStatusChange']['MarketStates'][number];

const NULL_MODE = 0xffff_ffff;

/** The Instrument State of 2017 is today's book state. */
function phaseOf(entry: Phase | Status): Omit<TimetablePhaseBody, 'startTime'> {
  const bits = entry.tradingMode === NULL_MODE ? null : entry.tradingMode;
  return {
    state: nameOf(STATES, entry.instrumentState),
    stateCode: entry.instrumentState,
    qualifiers: namesOfBits(TRADING_MODES, bits),
    qualifiersCode: bits,
    period: nameOf(PERIODS_2017, entry.tradingPeriod),
    periodCode: entry.tradingPeriod,
    orderEntry: nameOf(ORDER_ENTRY, entry.orderEntryQualifier),
    orderEntryCode: entry.orderEntryQualifier,
    session: entry.session,
  };
}

export function timetablePhase(entry: Phase, index: number, day: number, extras: Extra[]): TimetablePhaseBody {
  const path = `phases[${index}].`;
  const startTime = orKeep(timeOfDay(day, entry.phaseTime), `${path}startTime`, entry.phaseTime, extras);
  extras.push(...extrasOf(entry, ['tradingSide', 'priceLimits', 'quoteSpreadMultiplier'], path));
  return { startTime, ...phaseOf(entry) };
}

export function statusOf(entry: Status): StatusBody {
  return {
    ...phaseOf(entry),
    scheduledEvent: nameOf(SCHEDULED_EVENTS, entry.scheduledEvent),
    scheduledEventCode: entry.scheduledEvent,
    scheduledEventTime: entry.scheduledEventTime,
    reason: nameOf(REASONS_2017, entry.statusReason),
    reasonCode: entry.statusReason,
    instrumentState: null,
    tradingSide: nameOf(TRADING_SIDES, entry.tradingSide),
    tradingSideCode: entry.tradingSide,
    change: nameOf(CHANGES, entry.changeType),
    changeCode: entry.changeType,
    extras: extrasOf(entry, ['priceLimits', 'quoteSpreadMultiplier']),
  };
}

/** No field says whether an instrument follows its contract. Null for an announcement that leaves that as it was. */
export function leavesContract({ instrumentState, tradingMode }: Status): boolean | null {
  if (instrumentState === null) return null;
  const suspended = tradingMode !== NULL_MODE && namesOfBits(TRADING_MODES, tradingMode).includes('SUSPENDED');
  return suspended || STATES[instrumentState] === 'HALTED';
}
