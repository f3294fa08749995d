import type { ExecutionLegBody } from '@tickbridge/events';
import { type Correction, correctionOf, type Execution, type Side } from './drafts';
import { isSame, type Judge, type Said } from './failover';

/** With more in one day, the oldest tenth goes. */
export const MAX_FILLS = 1_000_000;

const TERMS = [
  ...['firmId', 'orderId', 'clientOrderId', 'publicOrderId', 'executionId', 'tradeId', 'side', 'price', 'quantity'],
  ...['legs', 'evaluatedPrice', 'provisional', 'parentInstrumentId', 'parentExecutionId'],
] as const;
type Terms = Pick<Execution, (typeof TERMS)[number]>;
type Told = Said & { terms: Terms };

/** A fill or one of its legs: what a bust can name. */
interface Part {
  fill: KeptFill;
  side: Side | null;
  bust: Told | null;
}

interface KeptFill extends Told {
  /** The fill itself, then its legs. */
  parts: Part[];
  /** Of a final price, the provisional fill; and the other way round. */
  reprices?: KeptFill;
  repricedBy?: KeptFill;
  isVoid?: boolean;
  isDoubted?: boolean;
}

const toldOf = (said: Said, event: Terms): Told => ({
  ...said,
  terms: Object.fromEntries(TERMS.flatMap((name) => (event[name] === undefined ? [] : [[name, event[name]]]))),
});

/** The day's fills and busts. Taking the same messages twice leaves it as taking them once does. */
export class FillMemory {
  private fills: KeptFill[] = [];
  private readonly byExecution = new Map<string, Part[]>();
  /** The fills that await their final price, by what that fill will share with them. */
  private readonly provisional = new Map<string, KeptFill[]>();

  /** Whether it has this fill, under whatever number. */
  has(instrumentId: string, executionId: bigint | null, orderId: bigint | null, time: bigint | null): boolean {
    return this.partsOf(instrumentId, executionId).some(
      ({ fill }) => fill.time === time && fill.terms.orderId === orderId,
    );
  }

  /** Returns the provisional fill to which this one only gives the final price, if there is one (§5.4.3.1). */
  add(said: Said, event: Terms): Terms | undefined {
    const isKnown = ({ fill }: Part): boolean => isSame(fill, said) && fill.terms.side === event.side;
    const known = this.partsOf(said.instrumentId, event.executionId).find(isKnown)?.fill;
    if (known !== undefined) known.session = said.session;
    const fill = known ?? this.keep(toldOf(said, event));
    if (known === undefined && (event.provisional || (event.evaluatedPrice ?? null) !== null)) this.pair(fill);
    return fill.reprices?.terms;
  }

  /** Busts the earliest fill or leg of this trade that stands, the session's own first, and returns it. */
  bust(said: Said, event: Terms): { terms: Terms; side: Side | null; isSuperseded: boolean } {
    const parts = this.partsOf(said.instrumentId, event.executionId);
    const standing = parts.filter(({ bust, fill }) => bust === null && !fill.isVoid);
    const current = standing.filter(({ fill }) => fill.repricedBy === undefined);
    const part =
      parts.find(({ bust }) => bust !== null && isSame(bust, said)) ??
      current.find(({ fill }) => fill.session === said.session) ??
      current.at(0) ??
      standing.at(0) ??
      // A fill that the tap has not seen, kept in case its bust proves void.
      this.keep(toldOf({ ...said, time: null }, event)).parts[0];
    const { fill, side } = part;
    const { orderId, clientOrderId, publicOrderId } = fill.terms;
    const terms = { orderId, clientOrderId, publicOrderId };
    part.bust = toldOf({ ...said, restored: part.bust?.restored ?? said.restored }, { ...event, ...terms, side });
    return { terms, side, isSuperseded: fill.repricedBy !== undefined };
  }

