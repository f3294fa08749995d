import type { Request } from '@tickbridge/optiq-oeg/session';
import { type Member, orderOf, type World } from './session-rig';

/** A sound request for each of the client's messages, in an order in which all succeed, and the answer's kind. */
export function everyRequest(world: World, member: Member): [() => Request, string][] {
  const [share, , , near, far, spread] = world.simulation.listings.map(({ instrument }) => instrument);
  const contract = near.contract.symbol;
  const book = { symbolIndex: share.symbol };
  const provider = { liquidityProviderRole: 1, fields: { accountType: 6 } };
  const own = (symbolIndex = share.symbol) => ({
    orderId: member.orders.find((order) => order.symbolIndex === symbolIndex).orderId,
  });
  const of = (kind, fields) => () => ({ kind, fields }) as Request;
  const [bid, ask] = [-40n, 40n].map((ticks) => ({ price: near.close + ticks * near.tick, quantity: 5n }));
  const StrategyLegs = [near, far].map(({ symbol }, at) => ({
    legSymbolIndex: symbol,
    legRatio: 1,
    legSecurityType: 0,
    legSide: at + 1,
  }));
  const leg = {
    legSymbolIndex: near.symbol,
    legPrice: near.close,
    bidQuantity: 500n,
    offerQuantity: 500n,
    legSecurityType: 0,
  };
  const WholesaleClientRep = [1, 2].map((side) => ({ symbolIndex: near.symbol, side }));
  const declared = {
    ...book,
    eMM: 5,
    side: 1,
    price: share.close,
    quantity: 9n,
    settlementPeriod: 2,
    settlementFlag: 1,
    guaranteeFlag: 1,
  };
  return [
    [() => orderOf(world), 'ACCEPTED'],
    [() => ({ kind: 'replace', ...own(), quantity: 5n }), 'REPLACED'],
    [() => ({ kind: 'status', ...own() }), 'RESTATED'],
    [() => ({ kind: 'ownership', ...book, ...own() }), 'OWNED'],
    [() => ({ kind: 'cancel', ...own() }), 'CANCELLED'],
    [() => ({ kind: 'massCancel', group: 'Z1' }), 'MASS_CANCELLED'],
    [of('MMSignIn', { symbolIndex: contract }), 'SIGNED_IN'],
    [() => ({ kind: 'quotes', ...provider, quotes: [{ symbolIndex: near.symbol, bid, ask }] }), 'QUOTED'],
    [
      of('MMProtectionRequest', {
        symbolIndex: contract,
        requestType: 1,
        MMPSection: [{ protectionType: 2, protectionThreshold: 9n, breachAction: 1 }],
      }),
      'PROTECTION',
    ],
    [of('QuoteRequest', { ...book, orderQty: 10n }), 'ACKNOWLEDGED'],
    [of('PriceInput', { ...book, inputPriceType: 2, price: share.close }), 'ACKNOWLEDGED'],
    [of('LiquidityProviderCommand', { ...book, lPActionCode: 4 }), 'ACKNOWLEDGED'],
    [
      of('SecurityDefinitionRequest', { contractSymbolIndex: contract, strategyCode: 'E', StrategyLegs }),
      'STRATEGY_DEFINED',
    ],
    [() => orderOf(world, 'BUY', 30, 5), 'ACCEPTED'],
    [
      () => of('RequestForImpliedExecution', { symbolIndex: spread.symbol, orderID: own(spread.symbol).orderId })(),
      'ACKNOWLEDGED',
    ],
    [
      of('CrossOrder', {
        symbolIndex: near.symbol,
        orderSide: 3,
        orderPx: near.close,
        orderQty: 7n,
        orderActorType: 1,
      }),
      'ACCEPTED',
    ],
    [
      of('NewWholesaleOrder', {
        contractSymbolIndex: contract,
        wholesaleTradeType: 0,
        wholesaleSide: 3,
        WholesaleLegsRep: [leg],
        WholesaleClientRep,
      }),
      'WHOLESALE',
    ],
    [
      of('WaveForLiquidity', {
        ...book,
        iOITransactionType: 1,
        targetCounterparties: 1,
        iOISide: 1,
        iOIQuantity: 3,
        orderQuantity: 9n,
      }),
      'INTEREST',
    ],
    [of('DeclarationEntry', { ...declared, operationType: 1 }), 'DECLARED'],
    [of('DeclarationCancelAndRefusal', { ...book, eMM: 5, declarationID: 1n, actionType: 1 }), 'DECLARATION_STATUS'],
    [of('FundPriceInput', { ...book, eMM: 2, price: share.close }), 'FUND_PRICE'],
  ];
}
