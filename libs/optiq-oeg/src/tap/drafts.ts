import type { Bodies, ExecutionBody, ExecutionLegBody } from '@tickbridge/events';
import type { PlaceQuery } from './public-books';

export type Side = 'BID' | 'ASK';

/** An event before it has its envelope. */
interface DraftOf<T extends keyof Bodies, Body = Bodies[T]> {
  topic: T;
  key: string;
  emm?: number | null;
  /** The receive time, if there is none. */
  eventTime?: bigint | null;
  body: Body;
}

/** The tap is far from the hot path, so its longs are all bigints. */
export type Execution = {
  [K in keyof ExecutionBody]: K extends 'legs' ? ExecutionLegBody[] : Exclude<ExecutionBody[K], object>;
};

export interface ExecutionDraft extends DraftOf<'executions', Execution> {
  /** Set if the public book should show this change. */
  query?: PlaceQuery;
  /** Set if this shows that the order went without resting, so that the public book will never show it. */
  neverRested?: boolean;
}

export type SessionDraft = DraftOf<'sessions'>;
export type DeclarationDraft = DraftOf<'declarations'>;
export type Draft = ExecutionDraft | SessionDraft | DeclarationDraft;

/** What a failover adds to the executions of a book. */
export type Correction = Pick<ExecutionDraft, 'topic' | 'key' | 'emm'> & { body: Omit<Execution, 'templateId'> };

export function correctionOf(
  { instrumentId, emm }: { instrumentId: string; emm: number | null },
  action: Execution['action'],
  terms: Partial<Execution>,
): Correction {
  return { topic: 'executions', key: instrumentId, emm, body: { ...terms, action } };
}

export const MAX_LONG = 2n ** 63n - 1n;

export function instrumentIdOf(symbolIndex: number): string {
  return `optiq:${symbolIndex}`;
}

export function bookOf(instrumentId: string, emm: number | null | undefined): string {
  return `${instrumentId}/${emm ?? 1}`;
}

export function sideOf(code: number | null): Side | null {
  return code === 1 ? 'BID' : code === 2 ? 'ASK' : null;
}

export function longOf(value: number | null): bigint | null {
  return value === null ? null : BigInt(value);
}

/** An unsigned value that no Avro long holds becomes null. */
export function dropOversized(fields: object): void {
  const values = fields as Record<string, unknown>;
  for (const name in values) {
    const value = values[name];
    if (typeof value === 'bigint' && value > MAX_LONG) values[name] = null;
    else if (Array.isArray(value)) value.forEach(dropOversized);
  }
}
