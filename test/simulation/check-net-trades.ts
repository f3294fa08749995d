import {
  CHANNELS,
  currencyDecimals,
  type Instrument,
  instrumentIdOf,
  type Trade,
  tradeIdOf,
} from '@tickbridge/simulator';
import { dayOf } from './naive-book';
import { type Fate, groupBy, type Published, type Said, tradesOf, type Truth } from './record';

const signOf = ({ action }): number => (action === 'NEW' ? 1 : -1);

/** An event's price at the exchange's own scale. One that comes from a report has the decimals of its text. */
function priceOf({ price, priceDecimals }, instrument: Instrument): bigint {
  if (priceDecimals === null) return price;
  return (price * 10n ** BigInt(currencyDecimals(instrument))) / 10n ** BigInt(priceDecimals);
}

/** The trade retransmissions of which every packet came in time, each with its last packet. */
function wholeWindows({ announced, packets }: Truth, wereKept: (packets: Fate[]) => boolean) {
  const edges = announced.filter((each) => each.kind === 'window');
  return edges.flatMap(({ edge, window, packet: last }, at) => {
    if (edge === 'start') return [];
    const { channel, day, epoch, psn } = edges[at - 1].packet;
    const isInside = (each: Fate): boolean =>
      each.channel === channel && each.day === day && each.epoch === epoch && each.psn >= psn && each.psn <= last.psn;
    const inside = packets.filter(isInside);
    return inside.some(({ lost, late }) => lost || late) || !wereKept(inside) ? [] : [{ ...window, last }];
  });
}

/**
 * NEWs less CANCELs are the exchange's figure, for each instrument, price and quantity. A trade may be out only if the
 * feed topic doubts its time, and never once a retransmission that was heard whole has settled it (§3.8).
 */
export function checkNetTrades(
  truth: Truth,
  published: Published,
  wereKept: (packets: Fate[]) => boolean = () => true,
): string[] {
  const events = published.on('trades');
  const windows = wholeWindows(truth, wereKept);
  const voided = new Map(truth.windows.flatMap((window) => window.voided.map((trade) => [trade, window.end])));
  const feed = published.on('feed');
  const isSettled = (start): boolean =>
    feed.some(
      ({ action, tradesInDoubt, untilTime }) =>
        action === 'TRADE_RETRANSMISSION_END' && tradesInDoubt === false && untilTime === start.untilTime,
    );
  const doubts = feed.filter(
    (each) => each.tradesInDoubt && !(each.action === 'TRADE_RETRANSMISSION_START' && isSettled(each)),
  );
  const isDoubted = ({ time }: Trade, said: Said): boolean =>
    doubts.some(
      (doubt) =>
        (doubt.channel === said.channel || doubt.channel === CHANNELS.reference) &&
        dayOf(doubt) === said.day &&
        (doubt.fromTime ?? 0n) <= time &&
        time <= doubt.untilTime,
    );
  // A window names no instrument. It is known to cover those that its channel has reported, or defined in the morning.
  const covers = ({ last }, { instrument }: Trade): boolean =>
    truth.announced.some(
      (each) =>
        (each.kind === 'report'
          ? each.trade.instrument
          : each.kind === 'definition' && !instrument.legs && each.instrument) === instrument &&
        each.packet.day === last.day &&
        each.packet.sentAt <= last.sentAt &&
        !each.packet.lost &&
        !each.packet.late,
    );
  // Before a channel is first heard, another process may have published its trades.
  const wasListening = ({ channel, day, sentAt }: Said): boolean =>
    truth.packets.some((each) => each.channel === channel && each.day === day && !each.lost && each.sentAt < sentAt);
  const isKnowable = (trade: Trade, said: Said): boolean => {
    const settling = windows.filter(
      (window) =>
        window.start <= trade.time && window.end >= (voided.get(trade) ?? trade.time) && covers(window, trade),
    );
    // A lost trade needs no voiding, unless a snapshot or an earlier retransmission has given it back.
    const mayBeBack = trade.type === 'WHOLESALE' || windows.some(({ resent }) => resent.includes(trade));
    if (voided.has(trade)) return settling.length > 0 || (said.lost && !mayBeBack);
    return !said.lost || (settling.length > 0 && wasListening(said));
  };

  const instruments = new Map(truth.said.map(({ instrumentId, instrument }) => [instrumentId, instrument]));
  const got = groupBy(events, (event) => {
    const price = priceOf(event, instruments.get(event.instrumentId));
    return `${dayOf(event)} ${event.instrumentId} ${event.emm} ${event.quantity} at ${price}`;
  });
  const want = groupBy(tradesOf(truth, published), ({ trade, said }) => {
    return `${said.day} ${said.instrumentId} ${said.emm} ${trade.quantity} at ${trade.price}`;
  });
  const faults: string[] = [];
  for (const key of new Set([...got.keys(), ...want.keys()])) {
    const told = want.get(key) ?? [];
    const net = (got.get(key) ?? []).reduce((sum, event) => sum + signOf(event), 0);
    const figure = told.reduce((sum, { trade }) => sum + (voided.has(trade) ? 0 : signOf(trade)), 0);
    if (net === figure) continue;
    const couldExplain = told.filter(({ trade }) => (voided.has(trade) ? 1 : -1) * signOf(trade) * (net - figure) > 0);
    const unknowable = couldExplain.filter(({ trade, said }) => !isKnowable(trade, said));
    const doubted = unknowable.filter(({ trade, said }) => isDoubted(trade, said));
    if (doubted.length >= Math.abs(net - figure)) continue;
    const why = unknowable.length >= Math.abs(net - figure) ? 'and no event doubts it' : 'though all was heard';
    const story = told.map(
      ({ trade, said }) =>
        `${trade.action} ${trade.time}${voided.has(trade) ? ' void' : ''}${said.lost ? ' lost' : ''}`,
    );
    faults.push(`${key} nets to ${net}, not ${figure}, ${why}: ${story.join(', ')}`);
  }
  return [...faults, ...checkOriginals(published), ...checkHeardReports(truth, published)];
}

