import type { BlockLayout, MessageLayout } from '@tickbridge/sbe';
import type { Request } from './requests';
import { needsClient, needsDecider, sidesOf } from './rules';
import type { Settings } from './settings';
import { type Fields, MIFID, overlaid, SIDES } from './terms';

const LIQUIDITY_PROVIDER = 6;

interface Signing {
  request: Request;
  layout: MessageLayout;
  settings: Settings;
}

const hasField = (block: BlockLayout, name: string): boolean => block.fields.some((field) => field.name === name);

/** Adds who is behind a message, wherever its template has room: the request's word first, then the session's. */
export function signed(given: Fields, { request, layout, settings }: Signing): Fields {
  const { executionWithinFirmShortCode, accountType, tradingCapacity } = settings;
  const account = { accountType, tradingCapacity };
  const isCross = given.orderSide === SIDES.CROSS;
  const sides = isCross ? [account, account] : [account];
  const defaults: Fields = {
    executionWithinFirmShortCode,
    // In a mass cancel, an account type would narrow what is cancelled.
    ...(request.kind !== 'massCancel' && account),
    ...(request.kind === 'CrossOrder' && { ClearingFieldsX: sides }),
    ...(request.kind === 'new' &&
      isCross && { ClearingFields: [{}, { accountTypeCross: given.accountType ?? accountType }] }),
    ...(request.kind === 'NewWholesaleOrder' && {
      WholesaleClientRep: request.fields?.WholesaleClientRep?.map(() => account),
    }),
  };
  let fields = overlaid(defaults, given);
  const codes = sidesOf(fields).map((side) => codesOf(side, request, settings));
  const group = layout.groups.find((each) => hasField(each, 'investmentDecisionWFirmShortCode'))?.name;
  const isSigned = codes.some((each) => Object.values(each).some((code) => code !== undefined));
  if (isSigned) fields = overlaid(fields, group === undefined ? codes[0] : { [group]: codes });

  const needsRole = fields.accountType === LIQUIDITY_PROVIDER || request.kind === 'quotes';
  fields.lPRole = request.liquidityProviderRole ?? fields.lPRole ?? (needsRole ? settings.liquidityProviderRole : null);
  // Indicators that the caller has written out say it already. §6: a wholesale order has neither bit.
  const isAlgorithmic = request.algorithmic ?? settings.algorithmic ?? given.miFIDIndicators === undefined;
  if (isAlgorithmic && request.kind !== 'NewWholesaleOrder') {
    const decides = codes.every(({ investmentDecisionWFirmShortCode: code }) => code !== undefined);
    const bits = MIFID.executingAlgorithm | (decides ? MIFID.decidingAlgorithm : 0);
    fields.miFIDIndicators = Number(fields.miFIDIndicators ?? 0) | bits;
  }
  return fields;
}

/** The session's codes are for its own account type, and for another only where that cannot do without. */
function codesOf(side: Fields, request: Request, settings: Settings): Fields {
  const isUsual = (side.accountType ?? settings.accountType) === settings.accountType;
  const client =
    request.clientIdentificationShortCode ??
    side.clientIdentificationShortCode ??
    (isUsual || needsClient(side) ? settings.clientIdentificationShortCode : undefined);
  return {
    clientIdentificationShortCode: client,
    clientIdentificationShortcode: client,
    investmentDecisionWFirmShortCode:
      request.investmentDecisionWithinFirmShortCode ??
      side.investmentDecisionWFirmShortCode ??
      (isUsual || needsDecider(side) ? settings.investmentDecisionWithinFirmShortCode : undefined),
  };
}
