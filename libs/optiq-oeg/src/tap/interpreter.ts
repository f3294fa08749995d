import type { SessionBody } from '@tickbridge/events';
import type {
  Ack,
  Fill,
  InstrumentSynchronizationList,
  OegMessage,
  SynchronizationTime,
  UserNotification,
} from '../wire';
import { declarationsOf } from './declarations';
import {
  bookOf,
  type Correction,
  type Draft,
  type Execution,
  type ExecutionDraft,
  instrumentIdOf,
  longOf,
  type SessionDraft,
} from './drafts';
import { type Context, executionsOf } from './executions';
import { judgeOf, SYNCHRONIZATION_TIME } from './failover';
import type { Link } from './link';
import { newsOf } from './news';
import { RememberedOrder } from './order-memory';

/** The books that one session's lists may name. More are ignored. */
export const MAX_SYNCHRONIZED_BOOKS = 1_000_000;
const MAX_FAILOVERS = 1000;
const IDS_PER_EVENT = 20_000;

/** The fields that many of the gateway's messages have, under the same names. */
export type SharedFields = Partial<
  Ack &
    Pick<Fill, 'tradeTime'> &
    Pick<UserNotification, 'executionWithinFirmShortCode' | 'clientIdentificationShortcode'>
>;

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
  const { name, fields, templateId } = message;
  if (name === 'SynchronizationTime') return resynchronized(fields, templateId, link, context);
  if (name === 'InstrumentSynchronizationList') noteBooks(fields, context);
  if (name === 'ClearBook' && fields.symbolIndex !== null) {
    context.orders.doubt(bookOf(instrumentIdOf(fields.symbolIndex), fields.eMM));
  }
  const executions = executionsOf(message, context);
  for (const draft of executions) {
    draft.eventTime = shared.bookIn ?? shared.tradeTime ?? shared.oEGINFromMember;
    Object.assign(draft.body, pathOf(shared), identifiers ? identifiersOf(shared) : null, {
      templateId,
      logicalAccessId: link.logicalAccessId,
      firmId: shared.firmID,
      requestId: shared.clientOrderID,
    });
  }
  const drafts = executions.length > 0 ? executions : declarationsOf(message, link.logicalAccessId);
  if (drafts.length > 0)
    return [...drafts, ...(name === 'Fill' || name === 'TradeBustNotification' ? judgedLate(link, context) : [])];
  const news = { ...newsOf(message), ...(identifiers ? identifiersOf(shared) : null) };
  return [{ ...sessionDraft(link, news, shared.oEGOUTToMember), emm: shared.eMM }];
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

function identifiersOf(fields: SharedFields): Pick<Execution, 'clientShortCode' | 'traderShortCode'> {
  const codes = fields.MiFIDFields?.at(0);
  return {
    clientShortCode: codes?.clientIdentificationShortCode ?? fields.clientIdentificationShortcode,
    traderShortCode: (codes ?? fields).executionWithinFirmShortCode,
  };
}

/** One id's instruments may take several messages. */
function noteBooks(list: InstrumentSynchronizationList, { session: { synchronized } }: Context): void {
  if (list.resynchronizationID === null) return;
  let total = 0;
  for (const { size } of synchronized.values()) total += size;
  const books = synchronized.get(list.resynchronizationID) ?? new Map<string, string>();
  synchronized.set(list.resynchronizationID, books);
  for (const { symbolIndex, eMM } of list.InstrumentSynchronizationSection) {
    if (symbolIndex === null || total++ >= MAX_SYNCHRONIZED_BOOKS) continue;
    books.set(bookOf(instrumentIdOf(symbolIndex), eMM), instrumentIdOf(symbolIndex));
  }
}

function draftsOf(corrections: Correction[], { logicalAccessId }: Link): ExecutionDraft[] {
  return corrections.map((draft) => ({
    ...draft,
    body: { ...draft.body, templateId: SYNCHRONIZATION_TIME, logicalAccessId },
  }));
}

/** A trade's message that comes after a failover that was sent behind it. */
function judgedLate(link: Link, { session, number, fills }: Context): Draft[] {
  const passed = session.failovers.filter((failover) => failover.number > number);
  return draftsOf(
    passed.flatMap(({ judge }) => fills.rewind((said) => (said.number === number ? judge(said) : null))),
    link,
  );
}

function resynchronized(fields: SynchronizationTime, templateId: number, link: Link, context: Context): Draft[] {
  const { session, orders, history, fills } = context;
  const { lastBookInTime: validUntil, resynchronizationID: resynchronizationId } = fields;
  const books = session.synchronized.get(resynchronizationId ?? -1) ?? new Map<string, string>();
  const judge = judgeOf({ ...context, resynchronizationId, validUntil });
  session.failovers = [...session.failovers.slice(-MAX_FAILOVERS), { number: context.number, judge }];
  const corrections = draftsOf([...fills.rewind(judge), ...history.rewind(judge)], link);
  for (const { key, emm, body } of corrections) {
    if (body.action !== 'RESTATED' && body.action !== 'CANCELLED') continue;
    const book = bookOf(key, emm);
    const { orderId = null, clientOrderId = null, side = null } = body;
    orders.take(book, orderId, context);
    if (body.action === 'RESTATED')
      orders.put(book, orderId, Object.assign(new RememberedOrder(), { clientOrderId, side }), context);
  }
  // Without the list, any of the session's orders may be concerned.
  if (books.size === 0) session.gaps++;
  for (const book of books.keys()) orders.doubt(book);
  const instrumentIds = [...new Set(books.values())];
  const notices: Draft[] = [];
  // A record must stay under a megabyte, and a partition may have hundreds of thousands of options.
  for (let at = 0; at === 0 || at < instrumentIds.length; at += IDS_PER_EVENT) {
    const own = {
      action: 'RESYNCHRONIZED',
      instrumentIds: instrumentIds.slice(at, at + IDS_PER_EVENT),
      validUntil,
      templateId,
      referenceId: longOf(resynchronizationId),
    } as const;
    notices.push(sessionDraft(link, own, fields.oEGOUTToMember));
  }
  return [...notices, ...corrections];
}
