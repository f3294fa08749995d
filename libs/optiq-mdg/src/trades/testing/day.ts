import { DAY, Rig } from '../../testing/rig';
import { BOOKS, Exchange, REPORTS } from './exchange';

/** A feed that hears a book channel and its reports channel from the start of the day. The exchange opened a minute ago. */
export class Day {
  rig;
  exchange;

  constructor(options = {}) {
    const rig = (this.rig = new Rig(options));
    this.exchange = new Exchange(BigInt(DAY * 86_400_000 + 8 * 3_600_000 - 60_000) * 1_000_000n, () => rig.nanos);
    for (const channel of [REPORTS, BOOKS]) this.send(channel, this.exchange.startOfDay());
  }

  /** Makes a packet, to be delivered later or never. */
  withhold(channel, ...messages) {
    this.rig.millis++;
    return this.exchange.packet(channel, ...messages);
  }

  send(channel, ...messages) {
    this.rig.deliver(this.withhold(channel, ...messages));
    return this;
  }

  trade(...fills) {
    for (const fill of fills) {
      if (fill.emm !== 4) this.send(BOOKS, this.exchange.trade(fill));
      this.send(REPORTS, this.exchange.report(fill));
    }
    return this;
  }

  failOver() {
    this.exchange.failOver();
    for (const channel of [REPORTS, BOOKS]) this.send(channel, this.exchange.heartbeat());
    return this.settle();
  }

  retransmit(from, until, ...standing) {
    for (const message of this.exchange.retransmission(from, until, ...standing)) this.send(REPORTS, message);
    return this.settle();
  }

  settle() {
    this.rig.wait(500);
    return this;
  }

  /** Such as `CANCEL 10 VOID`. */
  trades() {
    return this.rig
      .events('trades')
      .map(({ action, quantity, correction }) => `${action} ${quantity} ${correction ?? ''}`.trim());
  }

  /** What the feed topic says of retransmissions, such as `10100 TRADE_RETRANSMISSION_END doubt`. */
  news() {
    return this.rig
      .health()
      .filter(({ action }) => action.startsWith('TRADE'))
      .map(({ channel, action, tradesInDoubt }) => `${channel} ${action}${tradesInDoubt ? ' doubt' : ''}`);
  }
}
