import { InstrumentRecord } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import {
  AGAIN,
  BUY,
  CHANNEL,
  DAY,
  endOfDay,
  heartbeat,
  orders,
  ID,
  retransmitted,
  Rig,
  standingData,
  startOfDay,
  status,
  updates,
} from '../testing/rig';
import { decodeMessage, encodeMessage } from '../wire';

const CLEAR = [254, null, 0];
const book = (mdsn, ...entries) => updates(mdsn, entries, AGAIN);
/** Packet 3 is lost on both lines. */
const afterLoss = (...messages) =>
  new Rig()
    .openLevels()
    .send(4, ...messages)
    .wait(210)
    .forget();

describe('a snapshot that lists levels but no BBO, as those of warrants do,', () => {
  const levels = (mdsn) => book(mdsn, [3, 100, 10], [4, 102, 20]);

  test('does not empty the side that a queued BBO leaves out', () => {
    const rig = afterLoss(heartbeat(12)).send(
      5,
      updates(13, [
        [5, 100, 7],
        [1, 100, 7],
      ]),
    );
    expect(rig.snapshot(12, levels(12)).bbo()).toEqual(['100x7 nullxnull', '100x7 102x20']);
  });

  test('nor does it in an audit', () => {
    const rig = new Rig({ auditIntervalMillis: 1000 }).openLevels().wait(1100);
    rig
      .send(
        3,
        updates(10, [
          [5, 100, 7],
          [1, 100, 7],
        ]),
      )
      .snapshot(3, levels(3));
    expect([rig.bbo(), rig.health()]).toMatchObject([['100x7 102x20'], [{ action: 'AUDIT', differences: 0 }]]);
  });

  test("nor the side that a late starter's first BBO leaves out", () => {
    const rig = new Rig().send(900, heartbeat(50)).wait(210).snapshot(50, levels(50));
    expect(rig.send(901, updates(51, [[1, 100, 7]])).bbo()).toEqual(['100x7 nullxnull']);
  });

  test('gives the BBO of the messages that it is ahead of', () => {
    const rig = afterLoss(
      updates(12, [
        [1, 100, 3],
        [2, 102, 20],
      ]),
    ).snapshot(13, levels(13));
    expect(
      rig
        .send(
          5,
          updates(13, [
            [5, 100, 10],
            [1, 100, 10],
          ]),
        )
        .bbo(),
    ).toEqual(['100x10 102x20']);
  });
});

describe('while a snapshot is ahead of real time,', () => {
  test('another loss takes neither the BBO nor the status back in time', () => {
    const rig = afterLoss(heartbeat(12)).snapshot(20, status(20, 5, AGAIN), book(20, [3, 100, 20], [1, 100, 20]));
    rig
      .forget()
      .send(
        6,
        status(14, 3),
        updates(15, [
          [24, 100, 1],
          [1, 100, 15],
        ]),
      )
      .wait(210);
    expect([rig.bbo(), rig.events('status'), rig.trades()]).toEqual([['nullxnull nullxnull'], [], ['100x1 UNKNOWN']]);
    rig.snapshot(16, book(16, [3, 100, 16])).snapshot(20, book(20, [3, 100, 20]));
    expect(rig.depth()).toEqual(['STALE GAP', 'IMAGE 20 BID 100x20']);
  });

  test('a retransmission is not skipped: the snapshot waits', () => {
    const rig = afterLoss(updates(12, [CLEAR]), book(13, [3, 100, 13])).snapshot(20, book(20, [3, 100, 20]));
    expect(rig.send(5, retransmitted(14), updates(20, [[5, 100, 20]])).depth()).toEqual([
      'IMAGE 14 BID 100x13',
      'UPDATE 20 BID 100x20',
    ]);
    expect(rig.health()).toMatchObject([{ action: 'RECOVERY', state: 'LIVE', differences: 0 }]);
  });
});

test("a day first heard after its restart does not take yesterday's word that every book is known", () => {
  const rig = new Rig()
    .openLevels()
    .send(3, endOfDay(3))
    .wait(20 * 3_600_000)
    .restart();
  rig
    .send(1, startOfDay(DAY + 1))
    .wait(1300)
    .forget()
    .send(2, updates(5, [[5, 100, 1]]));
  expect(rig.depth()).toEqual([]);
  expect(rig.snapshot(5, book(5, [3, 100, 1], [3, 99, 2])).depth()).toEqual(['IMAGE 5 BID 100x1 BID 99x2']);
});

test("tomorrow's decimals do not rescale a closed book", () => {
  const rig = new Rig().openLevels().send(3, standingData(10, 2), endOfDay(10)).forget();
  const load = (decimals) =>
    rig.feed.loadStandingData(decodeMessage(standingData(0, decimals), 0), 1, {
      seconds: (rig.millis / 1000) | 0,
      nanos: 0,
    });
  load(2);
  expect(rig.depth()).toEqual([]);
  load(3);
  rig.market.republish();
  expect([rig.depth(), new Set(rig.bbo())]).toEqual([
    ['STALE SCALE', 'STALE REPUBLISHED'],
    new Set(['nullxnull nullxnull']),
  ]);
});

