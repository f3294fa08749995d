import type { BlockLayout, MessageLayout } from '@tickbridge/sbe';
import { encodeMessage, enumName, OEG_SCHEMA } from '../wire';
import { signed } from './parties';
import { messageNameOf, namesOrder, refuse, type Request } from './requests';
import { faultOf } from './rules';
import type { Settings } from './settings';
import { categoryOf, DARK, dateOf, type Fields, isStop, ORDER_TYPES, outlivesDay, overlaid, SIDES } from './terms';
import { type SomeTerms, triggeredValidityOf, VALIDITIES } from './terms';

const KEEP_ON_DISCONNECT = 1 << 3;
const LAYOUTS = new Map(OEG_SCHEMA.messages.map((layout) => [layout.name, layout]));

/** What a message has where its caller says nothing. */
const DEFAULTS: Partial<Record<Request['kind'], Fields>> = {
  quotes: { rFEAnswer: 0 },
  CrossOrder: { eMM: 7, orderType: ORDER_TYPES.LIMIT },
};

export interface Stamp {
  clMsgSeqNum: number;
  sendingTime: bigint;
  clientOrderID: bigint;
}

export const layoutOf = (request: Request): MessageLayout => LAYOUTS.get(messageNameOf(request)) as MessageLayout;

/** Of a request that is complete. Throws, naming the field or the rule, if the exchange would not take it. */
export function frameOf(request: Request, stamp: Stamp, settings: Settings): Buffer {
  const name = messageNameOf(request);
  const layout = layoutOf(request);
  // Two messages have the request's id under another name.
  const id =
    { SecurityDefinitionRequest: 'securityReqID', WaveForLiquidity: 'iOIID' }[name as string] ?? 'clientOrderID';
  const own: Fields = { ...stamp, [id]: stamp.clientOrderID, firmID: settings.firmId, ...ownFields(request) };
  const added: Fields = request.fields ?? {};
  const taken = Object.keys(added).find((key) => key in own);
  if (taken !== undefined) refuse(request, `fields.${taken} is set from the request's own terms`);
  // An order is spread into the requests that name it, with all its fields.
  const related = namesOrder(request) ? ['NewOrder', 'CancelReplace'].flatMap((each) => LAYOUTS.get(each) ?? []) : [];
  checkAdded(request, added, [layout, ...related], settings.version);
  const fields = signed(overlaid({ ...defaultsOf(request, settings), ...added, ...own }, termFields(request, stamp)), {
    ...{ request, layout, settings },
  });
  const fault = faultOf(name, fields, name !== request.kind);
  return fault === null ? encodeMessage(name, fields, settings.version) : refuse(request, fault);
}

function defaultsOf(request: Request, { logicalAccessId, partitionId }: Settings): Fields {
  const { kind } = request;
  if (kind === 'MMSignIn') return { eMM: 1, logicalAccessID: logicalAccessId, oEPartitionID: partitionId };
  // §6, Price: where there is no price for the whole, as for an outright, it is 0.
  if (kind === 'NewWholesaleOrder') return request.fields?.strategyCode ? {} : { price: 0n, quantity: 0n };
  const orderCategory = namesOrder(request) || kind === 'ownership' ? categoryOf(request as SomeTerms) : undefined;
  return { eMM: 1, orderCategory, ...DEFAULTS[kind] };
}

/** The fields that `fields` may not give. */
function ownFields(request: Request): Fields {
  if (request.kind === 'quotes') {
    const QuotesRep = request.quotes.map(({ symbolIndex, emm: eMM = 1, bid, ask }) => ({
      ...{ symbolIndex, eMM, bidPx: bid?.price, bidSize: bid?.quantity, offerPx: ask?.price, offerSize: ask?.quantity },
    }));
    return { QuotesRep };
  }
  if (messageNameOf(request) === request.kind) return {};
  const terms = request as SomeTerms & { orderId?: bigint; originalClientOrderId?: bigint };
  const { symbolIndex, side, emm = symbolIndex === undefined ? undefined : 1 } = terms;
  const fields = { symbolIndex, eMM: emm, orderSide: side && SIDES[side] };
  if (request.kind === 'massCancel') return fields;
  return {
    ...fields,
    orderType: ORDER_TYPES[terms.type ?? 'LIMIT'],
    timeInForce: VALIDITIES[terms.timeInForce ?? 'DAY'],
    orderPx: terms.price,
    orderQty: terms.quantity,
    ...(request.kind === 'new' ? {} : { orderID: terms.orderId, origClientOrderID: terms.originalClientOrderId }),
  };
}

