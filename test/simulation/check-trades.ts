import { TOPIC_NAMES } from '@tickbridge/events';
import { CHANNELS, currencyDecimals, tradeIdOf } from '@tickbridge/simulator';
import { groupBy, type Published, tradesOf, type Truth } from './record';

/** Every trade that reached a line is published once, in order; every other lies in a time that the feed topic doubts. */
export function checkTrades(truth: Truth, published: Published, strictOrder: boolean): string[] {
  const faults: string[] = [];
  // Corrections are judged by what they add up to, in `checkNetTrades`.
  const events = published.on('trades').filter(({ correction }) => !correction);
  const decimals = new Map(
    truth.said.map(({ instrumentId, instrument }) => [instrumentId, BigInt(currencyDecimals(instrument))]),
  );
  // Without standing data, a wholesale trade has the decimals of its report's text.
  const priceOf = ({ price, priceDecimals, instrumentId }): bigint =>
    priceDecimals == null ? price : (price * 10n ** decimals.get(instrumentId)) / 10n ** BigInt(priceDecimals);
  const describe = (trade, instrumentId: string, time: bigint): string =>
    `${instrumentId} ${trade.action} ${trade.quantity} at ${priceOf(trade)}, ${time}`;
  const owned = tradesOf(truth, published).map(({ said, trade }) => ({
    said,
    trade,
    key: describe(trade, said.instrumentId, trade.time),
  }));
  const got = groupBy(events, (event) => describe(event, event.instrumentId, event.eventTime));
  // What a broker has lost may come back as a correction, before a replica can publish its packet again.
  const restored = groupBy(
    published.on('trades').filter(({ correction }) => correction === 'RESENT' && !strictOrder),
    (event) => describe(event, event.instrumentId, event.eventTime),
  );
  const nameOf = (event) =>
    ['tradingDay', 'channel', 'firstPacket', 'fromTime', 'untilTime'].map((field) => event[field]).join();
  const cleared = new Set(published.on('feed').flatMap((event) => (event.action === 'FILLED' ? nameOf(event) : [])));
  const doubts = published.on('feed').filter((event) => event.tradesInDoubt && !cleared.has(nameOf(event)));
  const voided = new Set(truth.windows.flatMap((window) => window.voided));

  const want = groupBy(owned, ({ key }) => key);
  for (const key of got.keys()) if (!want.has(key)) faults.push(`${key} was invented`);
  for (const [key, copies] of want) {
    const heard = copies.filter(({ said }) => !said.lost);
    const count = got.get(key)?.length ?? 0;
    const { said, trade } = copies[0];
    // A snapshot may give back a wholesale trade that was lost.
    if (count > (trade.type === 'WHOLESALE' ? copies : heard).length) faults.push(`${key} was doubled`);
    // A fill leaves out what the exchange has withdrawn.
    const owed = heard.filter((each) => !(each.said.isFilled && voided.has(each.trade)));
    if (count + (restored.get(key)?.length ?? 0) < owed.length) faults.push(`${key} is missing`);
    const doubted = () =>
      doubts.some(
        (doubt) =>
          doubt.channel === said.channel && (doubt.fromTime ?? 0n) <= trade.time && trade.time <= doubt.untilTime,
      );
    if (count < copies.length && count >= heard.length && !doubted())
      faults.push(`${key} was lost, and no event says that it may have been`);
    const summaryHeard = said.summaryPsn === null || said.summaryPsn === said.psn || said.summaryPsn > said.brokenPsn;
    for (const { aggressor } of got.get(key) ?? []) {
      const right = aggressor === trade.aggressor || (aggressor === 'UNKNOWN' && (!summaryHeard || !strictOrder));
      if (!right) faults.push(`${key} has the aggressor ${aggressor}, not ${trade.aggressor}`);
    }
  }

  const free = new Set(
    owned.filter(({ said, trade }) => said.late || said.lost || trade.type === 'WHOLESALE').map(({ key }) => key),
  );
  const inOrder = events.filter((event) => !free.has(describe(event, event.instrumentId, event.eventTime)));
  for (const [book, trades] of strictOrder
    ? groupBy(inOrder, (event) => `${event.instrumentId} ${event.tradingDay} ${event.channel}`)
    : []) {
    const back = trades.findIndex(
      (event, at) =>
        at > 0 && (event.epoch - trades[at - 1].epoch || Number(event.sequence - trades[at - 1].sequence)) < 0,
    );
    if (back >= 0) faults.push(`the trades of ${book} are out of order at ${trades[back].tradeId}`);
  }
  return [
    ...faults,
    ...repeats(published.on('trades').map(({ tradeId }) => `trade id ${tradeId}`)),
    ...checkReports(truth, published),
  ];
}

/** No report comes twice, and a void window that was heard whole says which reports stand. */
function checkReports(truth: Truth, published: Published): string[] {
  const reports = published.on('trade-reports');
  const originals = reports.filter(({ executionId }) => executionId !== null);
  const faults = repeats(
    originals.map(
      (report) => `report ${report.tradingDay} ${report.executionId} ${report.transactionId} ${report.action}`,
    ),
  );
  const gaps = published
    .on('feed')
    .some(({ action, channel }) => ['GAP', 'DROPPED'].includes(action) && channel === CHANNELS.reference);
  for (const { start, end, resent, voided } of gaps ? [] : truth.windows) {
    const edge = (action: string): number =>
      reports.findIndex((report) => report.action === action && report.fromTime === start && report.untilTime === end);
    const [from, to] = [edge('RETRANSMISSION_START'), edge('RETRANSMISSION_END')];
    // The whole window may be lost just before a second restart or the end of the input, which leaves no gap to see.
    if (from < 0 || to < 0) continue;
    const announced = published
      .on('feed')
      .some(
        (event) => event.action === 'TRADE_RETRANSMISSION_START' && event.fromTime === start && event.untilTime === end,
      );
    if (!announced) faults.push(`the void window from ${start} is not on the feed topic`);
    const standing = new Set(reports.slice(from, to).map((report) => report.resentReportId ?? report.reportId));
    const stands = (trade): boolean =>
      originals.some(
        (report) =>
          report.transactionId === tradeIdOf(trade.id) &&
          report.action === trade.action &&
          standing.has(report.reportId),
      );
    for (const trade of resent) if (!stands(trade)) faults.push(`report ${trade.id} was sent again, but stays void`);
    for (const trade of voided) if (stands(trade)) faults.push(`report ${trade.id} is void, but stands`);
  }
  return faults;
}

/** The contract's key of a FEED event is unique in its topic. */
export function checkKeys(published: Published): string[] {
  return TOPIC_NAMES.flatMap((topic) =>
    repeats(
      published
        .on(topic)
        .filter(({ origin }) => origin === 'FEED')
        .map(
          (event) =>
            `${topic} ${event.tradingDay} ${event.instrumentId} ${event.channel} ${event.epoch} ${event.sequence} ${event.index}`,
        ),
    ),
  );
}

function repeats(keys: string[]): string[] {
  const seen = new Set<string>();
  return keys.filter((key) => seen.size === seen.add(key).size).map((key) => `${key} comes twice`);
}
