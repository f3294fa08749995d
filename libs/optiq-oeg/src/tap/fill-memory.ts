import type { ExecutionLegBody } from '@tickbridge/events';
import { bookOf, type Execution, type Side } from './drafts';
import type { Session } from './link';

/** With more in one day, the oldest tenth goes. */
export const MAX_FILLS = 1_000_000;

export interface RememberedFill {
  /** The message's, by which a resend is known. */
  digest: number;
  session: Session;
  instrumentId: string;
  emm: number | null;
  tradeTime: bigint | null;
  terms: Pick<
    Execution,
    | 'firmId'
    | 'orderId'
    | 'clientOrderId'
    | 'publicOrderId'
    | 'executionId'
    | 'tradeId'
    | 'side'
    | 'price'
    | 'quantity'
    | 'legs'
  >;
}

/** A fill or one of its legs: what a bust can name. */
interface Part {
  fill: KeptFill;
  side: Side | null;
  /** The digest of the message that undid it. */
  bustedBy: number | null;
}

interface KeptFill extends RememberedFill {
  /** The fill itself, then its legs. */
  parts: Part[];
}

/** The day's fills. Taking the same messages twice leaves it as taking them once does. */
export class FillMemory {
  private fills: KeptFill[] = [];
  private readonly byExecution = new Map<string, Part[]>();

  add(given: RememberedFill): void {
    const [own] = keysOf(given);
    const known = this.byExecution.get(own)?.find(({ fill }) => fill.digest === given.digest);
    if (known !== undefined) {
      known.fill.session = given.session;
      return;
    }
    if (this.fills.length >= MAX_FILLS) this.forgetOldest();
    const fill: KeptFill = { ...given, parts: [] };
    fill.parts = [fill.terms, ...(fill.terms.legs ?? [])].map(({ side }) => ({
      fill,
      side: side ?? null,
      bustedBy: null,
    }));
    this.fills.push(fill);
    keysOf(fill).forEach((key, at) =>
      this.byExecution.set(key, [...(this.byExecution.get(key) ?? []), fill.parts[at]]),
    );
  }

  /** The earliest fill or leg of this trade that still stood. */
  bust(instrumentId: string, executionId: bigint | null, digest: number): Pick<Part, 'fill' | 'side'> | undefined {
    const parts = this.byExecution.get(`${instrumentId}/${executionId}`) ?? [];
    const part = parts.find(({ bustedBy }) => bustedBy === digest) ?? parts.find(({ bustedBy }) => bustedBy === null);
    if (part !== undefined) part.bustedBy = digest;
    return part;
  }

  /** Busts the session's fills in these books that are later than `validUntil`, and returns them, oldest first. */
  voidAfter(
    session: Session,
    books: ReadonlyMap<string, unknown>,
    validUntil: bigint,
    digest: number,
  ): RememberedFill[] {
    const voided = this.fills.filter((fill) => {
      if (fill.tradeTime === null || fill.tradeTime <= validUntil) return false;
      // A closed connection whose Logon was missed will get no such message of its own.
      const orphaned = fill.session.anonymous && (fill.session.link?.closedAt ?? null) !== null;
      return (fill.session === session || orphaned) && books.has(bookOf(fill.instrumentId, fill.emm)) && stands(fill);
    });
    for (const { parts } of voided) for (const part of parts) part.bustedBy ??= digest;
    return voided;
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

function keysOf({ instrumentId, terms }: RememberedFill): string[] {
  const parts: ExecutionLegBody[] = [{ instrumentId, executionId: terms.executionId }, ...(terms.legs ?? [])];
  return parts.map((part) => `${part.instrumentId}/${part.executionId}`);
}

function stands({ parts: [whole, ...legs] }: KeptFill): boolean {
  return whole.bustedBy === null && (legs.length === 0 || legs.some(({ bustedBy }) => bustedBy === null));
}