/** The fields that a term gives if it is there, and `fields` otherwise. */
function termFields(request: Request, { sendingTime }: Stamp): Fields {
  if (request.kind === 'massCancel') return { instrumentGroupCode: request.group };
  if (request.kind === 'ownership')
    return { logicalAccessID: 'logicalAccessId' in request ? request.logicalAccessId : undefined };
  if (request.kind !== 'new' && request.kind !== 'replace') return {};
  const order = request as SomeTerms;
  const { executionInstruction = 0, darkExecutionInstruction: darkness = 0 } = order.fields ?? {};
  if (Number(executionInstruction) & KEEP_ON_DISCONNECT) refuse(request, 'set cancelOnDisconnect, not its bit');
  // §3.2 and 5.3.4.1: the day's last Logout cancels on disconnect too, whatever the validity.
  const isKept = !(order.cancelOnDisconnect ?? !outlivesDay(order));
  const triggered = isStop(order) ? triggeredValidityOf(order) : order.triggeredTimeInForce;
  const optional = {
    stopPx: order.stopPrice,
    stopTriggeredTimeInForce: triggered && VALIDITIES[triggered],
    disclosedQty: order.disclosedQuantity,
    minOrderQty: request.kind === 'new' ? order.minimumQuantity : undefined,
    pegOffset: order.pegOffset,
    orderExpirationDate: order.expiryDate && monthAndDay(request, order.expiryDate, sendingTime),
  };
  return {
    executionInstruction: Number(executionInstruction) | (isKept ? KEEP_ON_DISCONNECT : 0),
    darkExecutionInstruction: Number(darkness) | (order.dark ? DARK.dark : 0),
    OptionalFields: Object.values(optional).some((value) => value !== undefined) ? [optional] : undefined,
  };
}

/** §6, Order Expiration Date: the wire has no year, and the exchange takes the next such day. */
function monthAndDay(request: Request, date: string, now: bigint): number {
  const today = dateOf(Number(now / 86_400_000_000_000n));
  const inAYear = `${Number(today.slice(0, 4)) + 1}${today.slice(4)}`;
  if (date < today || date >= inAYear) refuse(request, `expiryDate must be ${today} or later, and before ${inAYear}`);
  return Number(date.slice(5).replace('-', ''));
}

/** The encoder passes over a name that it does not know, and a misspelt account must not go unnoticed. */
function checkAdded(request: Request, added: Fields, blocks: BlockLayout[], version: number, within = ''): void {
  for (const [key, value] of Object.entries(added)) {
    const named = ({ name, since }: { name: string; since: number }): boolean => name === key && since <= version;
    const field = blocks.flatMap(({ fields }) => fields).find(named);
    const groups = blocks.flatMap((block) => (block as Partial<MessageLayout>).groups ?? []).filter(named);
    if (field !== undefined) {
      const isUnlisted = field.kind === 'enum' && (value ?? null) !== null && !enumName(field.type, value as number);
      if (isUnlisted) refuse(request, `fields.${within}${key} cannot be ${String(value)} (specification §1.4)`);
    } else if (groups.length === 0) {
      throw new TypeError(`${messageNameOf(request)} has no field ${within}${key} in version ${version}`);
    } else if (Array.isArray(value)) {
      for (const entry of value) checkAdded(request, entry, groups, version, `${key}.`);
    } else refuse(request, `fields.${key} must be an array`);
  }
}
