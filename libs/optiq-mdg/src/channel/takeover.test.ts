import { AGAIN, CHANNEL, DAY, endOfDay, heartbeat, ID, Rig, startOfDay, status, updates } from '../testing/rig';

const progress = (packet, closed = false) => [{ channel: CHANNEL, tradingDay: DAY, epoch: 0, packet, closed }];
const published = (instrumentId, ...parts) => parts.map((part) => ({ channel: CHANNEL, instrumentId, emm: 1, part }));
const configured = () => new Rig({ channels: [{ id: CHANNEL, lines: [] }] }).wait(10).forget();

test('a replica in step restates what it knows, and withdraws what only the last leader knew', () => {
  const rig = new Rig().openLevels().send(3, status(10, 5)).forget();
  rig.feed.takeOver({
    channels: progress(3),
    books: [...published(ID, 'MAIN', 'bbo'), ...published('optiq:7', 'MAIN', 'orders', 'bbo')],
  });
  expect(rig.depth()).toEqual(['STALE TAKEOVER', 'IMAGE 3 BID 100x10 ASK 102x20']);
  expect([rig.bbo(), rig.orders()]).toEqual([['nullxnull nullxnull', '100x10 102x20'], ['STALE last']]);
  expect([rig.events('status'), rig.health()]).toMatchObject([
    [{ state: 'CONTINUOUS' }],
    [{ action: 'TAKEOVER', state: 'LIVE' }],
  ]);
});

test('a replica that is behind is STALE until it has caught up, and takes nothing back in time', () => {
  const rig = new Rig().openLevels();
  rig.feed.takeOver({ channels: progress(4), books: published(ID, 'MAIN', 'bbo') });
  rig.send(
    3,
    updates(10, [
      [5, 100, 1],
      [1, 100, 1],
      [14, 1, 1],
    ]),
    status(11, 3),
  );
  expect([rig.depth(), rig.events('prices'), rig.events('status')]).toEqual([['STALE TAKEOVER'], [], []]);
  expect(rig.health()).toMatchObject([{ action: 'TAKEOVER', state: 'RECOVERING' }]);
  rig
    .send(
      4,
      updates(12, [
        [5, 100, 2],
        [1, 100, 2],
      ]),
    )
    .send(5, updates(13, [[5, 100, 3]]));
  expect(rig.depth()).toEqual(['STALE TAKEOVER', 'IMAGE 12 BID 100x2 ASK 102x20', 'UPDATE 13 BID 100x3']);
  expect([rig.bbo(), rig.events('status').length]).toEqual([['nullxnull nullxnull', '100x2 102x20'], 1]);
});

test('a process that has heard nothing withdraws the books of an open channel', () => {
  const rig = configured();
  rig.feed.takeOver({ channels: progress(50), books: published(ID, 'MAIN') });
  expect(rig.depth()).toEqual(['STALE TAKEOVER']);
  rig
    .send(60, heartbeat(70))
    .wait(210)
    .snapshot(70, updates(70, [[3, 100, 1]], AGAIN));
  expect(rig.depth()).toEqual(['STALE TAKEOVER', 'IMAGE 70 BID 100x1']);
});

test.each([false, true])(
  'at night, closed books stand until the morning (the evening is still heard: %s)',
  (evening) => {
    const rig = configured();
    rig.feed.takeOver({ channels: progress(50, true), books: published(ID, 'MAIN') });
    if (evening) rig.send(52, endOfDay(70));
    expect([rig.wait(16 * 3_600_000).depth(), rig.events('feed').at(-1).state]).toEqual([[], 'CLOSED']);
    expect(
      rig
        .send(1, startOfDay(DAY + 1))
        .wait(210)
        .depth(),
    ).toEqual(['STALE NEW_DAY']);
  },
);

test('closed books stand too for a standby that heard only the end of day before it took over', () => {
  const rig = configured().send(52, endOfDay(70)).wait(210);
  rig.feed.takeOver({ channels: progress(50, true), books: published(ID, 'MAIN') });
  expect([rig.wait(16 * 3_600_000).depth(), rig.events('feed').at(-1).state]).toEqual([[], 'CLOSED']);
  rig.send(1, startOfDay(DAY + 1)).wait(210);
  expect(rig.depth()).toEqual(['STALE NEW_DAY']);
});

test.each([
  ['the last leader had not closed them', false, []],
  ['it has heard a book that it could not recover', true, [updates(69, [[3, 100, 1]])]],
])('a standby that heard the end of day withdraws the books if %s', (_, closed, messages) => {
  const rig = configured()
    .send(52, ...messages, endOfDay(70))
    .wait(210);
  rig.feed.takeOver({ channels: progress(50, closed), books: published(ID, 'MAIN') });
  expect(rig.depth()).toEqual(['STALE TAKEOVER']);
});

test("the last leader's books are empty at the close, if the snapshots showed only empty BBOs", () => {
  const rig = configured();
  rig.feed.takeOver({ channels: progress(50), books: published(ID, 'MAIN') });
  const empty = [1, 2].map((side) => [side, null, 0]);
  rig
    .send(60, heartbeat(70))
    .wait(210)
    .snapshot(70, updates(70, empty, AGAIN));
  expect(rig.wait(100).depth()).toEqual(['STALE TAKEOVER']);
  expect(rig.send(61, endOfDay(71)).wait(100).depth()).toEqual(['STALE TAKEOVER', 'IMAGE 70']);
});

test('a late start is never LIVE, and so never in step, before its snapshot', () => {
  const rig = configured();
  const state = () => rig.feed.status()[0].state;
  const steps = [
    () => rig.send(60, heartbeat(70)),
    () => rig.wait(210),
    () => rig.snapshot(70, updates(70, [[3, 100, 1]], AGAIN)),
  ];
  expect(steps.map((step) => step() && state())).toEqual(['RECOVERING', 'RECOVERING', 'LIVE']);
});

test('the epoch goes on from what the group has published, past the wrap of the restart count', () => {
  const epochs = [0, 1, 2, 7].map((restarts) => {
    const rig = Object.assign(new Rig({ publishedEpoch: () => 9 }), { restarts });
    return rig.send(1, updates(1, [[24, 1, 1]])).events('trades')[0].epoch;
  });
  expect(epochs).toEqual([8, 9, 10, 7]);
});

test('other traffic in a capture does not move time on', () => {
  const rig = new Rig().openLevels();
  rig.millis += 60_000;
  expect([rig.deliver(Buffer.alloc(40, 7)), rig.depth()]).toEqual([false, []]);
});
