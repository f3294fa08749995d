import {
  BatchCursor,
  currentIds,
  decodeEvent,
  Envelope,
  type EventBatch,
  filterEvents,
  type TradeEvent,
  type TradeReportEvent,
  TradeReportView,
  TradeView,
  WRITERS,
} from '@tickbridge/events';
import { digitsOf } from '@tickbridge/trades';
import { VoidTrades } from './void-trades';

const [TRADES, REPORTS] = [WRITERS.trades.number, WRITERS['trade-reports'].number];
/** Of each channel, day and epoch. */
const WITNESSES = { most: 100, least: 3 };

const envelope = new Envelope();
const trade = new TradeView();
const report = new TradeReportView();

interface Fact {
  /** It is in its topic, or must not get there. */
  isSettled: boolean;
  /** It was in a transaction that is not known to have been committed. */
  isSent?: boolean;
  readonly trade?: TradeEvent;
}

/** The trades in the topic that have one time and the same terms, counted by where each came from. */
interface Twins {
  readonly published: Map<string, number>;
  /** How many of each source's recorded trades have been taken for them. */
  readonly taken: Map<string, number>;
}

/** A recording's facts that the ledger does not vouch for, less each that the topics turn out to have. */
export class LackingFacts {
  private readonly held: { batch: EventBatch; facts: Fact[] }[] = [];
  private readonly byId = new Map<string, Fact>();
  private readonly twins = new Map<string, Twins>();
  private readonly times = new Set<bigint | null>();
  private readonly instruments = new Set<string>();
  private readonly witnesses = new Map<string, TradeEvent[]>();
  private readonly voided = new VoidTrades();

  /** `onArrival` hears of each fact that a topic has after all, though its transaction seemed to fail. */
  constructor(private readonly onArrival: (topic: number) => void) {}

  get count(): number {
    return this.byId.size;
  }

  get isEmpty(): boolean {
    return this.held.every(({ facts }) => facts.every((fact) => !this.lacks(fact)));
  }

  /** The trades that are not settled. */
  *trades(): Iterable<TradeEvent> {
    for (const { facts } of this.held) for (const { trade, isSettled } of facts) if (trade && !isSettled) yield trade;
  }

  add(batch: EventBatch): void {
    const facts: Fact[] = [];
    for (const event = new BatchCursor(batch); event.next();) facts.push(this.factOf(event));
    if (batch.count + batch.packets.length > 0) this.held.push({ batch, facts });
  }

  /** Takes a recorded trade that the group should have already. */
  witness(event: BatchCursor): void {
    const run = `${event.tradingDay} ${event.channel} ${event.epoch}`;
    const witnesses = this.witnesses.get(run) ?? [];
    if (witnesses.length < WITNESSES.most) witnesses.push(this.watch(decodeEvent('trades', event.value())));
    this.witnesses.set(run, witnesses);
  }

  /** A trade of a run of which the topic should have several, and has none. The recording is then of some other feed. */
  stranger(): TradeEvent | undefined {
    // Not by its id, which is a place on the wire, and so may well be that of some trade in any feed.
    const isKnown = (witness: TradeEvent): boolean => this.twinsOf(witness).published.size > 0;
    return [...this.witnesses.values()].find((all) => all.length >= WITNESSES.least && !all.some(isKnown))?.[0];
  }

  /** Takes an event that is in its topic, once all the recording's have been added. */
  learn(topic: number, value: Buffer): void {
    const id = idOf(topic, value);
    const fact = this.byId.get(id);
    if (fact?.isSent && !fact.isSettled) this.onArrival(topic);
    this.settle(id);
    if (topic === TRADES && this.times.has(envelope.eventTime.toBigInt())) {
      const event = decodeEvent('trades', value);
      const published = this.twins.get(termsOf(event))?.published;
      const source = event.correction === 'RESENT' ? 'RESENT' : sourceOf(event);
      if ((event.correction ?? 'RESENT') === 'RESENT') published?.set(source, (published.get(source) ?? 0) + 1);
    } else if (topic === REPORTS) {
      const { instrumentId, emm } = envelope;
      const { executionId, transactionId, reportId, tradeId } = report;
      const stored = { instrumentId, emm, executionId, transactionId, reportId, tradeId };
      const current = currentIds(stored as TradeReportEvent);
      if (current.reportId !== reportId) this.settle(`${REPORTS} ${current.reportId}`);
      if (current.tradeId !== tradeId) this.settle(`${TRADES} ${current.tradeId}`);
      this.heedReport(value);
    }
  }

