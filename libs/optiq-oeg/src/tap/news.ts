import type { SessionBody } from '@tickbridge/events';
import { enumName, NEWS, OEG_SCHEMA, type OegMessage, requestIdOf } from '../wire';
import { instrumentIdOf, longOf, sideOf } from './drafts';

type News = Omit<SessionBody, 'client' | 'gateway'>;

const ACTIONS: Partial<Record<OegMessage['name'], News['action']>> = {
  ...NEWS,
  Ack: 'ACKNOWLEDGED',
  QuoteAck: 'ACKNOWLEDGED',
  WholesaleOrderAck: 'ACKNOWLEDGED',
  MassCancelAck: 'MASS_CANCEL',
  OwnershipRequestAck: 'OWNERSHIP',
  ClearBook: 'CLEARED',
  Reject: 'REJECTED',
  DeclarationEntryReject: 'REJECTED',
};

/** Each of an event's fields is the first of these that the message has. No other field leaves the tap. */
const SOURCES = {
  actionCode: 'userStatus ackType aFQReason rFQUpdateType recipientType iOIType mMPExecutionType rejectedMessageID',
  symbol: 'symbolIndex contractSymbolIndex',
  referenceId: 'quoteReqID exchangeIOIID orderID lISTransactionID resynchronizationID',
  side: 'orderSide iOISide exposureSide',
  price: 'orderPx potentialMatchingPX price',
  quantity: 'orderQty potentialMatchingQty orderQuantity orderSizeLimit quantity',
};

const LAYOUTS = new Map(OEG_SCHEMA.messages.map((layout) => [layout.templateId, layout]));

/** The event on `sessions` of a message that gives none elsewhere. */
export function newsOf(message: OegMessage): News {
  const { name, templateId } = message;
  const fields = message.fields as unknown as Partial<Record<string, number | null>>;
  const sourceOf = (own: keyof typeof SOURCES): string => SOURCES[own].split(' ').find((each) => each in fields) ?? '';
  const valueOf = (own: keyof typeof SOURCES): number | null => fields[sourceOf(own)] ?? null;
  const codeType = LAYOUTS.get(templateId)?.fields.find((field) => field.name === sourceOf('actionCode'))?.type;
  const listed = message.name === 'InstrumentSynchronizationList' && message.fields.InstrumentSynchronizationSection;
  const symbols = new Set(listed ? listed.map(({ symbolIndex }) => symbolIndex) : [valueOf('symbol')]);
  const errorCode = fields.errorCode || null;
  const orders = fields.totalAffectedOrders ?? -1;
  return {
    action: name === 'WholesaleOrderAck' && errorCode !== null ? 'REJECTED' : (ACTIONS[name] ?? 'OTHER'),
    actionCode: valueOf('actionCode'),
    actionName: enumName(codeType ?? '', valueOf('actionCode')),
    templateId,
    errorCode,
    requestId: requestIdOf(message),
    instrumentIds: [...symbols].flatMap((symbol) => (symbol === null ? [] : [instrumentIdOf(symbol)])),
    referenceId: longOf(valueOf('referenceId')),
    side: sideOf(valueOf('side')),
    price: longOf(valueOf('price')),
    quantity: longOf(valueOf('quantity')),
    orders: orders < 0 ? null : orders,
    targetAccessId: longOf(fields.logicalAccessID ?? null),
  };
}