  /** Takes back what is void, and returns the events that say so, oldest first. */
  rewind(judge: Judge): Correction[] {
    return this.fills.flatMap((fill) => {
      if (fill.isVoid) return [];
      const verdict = judge(fill);
      if (verdict === 'VOID') return this.makeVoid(fill);
      const revived = fill.parts.flatMap((part) => {
        const { bust } = part;
        if (bust === null || judge(bust) !== 'VOID') return [];
        part.bust = null;
        return fill.repricedBy ? [] : [correctionOf(bust, 'FILLED', bust.terms)];
      });
      const isDoubted = verdict !== null || fill.parts.some(({ bust }) => bust !== null && judge(bust) !== null);
      if (!isDoubted || fill.isDoubted) return revived;
      fill.isDoubted = true;
      return [...revived, correctionOf(fill, 'IN_DOUBT', fill.terms)];
    });
  }

  /** Takes an event that an earlier run published. */
  restore(said: Said, event: Execution, isCorrection: boolean): void {
    const { action, executionId, side } = event;
    if (!isCorrection) {
      if (action === 'BUSTED') this.bust(said, event);
      if (action === 'FILLED' || action === 'REPRICED') this.add(said, event);
      return;
    }
    const part = this.partsOf(said.instrumentId, executionId).find((each) => each.side === side && !each.fill.isVoid);
    if (part !== undefined && action === 'BUSTED') this.makeVoid(part.fill);
    if (part !== undefined && action === 'FILLED') part.bust = null;
    if (part?.fill.repricedBy !== undefined && action === 'REPRICED') this.makeVoid(part.fill.repricedBy);
  }

  private makeVoid(fill: KeptFill): Correction[] {
    const { terms, reprices, parts } = fill;
    fill.isVoid = true;
    if (reprices !== undefined && !reprices.isVoid) {
      reprices.repricedBy = undefined;
      this.pair(reprices);
      return [correctionOf(reprices, 'REPRICED', reprices.terms)];
    }
    const legs = terms.legs?.filter((_, at) => parts[at + 1].bust === null) ?? [];
    const stood = reprices === undefined && parts[0].bust === null && (parts.length === 1 || legs.length > 0);
    return stood ? [correctionOf(fill, 'BUSTED', { ...terms, legs })] : [];
  }

  private pair(fill: KeptFill): void {
    const { orderId, price, quantity, provisional } = fill.terms;
    const key = `${fill.instrumentId}/${orderId}/${price}/${quantity}`;
    const waiting = (this.provisional.get(key) ?? []).filter((each) => !each.isVoid && each.parts[0].bust === null);
    if (provisional) waiting.push(fill);
    else fill.reprices = waiting.shift();
    if (fill.reprices !== undefined) fill.reprices.repricedBy = fill;
    if (waiting.length > 0) this.provisional.set(key, waiting);
    else this.provisional.delete(key);
  }

  private partsOf(instrumentId: string, executionId: bigint | null | undefined): Part[] {
    return this.byExecution.get(`${instrumentId}/${executionId}`) ?? [];
  }

  private keep(told: Told): KeptFill {
    if (this.fills.length >= MAX_FILLS) this.forgetOldest();
    const fill: KeptFill = { ...told, parts: [] };
    fill.parts = [fill.terms, ...(fill.terms.legs ?? [])].map(({ side }) => ({ fill, side: side ?? null, bust: null }));
    this.fills.push(fill);
    keysOf(fill).forEach((key, at) =>
      this.byExecution.set(key, [...(this.byExecution.get(key) ?? []), fill.parts[at]]),
    );
    return fill;
  }

  private forgetOldest(): void {
    for (const fill of this.fills.splice(0, MAX_FILLS / 10)) {
      for (const key of keysOf(fill)) {
        const kept = this.byExecution.get(key)?.filter((part) => part.fill !== fill) ?? [];
        if (kept.length > 0) this.byExecution.set(key, kept);
        else this.byExecution.delete(key);
      }
    }
  }
}

function keysOf({ instrumentId, terms }: Told): string[] {
  const parts: ExecutionLegBody[] = [{ instrumentId, executionId: terms.executionId }, ...(terms.legs ?? [])];
  return parts.map((part) => `${part.instrumentId}/${part.executionId}`);
}
