import { DAY, SECOND } from '../clock';
import type { Instrument } from '../market/instruments';
import type { Listing, Period, Phase } from '../market/listing';
import type { DayPlan } from '../market/schedule';
import type { Announcement } from '../truth/truth';
import { chunks, EMM, type Fields, Outgoing } from './outgoing';

/** 40 entries of 33 bytes fill a packet. */
const MAX_ENTRIES = 40;
export const PATTERN_ID = 1;
const STATES = { INACCESSIBLE: 1, CLOSED: 2, CALL: 3, UNCROSSING: 4, CONTINUOUS: 5, HALTED: 6, SUSPENDED: 8 } as const;
const PERIODS = { OPENING: 1, STANDARD: 2, CLOSING: 3 } as const;
const NO_QUALIFIER = 1;
const REASON = { scheduled: 0, marketOperations: 15 } as const;
const INSTRUMENT_STATE = { scheduled: 1, suspended: 6, expired: 16 } as const;
const EXPIRY_NOTICE = { changeType: 1, scheduledEvent: 5 } as const;

type State = keyof typeof STATES;

/** An entry of a Market Status Change (1005), with what it means for each instrument that it speaks for. */
interface Entry {
  fields: NonNullable<Fields<'MarketStatusChange'>['MarketStates']>[number];
  announcements: Announcement[];
}

const orderEntryIn = (state: State): number =>
  state === 'CALL' || state === 'CONTINUOUS' || state === 'HALTED' ? 1 : 0;

/** One channel's statuses. A contract speaks for all its instruments that have not departed from it. */
export class Statuses {
  /** The last word on each instrument or contract, which snapshots repeat as it was. */
  private readonly last = new Map<Instrument, Entry>();

  constructor(private readonly listings: readonly Listing[]) {}

  startDay(): void {
    this.last.clear();
  }

  /** These listings, which follow the timetable, have changed phase. */
  phase(listings: readonly Listing[], time: bigint, state?: State): Outgoing[] {
    const governed = new Map<Instrument, Listing[]>();
    for (const listing of listings) {
      const speaker = listing.instrument.contract ?? listing.instrument;
      governed.set(speaker, [...(governed.get(speaker) ?? []), listing]);
    }
    return messagesOf([...governed].map(([speaker, all]) => this.entry(speaker, all, time, state)));
  }

  /** One listing is new, departs from the timetable, or returns to it. A new one has no instrument state. */
  own(listing: Listing, time: bigint, isNew = false): Outgoing[] {
    const entry = this.entry(listing.instrument, [listing], time);
    if (isNew) entry.fields.instrumentState = null;
    return messagesOf([entry]);
  }

  /** The notice names the contract, and means the one listing that expires today. */
  expiryNotice({ instrument }: Listing, time: bigint, expiry: number): Outgoing[] {
    const listings = this.listings.filter((each) => !each.apart && each.instrument.contract === instrument.contract);
    const entry = this.entry(instrument.contract ?? instrument, listings, time);
    Object.assign(entry.fields, EXPIRY_NOTICE, { scheduledEventTime: BigInt(expiry) * 1000n });
    entry.announcements.push({ kind: 'expiry', instrument });
    return messagesOf([entry]);
  }

  /** Every status afresh. */
  all(time: bigint, state?: State): Outgoing[] {
    const scheduled = this.listings.filter(({ apart }) => !apart);
    const own = this.listings.filter(({ instrument, apart }) =>
      apart ? apart !== 'UNLISTED' : instrument.contract && this.last.has(instrument),
    );
    return [...this.phase(scheduled, time, state), ...own.flatMap((listing) => this.own(listing, time))];
  }

  image(): Outgoing[] {
    return messagesOf([...this.last.values()]);
  }

  private entry(speaker: Instrument, listings: readonly Listing[], eventTime: bigint, given?: State): Entry {
    const [{ phase, period, apart }] = listings;
    const state = given ?? (apart === 'SUSPENDED' ? apart : phase);
    const stopped = state === 'HALTED' || state === 'SUSPENDED';
    const entry: Entry = {
      fields: {
        changeType: 0,
        symbolIndex: speaker.symbol,
        eventTime,
        bookState: STATES[state],
        statusReason: stopped ? REASON.marketOperations : REASON.scheduled,
        phaseQualifier: NO_QUALIFIER,
        tradingPeriod: PERIODS[period],
        orderEntryQualifier: orderEntryIn(phase),
        session: 1,
        instrumentState: INSTRUMENT_STATE[stopped ? 'suspended' : apart ? 'expired' : 'scheduled'],
      },
      announcements: listings.map(({ instrument }) => ({ kind: 'status', instrument, state })),
    };
    this.last.set(speaker, entry);
    return entry;
  }
}

function messagesOf(entries: readonly Entry[]): Outgoing[] {
  return chunks(entries, MAX_ENTRIES).map((part) => {
    const message = new Outgoing('MarketStatusChange', {
      eMM: EMM.book,
      MarketStates: part.map(({ fields }) => fields),
    });
    message.announcements = part.flatMap(({ announcements }) => announcements);
    return message;
  });
}

/** Price Update (1003). A null price withdraws the indication. */
export function indicativePrice({ instrument, indication }: Listing, eventTime: bigint): Outgoing {
  const { price = null, quantity = 0n, surplus = 0n } = indication ?? {};
  const [imbalanceQty, imbalanceQtySide] = surplus < 0n ? [-surplus, 2] : [surplus, surplus > 0n ? 1 : 0];
  const Prices = [{ priceType: 14, symbolIndex: instrument.symbol, price, quantity, imbalanceQty, imbalanceQtySide }];
  return new Outgoing('PriceUpdate', { eMM: EMM.book, eventTime, Prices });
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
  return new Outgoing('Timetable', { eMM: EMM.book, patternID: PATTERN_ID, Timetables });
}
