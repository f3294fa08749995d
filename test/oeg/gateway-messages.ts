import { encodeMessage } from '@tickbridge/optiq-oeg';
import { MORNING } from './captured-wire';

export const SYMBOL = 1110;

/** Message n reaches the engine n µs after eight. */
export const engineTime = (n: number) => MORNING + BigInt(n) * 1000n;

export function message(name, msgSeqNum: number, fields = {}) {
  const at = engineTime(msgSeqNum);
  const times = { oEGINFromMember: at - 5000n, oEGOUTTimeToME: at - 2000n, bookIn: at, tradeTime: at };
  const back = { bookOUTTime: at + 3000n, oEGINFromME: at + 7000n, oEGOUTToMember: at + 15_000n };
  return encodeMessage(name, {
    msgSeqNum,
    firmID: 'FIRM0042',
    symbolIndex: SYMBOL,
    eMM: 1,
    ...times,
    ...back,
    ...fields,
  });
}

/** Order k has the client's id 100 + k and the priority 500 + k, and bids 99 for 100. */
export function ack(n: number, order: number, fields = {}) {
  const ids = { orderID: order, clientOrderID: 100 + order, orderPriority: 500 + order };
  return message('Ack', n, { ackType: 0, ...ids, orderSide: 1, orderPx: 99, orderQty: 100, ...fields });
}

export function fill(n: number, order: number, leavesQty: number, fields = {}) {
  const trade = { executionID: n, tradeType: 1, lastTradedPx: 99, lastShares: 10 };
  return message('Fill', n, { orderID: order, orderSide: 1, leavesQty, ...trade, ...fields });
}

export const kill = (n: number, order: number, killReason = 1) => message('Kill', n, { orderID: order, killReason });

export const HEARTBEAT = encodeMessage('Heartbeat', {});

/** The gateway sends a message again with a new time of leaving. */
export const RESENT = { oEGOUTToMember: MORNING + 60_000_000_000n };
