import { formatDay, type Topic } from '@tickbridge/events';
import type { PublishedRun } from '@tickbridge/feed';
import { SERVICES, type Simulation, type TruthPacket, utpIdOf } from '@tickbridge/simulator';
import { Packet } from '@tickbridge/utp-md';
import { groupBy, type Published, type Truth } from './record';

/** A header does not say which day and reset it belongs to. The exchange's truth does. */
export class UtpRuns {
  private readonly resets: (TruthPacket & PublishedRun)[] = [];
  private readonly packet = new Packet();

  add(packet: TruthPacket): void {
    const sent = { from: Math.floor(packet.sentAt / 1000), until: Math.floor(packet.sentAt / 1000), last: packet.psn };
    if (packet.psn === 1) this.resets.push({ ...packet, lowest: 1, sent });
    const run = this.resets.findLast(({ channel }) => channel === packet.channel);
    run.sent = { ...sent, from: run.sent.from };
  }

  /** What a leader that heard everything would have published. */
  readonly published = (id: number, tradingDay: number): PublishedRun[] =>
    this.resets.filter(({ channel, day }) => channel === id && day === tradingDay);

  of(bytes: Buffer, micros: number): TruthPacket {
    const { packet } = this;
    packet.readHeader(bytes, 0, bytes.length, { seconds: Math.floor(micros / 1e6), nanos: 0 });
    return this.at(packet.channel, packet.sendMillis);
  }

  /** The reset that a packet sent at this time followed. */
  at(id: number, sendMillis: number): TruthPacket {
    return this.resets.findLast(({ channel, sentAt }) => channel === id && sentAt < (sendMillis + 1) * 1000);
  }

  /** A heartbeat is not the packet whose number it bears. */
  keyOf(bytes: Buffer, micros: number): string {
    const { channel, day, epoch } = this.of(bytes, micros);
    return `${channel} ${day} ${epoch} ${this.packet.sequence}${this.packet.isHeartbeat ? ' heartbeat' : ''}`;
  }
}

const samePacket = (a, b): boolean =>
  a !== undefined && ['channel', 'tradingDay', 'epoch', 'marketSequence'].every((key) => a[key] === b[key]);

/**
 * The checkers know one number for each message, and prices at the exchange's own scale. So here a packet's events are
 * one, prices are rescaled, and a packet that came over TCP is not lost.
 */
export function asTheCheckersRead(published: Published, truth: Truth, retransmitted: Set<string>): Published {
  const decimals = new Map(truth.said.map(({ instrumentId, instrument }) => [instrumentId, instrument.priceDecimals]));
  const rescaled = (event) => {
    const unit = 10n ** BigInt(event.priceDecimals - decimals.get(event.instrumentId));
    const at = (price) => (price == null || price % unit !== 0n ? price : price / unit);
    const levels = event.levels?.map((level) => ({ ...level, price: at(level.price) }));
    return {
      ...event,
      price: at(event.price),
      bidPrice: at(event.bidPrice),
      askPrice: at(event.askPrice),
      levels,
      priceDecimals: null,
    };
  };
  const byBook = (topic: Topic) => [
    ...groupBy(published.on(topic).map(rescaled), (event) => event.instrumentId).values(),
  ];

  const depth = byBook('depth').flatMap((events) =>
    events.reduce((merged, event) => {
      const last = merged.at(-1);
      if (event.action === 'UPDATE' && last?.action !== 'STALE' && samePacket(last, event))
        last.levels.push(...event.levels);
      else merged.push(event);
      return merged;
    }, []),
  );
  const orders = byBook('orders').flatMap((events) =>
    events.map((event, at) => ({
      ...event,
      last: event.last && !(samePacket(events[at + 1], event) && events[at + 1].origin === 'FEED'),
    })),
  );

  // Quotes stand in for a book only until its orders are known.
  for (const said of truth.said) if (said.channel === SERVICES.quotes && said.instrument.byOrder) said.due = false;

  // A cancellation that overtook its trade is said again after it, and is one with the first.
  const trades = published.on('trades').flatMap((trade) => (trade.correction === 'NAMED' ? [] : rescaled(trade)));
  const sent = new Set(
    trades.map(({ tradingDay, epoch, marketSequence }) => `${tradingDay} ${epoch} ${marketSequence}`),
  );
  const told = truth.said.filter(({ channel }) => channel === SERVICES.trades);
  const packetOf = ({ day, epoch, psn }) => `${formatDay(day)} ${epoch} ${psn}`;
  for (const said of told) {
    if (!retransmitted.has(`${said.channel} ${said.day} ${said.epoch} ${said.psn}`)) continue;
    said.late = true;
    // A retransmission that crosses a reset is not trusted.
    const crossed = told.some(({ day, epoch }) => day === said.day && epoch > said.epoch);
    if (!crossed || sent.has(packetOf(said))) said.lost = false;
  }
  // A cancellation has no price or quantity of its own, so it owes them only if its trade came before it,
  // and then a second one may bring them.
  const repeated = new Set(published.on('trades').map(({ tradeId }) => tradeId));
  const ids = new Set<string>();
  for (const trade of trades) {
    const id = trade.tradeId.split('-').slice(0, 3).join('-');
    if (trade.action === 'NEW') ids.add(id);
    if (trade.action === 'NEW' || (ids.has(id) && !repeated.has(`${trade.tradeId}N`))) continue;
    const original = told.flatMap((said) => said.trades).find((each) => id.endsWith(`-${each.id}`));
    if (trade.price === null) Object.assign(trade, { price: original?.price, quantity: original?.quantity });
  }
  const topics = { depth, orders, trades, bbo: published.on('bbo').map(rescaled) };
  return { on: (topic: Topic) => topics[topic] ?? published.on(topic) } as Published;
}

/** Every trade that is published, and that a published cancellation means, is named by one. */
export function checkCancellations(published: Published): string[] {
  const trades = published.on('trades');
  const numberOf = ({ tradeId }) => tradeId.split('-').slice(0, 3).join('-');
  const cancellations = trades.filter(({ action }) => action === 'CANCEL');
  const cancelled = new Set(cancellations.map(numberOf));
  const namings = (trade) => cancellations.filter(({ originalTradeId }) => originalTradeId === trade.tradeId).length;
  return trades
    .filter((trade) => trade.action === 'NEW' && cancelled.has(numberOf(trade)) && namings(trade) !== 1)
    .map((trade) => `${trade.tradeId} is cancelled, and named by ${namings(trade)} cancellations`);
}

/** However the day went, every book ends defined, closed, and at its full depth. */
export function checkFinalStates(published: Published, { listings }: Simulation): string[] {
  return listings.flatMap(({ instrument }) => {
    const last = (topic: Topic) =>
      published.on(topic).findLast(({ instrumentId }) => instrumentId === utpIdOf(instrument));
    if (instrument.kind === 'STRATEGY') return [];
    return [
      ...(last('instruments')?.isin === instrument.isin ? [] : [`${utpIdOf(instrument)} is never defined`]),
      ...(!instrument.byOrder || last('depth')?.channel === SERVICES.orders
        ? []
        : [`${utpIdOf(instrument)} ends with ten levels`]),
      ...(last('status')?.state === 'CLOSED' ? [] : [`${utpIdOf(instrument)} ends ${last('status')?.state}`]),
    ];
  });
}

/** A book seems so while a loss on the trade service hides a call. */
export const seemsCrossed = (detail: string): boolean => detail.includes('crossed');
