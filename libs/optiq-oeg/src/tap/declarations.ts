import type { DeclarationBody } from '@tickbridge/events';
import type {
  DeclarationEntryAck,
  DeclarationEntryReject,
  DeclarationNotice,
  FundPriceInputAck,
  OegMessage,
} from '../wire';
import { type DeclarationDraft, instrumentIdOf, sideOf } from './drafts';

const CROSS = 3;

/** By `declarationStatus`. */
const ACTIONS: readonly DeclarationBody['action'][] = [
  'OTHER',
  'AWAITING_COUNTERPARTY',
  'CONFIRMED',
  'REFUSED',
  'PENDING_CANCELLATION',
  'CANCELLED',
  'TIMED_OUT',
  'FILLED',
  'RESTATED',
  'EXPIRED',
  'ELIMINATED',
  'ELIMINATED',
  'ELIMINATED',
  'PRE_MATCHED',
];

export function declarationsOf(
  { name, templateId, fields }: OegMessage,
  logicalAccessId: bigint | null,
): DeclarationDraft[] {
  function draft(
    {
      symbolIndex,
      eMM,
      firmID,
      clientOrderID,
      operationType,
    }:
      DeclarationEntryAck | DeclarationEntryReject | DeclarationNotice | (FundPriceInputAck & { operationType?: null }),
    own: Omit<DeclarationBody, 'templateId'>,
    eventTime: bigint | null = null,
  ): DeclarationDraft[] {
    if (symbolIndex === null) return [];
    const body = {
      templateId,
      logicalAccessId,
      firmId: firmID,
      requestId: clientOrderID,
      operationTypeCode: operationType,
      ...own,
    };
    return [{ topic: 'declarations', key: instrumentIdOf(symbolIndex), emm: eMM, eventTime, body }];
  }

  if (name === 'DeclarationEntryAck') return draft(fields, { action: 'ACCEPTED', declarationId: fields.declarationID });
  if (name === 'DeclarationEntryReject') {
    return draft(fields, { action: 'REJECTED', actionCode: fields.rejectedMessageID, errorCode: fields.errorCode });
  }
  if (name === 'FundPriceInputAck') return draft(fields, { action: 'PRICED', price: fields.price });
  if (name !== 'DeclarationNotice') return [];
  const {
    declarationStatus: actionCode,
    declarationID: declarationId,
    price,
    quantity,
    tradeUniqueIdentifier: tradeId,
  } = fields;
  const side = fields.side === CROSS ? 'CROSS' : sideOf(fields.side);
  const action = ACTIONS.at(actionCode ?? 0) ?? 'OTHER';
  return draft(fields, { action, actionCode, declarationId, side, price, quantity, tradeId }, fields.tradeTime);
}
