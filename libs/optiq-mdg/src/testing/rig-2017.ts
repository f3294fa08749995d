import { encodePacket } from '../wire';
import { frame2017 } from './frames-2017';
import { CHANNEL, DAY, Rig, SYMBOL } from './rig';

export const TIME = 1691049600000000001n;

export const message = (name, mDSeqNum, fields = {}, options = {}) =>
  frame2017(
    name,
    { mDSeqNum, rebroadcastIndicator: 0, eMM: 1, eventTime: TIME, symbolIndex: SYMBOL, ...fields },
    options,
  );

/** Each entry is [update type, price, quantity]. */
export function updates(mdsn, entries, block = {}, options = {}) {
  const Updates = entries.map(([updateType, price, quantity]) => ({
    updateType,
    symbolIndex: SYMBOL,
    price,
    quantity,
  }));
  return message('MarketUpdate', mdsn, { ...block, Updates }, options);
}

/** Each entry is [action, reference number, side, price, quantity, priority]. */
export function orders(mdsn, entries, block = {}) {
  const Orders = entries.map(
    ([actionType, orderReferenceNumber, orderSide, orderPx, orderQuantity, orderPriority]) => ({
      symbolIndex: SYMBOL,
      orderType: 2,
      ...{ actionType, orderReferenceNumber, orderSide, orderPx, orderQuantity, orderPriority },
    }),
  );
  return message('OrderUpdate', mdsn, { ...block, Orders });
}

/** A feed of 2017, whose morning has the restart count 1. */
export class Rig2017 extends Rig {
  restarts = 1;
  private snapshotsSent = 0;

  /** Packet 2 is next. */
  open(day = DAY, options = {}) {
    return this.send(1, frame2017('StartOfDay', { mDSeqNum: 0, sessionTradingDay: day }, options));
  }

  snapshot(last, ...messages) {
    const edge = (name) => frame2017(name, { lastMDSeqNum: last, snapshotTime: this.nanos });
    const header = { channel: CHANNEL + 10000, sendTime: this.nanos, restarts: this.restarts };
    const frames = [edge('StartOfSnapshot'), ...messages, edge('EndOfSnapshot')];
    this.deliver(encodePacket({ ...header, sequence: ++this.snapshotsSent }, frames));
    return this;
  }
}
