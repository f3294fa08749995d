import type { StatusBody } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import type { MdgMessages } from '../wire/generated/messages';
import { lookUp, nameOf } from './codes/code-table';
import * as codes from './codes/status-codes';
import { extrasOf, orKeep } from './extras';
import type { Catalogue, Entry } from './instruments/catalogue';
import { isCurrent } from './instruments/terms';
import type { MessageContext } from './message-context';
import { phaseOf } from './phases';
import { publishExact } from './publish-exact';
import { idOf, MAIN_EMM, subjectOf } from './subjects';
import { scheduledTime } from './times';

/** How many statuses with one event time are remembered for an instrument, to know a second channel's copies. */
export const STATUSES_PER_INSTANT = 8;

/** What an announcement of an event may leave out, because it has not changed. */
const LASTING = [
  ['state', 'stateCode'],
  ['reason', 'reasonCode'],
  ['period', 'periodCode'],
  ['orderEntry', 'orderEntryCode'],
  ['tradingSide', 'tradingSideCode'],
  ['instrumentState', 'instrumentStateCode'],
] as const;

const KIND = { state: 0, announcement: 1 } as const;

const NO_EVENT: StatusBody = {
  scheduledEvent: null,
  scheduledEventCode: null,
  scheduledEventTime: null,
  change: 'STATUS',
  changeCode: null,
};

/** The last status that the exchange gave for one symbol index and mechanism. */
interface LastStatus {
  readonly symbolIndex: number;
  readonly emm: number;
  readonly day: number;
  readonly channel: number;
  readonly time: bigint | null;
  readonly body: StatusBody;
  /** Every status heard with this event time, this one last. */
  readonly heard: readonly StatusBody[];
  /** True while it does not follow its contract. */
  readonly departed: boolean;
  /** A contract's body as its members get it, made once for them all. */
  handedDown: StatusBody | null;
}

/** Statuses onto their topic, a contract's also to each instrument that follows it. */
export class StatusMapper {
  private readonly held = new Map<number, LastStatus[]>();
  /** A contract's members nearly all go from the same statuses to the same, and so share their lists. */
  private lastStep: { from: Entry['inherited']; to: Entry['inherited'] } | null = null;

  constructor(private readonly catalogue: Catalogue) {}

  mapChange({ eMM, MarketStates }: MdgMessages['MarketStatusChange'], context: MessageContext): void {
    for (const entry of MarketStates) {
      // A spread or `Object.assign` takes microseconds, and every instrument changes phase at the same moment.
      const said: StatusBody = phaseOf(entry.bookState, entry);
      const extras = extrasOf(entry, ['priceLimits', 'quoteSpreadMultiplier']);
      const due = entry.scheduledEventTime;
      said.scheduledEventTime = orKeep(scheduledTime(context.tradingDay, due), 'scheduledEventTime', due, extras);
      said.reason = nameOf(codes.REASONS, entry.statusReason);
      said.reasonCode = entry.statusReason;
      said.instrumentState = nameOf(codes.INSTRUMENT_STATES, entry.instrumentState);
      said.instrumentStateCode = entry.instrumentState;
      said.tradingSide = nameOf(codes.TRADING_SIDES, entry.tradingSide);
      said.tradingSideCode = entry.tradingSide;
      said.change = nameOf(codes.CHANGES, entry.changeType);
      said.changeCode = entry.changeType;
      said.extras = extras;
      this.accept(entry.symbolIndex, eMM ?? MAIN_EMM, entry.eventTime, context, said);
    }
  }

  mapCondition(fields: MdgMessages['BFInstrumentSuspension'], context: MessageContext): void {
    this.accept(fields.symbolIndex, MAIN_EMM, fields.eventTime, context, {
      state: lookUp(codes.CONDITION_STATES, fields.securityCondition),
      condition: nameOf(codes.CONDITIONS, fields.securityCondition),
      conditionCode: fields.securityCondition,
    });
  }

  /** Gives an instrument the status that its contract had before the instrument was known. */
  adopt(listing: Entry, context: MessageContext): void {
    if (listing.contract === null || !this.held.has(listing.contract)) return;
    if (!isCurrent(listing.terms, context.tradingDay)) return;
    for (const contract of this.held.get(listing.contract) ?? []) {
      if (contract.day >= context.tradingDay) this.handDown(contract, listing, false, context);
    }
  }

  /** `leaves`: whether the instrument departs from its contract. Null leaves that as it was; by default the status says. */
  accept(
    symbolIndex: number | null,
    emm: number,
    time: bigint | null,
    context: MessageContext,
    said: StatusBody,
    leaves?: boolean | null,
  ): void {
    const subject = subjectOf(symbolIndex, context);
    if (!context.feeds('status') || !isNews(said, subject, emm, context)) return;
    if (symbolIndex === null) {
      publishExact(context, 'status', subject, emm, said, time);
      return;
    }
    const day = context.tradingDay;
    const last = this.find(symbolIndex, emm, day);
    if (last !== undefined && isRepeatOrOlder(last, time, said, context)) return;

    const listing = this.catalogue.get(symbolIndex);
    const contract = this.find(listing?.contract ?? null, emm, day);
    const announcesOnly = said.change === 'SCHEDULED_EVENT';
    const left = leaves === undefined ? this.leavesContract(said, symbolIndex, day) : leaves;
    const departed = left ?? last?.departed === true;
    const base = departed || contract === undefined ? (announcesOnly ? last : undefined) : contract;
    const body = base === undefined ? said : filled(said, base.body);
    const heard = last?.time === time ? [...last.heard, said].slice(-STATUSES_PER_INSTANT) : [said];
    const status: LastStatus = {
      symbolIndex,
      emm,
      day,
      channel: context.channel,
      time,
      body,
      heard,
      departed,
      handedDown: null,
    };
    this.hold(status);

    const inOrder = context.source === 'realtime' && contract?.channel === context.channel;
    if (listing !== undefined && !departed && contract !== undefined && !inOrder && isAfter(contract.time, time)) {
      // A snapshot holds an instrument's return to its contract long after the contract has moved on.
      this.give(contract, listing, context);
    } else {
      if (listing !== undefined) this.inherit(listing, emm, departed ? undefined : contract);
      publishExact(context, 'status', subject, emm, body, time);
    }
    for (const member of this.catalogue.members(symbolIndex, day)) {
      this.handDown(status, member, context.source === 'realtime', context);
    }
  }