/** An event that undoes another names one that was published before it, with the same quantity. */
function checkOriginals(published: Published): string[] {
  const earlier = new Map();
  return published.on('trades').flatMap((event) => {
    earlier.set(event.tradeId, event);
    if (event.originalTradeId === null) return [];
    const original = earlier.get(event.originalTradeId);
    // A broker may lose a trade after its cancellation has named it. It then comes again later, or never.
    const isDropped = ({ action, channel, fromTime, untilTime }): boolean =>
      action === 'DROPPED' &&
      channel === event.channel &&
      (fromTime ?? 0n) <= event.originalEventTime &&
      event.originalEventTime <= untilTime;
    if (original === undefined && !event.correction && published.on('feed').some(isDropped)) return [];
    const undoes = original !== undefined && original.action !== event.action && original.quantity === event.quantity;
    return undoes ? [] : [`${event.tradeId} does not undo ${event.originalTradeId}, which it names`];
  });
}

/** Every report that reached a line is published as what it is, with its price in the currency. */
function checkHeardReports(truth: Truth, published: Published): string[] {
  const reports = new Map(published.on('trade-reports').map((each) => [`${each.transactionId} ${each.action}`, each]));
  // A replica does not know which of its reports a broker has lost, so it takes their later copies for repeats.
  const isDropped = published
    .on('feed')
    .some(({ action, channel }) => action === 'DROPPED' && channel === CHANNELS.reference);
  return truth.announced.flatMap((each) => {
    if (each.kind !== 'report' || each.packet.lost) return [];
    const { id, action, instrument, price } = each.trade;
    const report = reports.get(`${tradeIdOf(id)} ${action}`);
    if (report === undefined)
      return isDropped ? [] : [`the report of ${action} ${id} of ${instrumentIdOf(instrument)} is missing`];
    return priceOf(report, instrument) === price ? [] : [`the report of ${action} ${id} has the price ${report.price}`];
  });
}
