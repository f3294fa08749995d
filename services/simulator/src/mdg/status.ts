import { DAY, SECOND } from '../clock';
import type { Listing, Period, Phase } from '../market/listing';
import type { DayPlan } from '../market/schedule';
import { chunks, EMM, outgoing, type Outgoing } from './outgoing';

/** 40 entries of 33 bytes fill a packet. */
const MAX_ENTRIES = 40;
export const PATTERN_ID = 1;
const STATES = { INACCESSIBLE: 1, CLOSED: 2, CALL: 3, UNCROSSING: 4, CONTINUOUS: 5, HALTED: 6 } as const;
const PERIODS = { OPENING: 1, STANDARD: 2, CLOSING: 3 } as const;
const NO_QUALIFIER = 1;
const REASON = { scheduled: 0, marketOperations: 15 } as const;

const orderEntryIn = (phase: keyof typeof STATES): number =>
  phase === 'CALL' || phase === 'CONTINUOUS' || phase === 'HALTED' ? 1 : 0;

/** Market Status Change (1005). A contract speaks for its futures and strategies. */
export function statusChanges(listings: readonly Listing[], eventTime: bigint, inaccessible = false): Outgoing[] {
  const governed = new Map(listings.map((listing) => [listing.instrument.contract ?? listing.instrument, listing]));
  const states = [...governed].map(([{ symbol }, { phase, period }]) => ({
    changeType: 0,
    symbolIndex: symbol,
    eventTime,
    bookState: STATES[inaccessible ? 'INACCESSIBLE' : phase],
    statusReason: phase === 'HALTED' ? REASON.marketOperations : REASON.scheduled,
    phaseQualifier: NO_QUALIFIER,
    tradingPeriod: PERIODS[period],
    orderEntryQualifier: orderEntryIn(phase),
    session: 1,
    instrumentState: phase === 'HALTED' ? 6 : 1,
  }));
  return chunks(states, MAX_ENTRIES).map((MarketStates) =>
    outgoing('MarketStatusChange', { eMM: EMM.book, MarketStates }),
  );
}

/** Price Update (1003). A null price withdraws the indication. */
export function indicativePrice({ instrument, indication }: Listing, eventTime: bigint): Outgoing {
  const { price = null, quantity = 0n, surplus = 0n } = indication ?? {};
  const [imbalanceQty, imbalanceQtySide] = surplus < 0n ? [-surplus, 2] : [surplus, surplus > 0n ? 1 : 0];
  const Prices = [{ priceType: 14, symbolIndex: instrument.symbol, price, quantity, imbalanceQty, imbalanceQtySide }];
  return outgoing('PriceUpdate', { eMM: EMM.book, eventTime, Prices });
}

/** The time of day, UTC, as the number hhmmss. */
function timeOfDay(time: number): bigint {
  const seconds = Math.floor((time % DAY) / SECOND);
  return BigInt(Math.floor(seconds / 3600) * 10_000 + (Math.floor(seconds / 60) % 60) * 100 + (seconds % 60));
}

export function timetable(plan: DayPlan): Outgoing {
  const phases: [number, Exclude<Phase, 'HALTED'>, Period][] = [
    [plan.books, 'CLOSED', 'OPENING'],
    [plan.call, 'CALL', 'OPENING'],
    [plan.open, 'UNCROSSING', 'OPENING'],
    [plan.open, 'CONTINUOUS', 'STANDARD'],
    [plan.closingCall, 'CALL', 'CLOSING'],
    [plan.close, 'UNCROSSING', 'CLOSING'],
    [plan.close, 'CLOSED', 'CLOSING'],
  ];
  const Timetables = phases.map(([time, phase, period]) => ({
    phaseTime: timeOfDay(time),
    phaseId: STATES[phase],
    phaseQualifier: NO_QUALIFIER,
    tradingPeriod: PERIODS[period],
    orderEntryQualifier: orderEntryIn(phase),
    session: 1,
  }));
  return outgoing('Timetable', { eMM: EMM.book, patternID: PATTERN_ID, Timetables });
}
