import type { Run } from '@tickbridge/feed';
import type { ChannelBooks, Emitter } from '@tickbridge/market';
import type { Packet } from '../wire/packet';
import { type Mapping, MessageRouter } from './message-router';
import { ShortTrades } from './short-trades';

/** Publishes what packets hold that came after their gap was given up, bar books and statuses: a snapshot gives those. */
export class LatePackets {
  private readonly trades: ShortTrades;
  private readonly router: MessageRouter;
  private next = 0;

  /** The emitter is not real time's, so that the channel's latest sequence never goes back. */
  constructor(
    private readonly emitter: Emitter,
    books: ChannelBooks,
    private readonly mapping: Mapping,
  ) {
    this.trades = new ShortTrades(emitter, mapping.mapper);
    this.router = new MessageRouter(emitter.message, { books, editor: null, trades: this.trades, mapping });
  }

  apply(packet: Packet, run: Run): void {
    const { emitter, router } = this;
    const { message } = emitter;
    if (packet.sequence !== this.next) this.trades.forgetSummaries();
    this.next = packet.sequence + 1;
    message.tradingDay = run.tradingDay;
    message.epoch = run.epoch;
    message.sendTime.copy(packet.sendTime);
    message.receiveTime.copy(packet.receiveTime);
    for (let frame = packet.start, place = 0; frame < packet.end; frame = packet.after(frame), place++) {
      const templateId = packet.templateAt(frame);
      emitter.beginMessage(packet.sequence, place);
      if (router.begin(packet, frame, templateId)) router.apply(packet, frame, templateId, true);
    }
    this.mapping.mapper.noteLatePacket(run, this.mapping.context);
  }
}
