import type { SessionBody } from '@tickbridge/events';
import type { Ack, Fill, InstrumentSynchronizationList, OegMessage, SynchronizationTime } from '../wire';
import { declarationsOf } from './declarations';
import { bookOf, type Draft, type Execution, type ExecutionDraft, instrumentIdOf, type SessionDraft } from './drafts';
import { type Context, executionsOf } from './executions';
import type { Link } from './link';

/** The books that one session's lists may name. More are ignored. */
export const MAX_SYNCHRONIZED_BOOKS = 1_000_000;
const IDS_PER_EVENT = 20_000;

/** The fields that many of the gateway's messages have, under the same names. */
export type SharedFields = Partial<Ack & Pick<Fill, 'tradeTime'>>;

export function sessionDraft(
  link: Link,
  own: Omit<SessionBody, 'client' | 'gateway'>,
  eventTime?: bigint | null,
): SessionDraft {
  const { key, logicalAccessId, client, gateway } = link;
  return { topic: 'sessions', key, eventTime, body: { logicalAccessId, client, gateway, ...own } };
}

/** The events of one numbered message from the gateway. */
export function interpret(message: OegMessage, link: Link, context: Context, identifiers: boolean): Draft[] {
  const shared = message.fields as SharedFields;
  switch (message.name) {
    case 'InstrumentSynchronizationList':
      return listed(message.fields, context);
    case 'SynchronizationTime':
      return resynchronized(message.fields, message.templateId, link, context);
    case 'ClearBook': {
      const { symbolIndex, eMM } = message.fields;
      const instrumentIds = symbolIndex === null ? [] : [instrumentIdOf(symbolIndex)];
      for (const id of instrumentIds) context.orders.doubt(bookOf(id, eMM));
      return [{ ...sessionDraft(link, { action: 'CLEARED', instrumentIds }, shared.oEGOUTToMember), emm: eMM }];
    }
    case 'Reject': {
      const { symbolIndex, errorCode, rejectedMessageID: actionCode, clientOrderID: requestId } = message.fields;
      if (symbolIndex !== null) break;
      return [sessionDraft(link, { action: 'REJECTED', actionCode, errorCode, requestId }, shared.oEGOUTToMember)];
    }
  }
  const executions = executionsOf(message, context);
  for (const draft of executions) {
    draft.eventTime = shared.bookIn ?? shared.tradeTime ?? shared.oEGINFromMember;
    Object.assign(draft.body, pathOf(shared), identifiers ? identifiersOf(shared) : null, {
      templateId: message.templateId,
      logicalAccessId: link.logicalAccessId,
      firmId: shared.firmID,
      requestId: shared.clientOrderID,
    });
  }
  return executions.length > 0 ? executions : declarationsOf(message, link.logicalAccessId);
}

function between(from: bigint | null = null, to: bigint | null = null): bigint | null {
  return from === null || to === null ? null : to - from;
}

function pathOf(times: SharedFields): Partial<Execution> {
  return {
    clientSendTime: times.sendingTime,
    gatewayInTime: times.oEGINFromMember,
    gatewayToEngineTime: times.oEGOUTTimeToME,
    engineInTime: times.bookIn,
    engineOutTime: times.bookOUTTime,
    gatewayFromEngineTime: times.oEGINFromME,
    toEngineLatency: between(times.oEGOUTTimeToME, times.bookIn),
    engineLatency: between(times.bookIn, times.bookOUTTime),
    fromEngineLatency: between(times.bookOUTTime, times.oEGINFromME),
    roundTripLatency: between(times.oEGINFromMember, times.oEGOUTToMember),
  };
}

function identifiersOf(fields: SharedFields & { executionWithinFirmShortCode?: number | null }): Partial<Execution> {
  const codes = fields.MiFIDFields?.at(0);
  return {
    clientShortCode: codes?.clientIdentificationShortCode,
    traderShortCode: (codes ?? fields).executionWithinFirmShortCode,
  };
}

/** One id's instruments may take several messages. */
function listed(list: InstrumentSynchronizationList, { session: { synchronized } }: Context): Draft[] {
  if (list.resynchronizationID === null) return [];
  let total = 0;
  for (const { size } of synchronized.values()) total += size;
  const books = synchronized.get(list.resynchronizationID) ?? new Map<string, string>();
  synchronized.set(list.resynchronizationID, books);
  for (const { symbolIndex, eMM } of list.InstrumentSynchronizationSection) {
    if (symbolIndex === null || total++ >= MAX_SYNCHRONIZED_BOOKS) continue;
    books.set(bookOf(instrumentIdOf(symbolIndex), eMM), instrumentIdOf(symbolIndex));
  }
  return [];
}

function resynchronized(fields: SynchronizationTime, templateId: number, link: Link, context: Context): Draft[] {
  const { session, orders, fills, digest } = context;
  const { lastBookInTime: validUntil } = fields;
  const books = session.synchronized.get(fields.resynchronizationID ?? -1) ?? new Map<string, string>();
  // Without the list, any of the session's orders may be concerned.
  if (books.size === 0) session.gaps++;
  for (const book of books.keys()) orders.doubt(book);
  const busts = (validUntil === null ? [] : fills.voidAfter(session, books, validUntil, digest)).map(
    ({ instrumentId, emm, terms }): ExecutionDraft => ({
      topic: 'executions',
      key: instrumentId,
      emm,
      body: { action: 'BUSTED', templateId, logicalAccessId: link.logicalAccessId, ...terms },
    }),
  );
  const instrumentIds = [...new Set(books.values())];
  const notices: Draft[] = [];
  // A record must stay under a megabyte, and a partition may have hundreds of thousands of options.
  for (let at = 0; at === 0 || at < instrumentIds.length; at += IDS_PER_EVENT) {
    const own = {
      action: 'RESYNCHRONIZED',
      instrumentIds: instrumentIds.slice(at, at + IDS_PER_EVENT),
      validUntil,
    } as const;
    notices.push(sessionDraft(link, own, fields.oEGOUTToMember));
  }
  return [...notices, ...busts];
}