  keepOnly(isKept: (symbolIndex: number) => boolean): void {
    for (const symbolIndex of this.held.keys()) if (!isKept(symbolIndex)) this.held.delete(symbolIndex);
  }

  /** The instrument's own state is optional. Without it, only an interruption or its expiry sets it apart. */
  private leavesContract(
    { change, instrumentState, state }: StatusBody,
    symbolIndex: number,
    day: number,
  ): boolean | null {
    if (instrumentState != null) return instrumentState !== 'SCHEDULED';
    if (change === 'SCHEDULED_EVENT') return null;
    if (state === 'CLOSED' || state === 'INACCESSIBLE') return this.catalogue.expiresOn(symbolIndex, day);
    return state === 'HALTED' || state === 'SUSPENDED' || state === 'RESERVED';
  }

  /** An instrument's statuses stay in the order in which they were heard. */
  private hold(status: LastStatus): void {
    const statuses = this.held.get(status.symbolIndex) ?? [];
    if (statuses.at(-1)?.emm === status.emm) statuses[statuses.length - 1] = status;
    // A spread would make room for sixteen more.
    else this.held.set(status.symbolIndex, statuses.filter(({ emm }) => emm !== status.emm).concat(status));
  }

  private handDown(contract: LastStatus, member: Entry, justSaid: boolean, context: MessageContext): void {
    const { symbolIndex, terms } = member;
    if (terms.markets.length > 0 && !terms.markets.some(({ emm }) => emm === contract.emm)) return;
    const status = this.find(symbolIndex, contract.emm, contract.day);
    if (status !== undefined) {
      const inOrder = justSaid && status.channel === contract.channel;
      if (status.departed || (!inOrder && isAfter(status.time, contract.time))) return;
    }
    this.give(contract, member, context);
  }

  private give(contract: LastStatus, member: Entry, context: MessageContext): void {
    const { symbolIndex } = member;
    if (member.inherited.includes(contract)) return;
    const subject = context.instrument(symbolIndex);
    if (subject.isKept === false) return;
    this.inherit(member, contract.emm, contract);
    let body = (contract.handedDown ??= Object.assign({}, contract.body, {
      inheritedFrom: idOf(contract.symbolIndex),
    }));
    // A contract announces the expiry of the series whose last day it is (§7.3.11).
    const isOfExpiry = body.scheduledEvent === 'EXPIRY' || body.scheduledEvent === 'PRE_EXPIRY';
    if (isOfExpiry && !this.catalogue.expiresOn(symbolIndex, contract.day)) body = Object.assign({}, body, NO_EVENT);
    publishExact(context, 'status', subject, contract.emm, body, contract.time);
  }

  private inherit(member: Entry, emm: number, contract: LastStatus | undefined): void {
    const from = member.inherited;
    if (contract === undefined) {
      if (from.length > 0) member.inherited = from.filter((each) => each.emm !== emm);
      return;
    }
    if (this.lastStep?.from !== from || this.lastStep.to.at(-1) !== contract)
      this.lastStep = { from, to: [...from.filter((each) => each.emm !== emm), contract] };
    member.inherited = this.lastStep.to;
  }

  /** Yesterday's status counts for nothing: the morning restates whatever still holds. */
  private find(symbolIndex: number | null, emm: number, day: number): LastStatus | undefined {
    return symbolIndex === null
      ? undefined
      : this.held.get(symbolIndex)?.find((held) => held.emm === emm && held.day >= day);
  }
}

/** A status that gives no state replaces the last announcement, but not a state that only a snapshot can tell. */
function isNews({ state }: StatusBody, subject: Subject, emm: number, context: MessageContext): boolean {
  const isNewAnnouncement = context.isNews('status', subject, emm, KIND.announcement);
  return state == null ? isNewAnnouncement : context.isNews('status', subject, emm, KIND.state);
}

/** One channel's order is the exchange's, whatever the times say. Between channels there are only the times to go by. */
function isRepeatOrOlder(last: LastStatus, time: bigint | null, said: StatusBody, context: MessageContext): boolean {
  const isSame = (heard: StatusBody): boolean => signatureOf(heard) === signatureOf(said);
  if (last.channel === context.channel) {
    // A snapshot may hold the status from before an announcement.
    const addsNothing = isAfter(last.time, time) && last.body.state === said.state;
    return context.source === 'snapshot' && (addsNothing || last.heard.slice(-1).some(isSame));
  }
  return isAfter(last.time, time) || (last.time === time && last.heard.some(isSame));
}

function signatureOf(said: StatusBody): string {
  return Object.values(said).join() + JSON.stringify(said.extras);
}

function isAfter(a: bigint | null, b: bigint | null): boolean {
  return a !== null && b !== null && a > b;
}

function filled(said: StatusBody, base: StatusBody): StatusBody {
  const missing = LASTING.filter(([name]) => said[name] === null).flat();
  if (missing.length === 0) return said;
  return Object.assign({}, said, Object.fromEntries(missing.map((name) => [name, base[name]])));
}