test("of a file's records that come back from Kafka, the last counts, whichever process loaded it", () => {
  const rig = new Rig().openLevels();
  rig.feed.loadStandingData(decodeMessage(standingData(0, 2), 0), 1, { seconds: (rig.millis / 1000) | 0, nanos: 0 });
  const [own] = rig.events('instruments');
  const others = { ...own, priceDecimals: 4, eventTime: own.eventTime + 1n };
  const decimalsAfter = (event) => {
    rig.feed.learnInstrument(InstrumentRecord.of(event));
    return rig.market.instruments.find(ID).priceDecimals;
  };
  expect([own, others, own].map(decimalsAfter)).toEqual([2, 4, 2]);
});

test('a BBO quantity beyond a signed 64-bit integer is unknown, never negative', () => {
  const rig = new Rig().openLevels().send(3, updates(10, [[1, 100, 2n ** 63n + 5n]]));
  expect(rig.bbo()).toEqual(['nullxnull 102x20']);
});

test('the audit counts a BBO that differs, and heals it', () => {
  const rig = new Rig({ auditIntervalMillis: 1000 }).openLevels().wait(1100);
  for (let n = 0; n < 2; n++) rig.snapshot(3, book(3, [1, 100, 11], [2, 102, 20], [3, 100, 10], [4, 102, 20]));
  expect([rig.bbo(), rig.depth()]).toEqual([['100x11 102x20'], []]);
  expect(rig.health()).toMatchObject([{ action: 'AUDIT', differences: 1, subjectId: 'optiq:1110' }]);
});

test('a newer version with a longer block and longer entries gives the same books and trades', () => {
  const longer = (frame) => {
    const group = FRAME.block + frame.readUInt16LE(FRAME.blockLength);
    const [length, count] = frame.subarray(group);
    const junk = Buffer.alloc(7, 0xee);
    const entries = Array.from({ length: count }, (_, n) => [
      frame.subarray(group + 2 + n * length).subarray(0, length),
      junk,
    ]);
    const grown = Buffer.concat([
      frame.subarray(0, group),
      junk,
      Buffer.from([length + 7, count]),
      ...entries.flat(),
      junk,
    ]);
    grown.writeUInt16LE(grown.length, FRAME.length);
    grown.writeUInt16LE(group - FRAME.block + 7, FRAME.blockLength);
    grown.writeUInt16LE(900, FRAME.version);
    return grown;
  };
  const frames = [
    orders(10, [
      [1, 3, BUY, 99, 5],
      [4, 1, BUY, 100, 4],
    ]),
    updates(11, [
      [24, 100, 6],
      [1, 100, 4],
    ]),
    status(12, 5),
  ];
  const rig = new Rig().openOrders().send(3, ...frames.map(longer));
  expect([rig.depth(), rig.trades(), rig.bbo(), rig.events('status')]).toMatchObject([
    ['UPDATE 10 BID 99x5 BID 100x4'],
    ['100x6 UNKNOWN'],
    ['100x4 nullxnull'],
    [{ state: 'CONTINUOUS' }],
  ]);
});

test('a void window reaches the reports and the feed topic, and its resent wholesale trade is not doubled', () => {
  const window = { retransmissionStartTime: 100n, retransmissionEndTime: 200n };
  const edge = (mDSeqNum, technicalNotificationType) =>
    encodeMessage('TechnicalNotification', { mDSeqNum, technicalNotificationType, ...window });
  const trade = {
    eMM: 4,
    symbolIndex: 7,
    eventTime: 150n,
    tradeType: 2,
    mifidExecutionID: '1',
    mifidPrice: '5',
    mifidQuantity: '9',
  };
  const report = (mDSeqNum, block = {}) => encodeMessage('FullTradeInformation', { mDSeqNum, ...trade, ...block });
  const rig = new Rig().openLevels().send(3, report(10n)).restart();
  rig.send(1, edge(0n, 10), report(1n, AGAIN), edge(2n, 11)).wait(210);
  expect(rig.trades()).toEqual(['5x9 UNKNOWN']);
  expect(
    rig
      .events('trade-reports')
      .map(({ action }) => action)
      .join(' '),
  ).toBe('NEW RETRANSMISSION_START RESENT RETRANSMISSION_END RETRANSMISSION_COMPLETE');
  expect(rig.health().slice(1)).toMatchObject([
    { action: 'TRADE_RETRANSMISSION_START', channel: CHANNEL, tradesInDoubt: true, fromTime: 100n, untilTime: 200n },
    { action: 'TRADE_RETRANSMISSION_END' },
  ]);
});

test('a loss across the 32-bit boundary is recovered, and its late packet counts once', () => {
  const edge = 2 ** 32;
  const rig = new Rig()
    .send(edge - 2, heartbeat(9))
    .wait(210)
    .snapshot(9, book(9, [3, 100, 1]))
    .forget();
  const late = rig.packet(edge, [updates(11, [[24, 100, 1]])]);
  rig
    .send(edge + 1, updates(12, [[5, 100, 3]]))
    .wait(210)
    .snapshot(12, book(12, [3, 100, 3]));
  for (const line of [0, 1]) rig.deliver(late, line);
  expect([rig.depth(), rig.trades()]).toEqual([['STALE GAP', 'IMAGE 12 BID 100x3'], ['100x1 UNKNOWN']]);
  expect(rig.health()[0]).toMatchObject({ firstPacket: 2n ** 32n - 1n, lastPacket: 2n ** 32n, epoch: 0 });
});