  /** Call between the last `add` and the first `learn`. */
  seal(): void {
    for (const { batch } of this.held) {
      for (const event = new BatchCursor(batch); event.next();) {
        if (event.topic !== REPORTS) continue;
        idOf(REPORTS, event.value());
        this.heedReport(event.value());
      }
    }
  }

  /** The first batches, up to a size, without what is settled. */
  peek(maxBytes: number): { batches: EventBatch[]; isAll: boolean } {
    const batches: EventBatch[] = [];
    for (let size = 0; batches.length < this.held.length && size < maxBytes;) {
      const { batch, facts } = this.held[batches.length];
      batches.push(filterEvents(batch, ({ index }) => this.lacks(facts[index])));
      size += batches[batches.length - 1].bytes.length;
    }
    return { batches, isAll: batches.length === this.held.length };
  }

  /** Call if the transaction that held the first batches has failed. */
  doubt(batches: number): void {
    for (const { facts } of this.held.slice(0, batches)) for (const fact of facts) fact.isSent = true;
  }

  remove(batches: number): void {
    for (const { facts } of this.held.splice(0, batches)) for (const fact of facts) fact.isSent = false;
  }

  /** A trade has no id that its other channels, or the exchange's list, would share. So each twin stands for one copy. */
  private lacks(fact: Fact): boolean {
    if (fact.isSettled || fact.trade === undefined) return !fact.isSettled;
    const { published, taken } = this.twinsOf(fact.trade);
    const source = sourceOf(fact.trade);
    const isAlike = (other: string): boolean =>
      other === 'RESENT' || (other !== source && other.endsWith(` ${fact.trade?.tradeType}`));
    const twins = [...published].reduce((sum, [other, count]) => sum + (isAlike(other) ? count : 0), 0);
    const isTwin = twins > (taken.get(source) ?? 0);
    if (isTwin) taken.set(source, (taken.get(source) ?? 0) + 1);
    fact.isSettled = isTwin || this.voided.has(fact.trade);
    return !fact.isSettled;
  }

  private factOf(event: BatchCursor): Fact {
    const id = idOf(event.topic, event.value());
    if (this.byId.has(id)) return { isSettled: true };
    const recorded = event.topic === TRADES ? this.watch(decodeEvent('trades', event.value())) : undefined;
    const fact = { isSettled: false, trade: recorded };
    this.byId.set(id, fact);
    return fact;
  }

  /** So that `learn` looks out for its twins, and for its instrument's reports. */
  private watch(event: TradeEvent): TradeEvent {
    this.times.add(event.eventTime);
    this.instruments.add(event.instrumentId);
    this.twinsOf(event);
    return event;
  }

  private twinsOf(event: TradeEvent): Twins {
    const terms = termsOf(event);
    const twins = this.twins.get(terms) ?? { published: new Map(), taken: new Map() };
    this.twins.set(terms, twins);
    return twins;
  }

  private settle(id: string): void {
    const fact = this.byId.get(id);
    if (fact !== undefined) fact.isSettled = true;
  }

  /** The views hold the report. */
  private heedReport(value: Buffer): void {
    const isWanted = this.instruments.has(envelope.instrumentId);
    if (isWanted) this.voided.noteReport(envelope);
    if (report.action === 'RETRANSMISSION_COMPLETE' || (isWanted && report.action === 'RESENT'))
      this.voided.add(decodeEvent('trade-reports', value));
  }
}

/** Leaves the event's fields in the views. One with no id is known by its place in the feed. */
function idOf(topic: number, value: Buffer): string {
  const body = envelope.readWithKey(value, 0);
  if (topic === TRADES) return `${topic} ${trade.read(value, body).tradeId}`;
  if (topic === REPORTS && report.read(value, body).reportId !== null) return `${topic} ${report.reportId}`;
  const { tradingDay, channel, epoch, sequence, origin, instrumentId, index } = envelope;
  const which = topic === REPORTS ? report.action : index;
  return [topic, tradingDay, channel, epoch, sequence.toBigInt(), origin, instrumentId, which].join(' ');
}

function termsOf({ instrumentId, emm, action, eventTime, price, quantity }: TradeEvent): string {
  return [instrumentId, emm, action, eventTime, digitsOf(price), digitsOf(quantity)].join(' ');
}

function sourceOf({ channel, epoch, tradeType }: TradeEvent): string {
  return `${channel} ${epoch} ${tradeType}`;
}
