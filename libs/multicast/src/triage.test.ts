import { REST, Triage } from './triage';

const HEAD =
  '   sl  local_address rem_address   st tx_queue rx_queue tr tm->when retrnsmt   uid  timeout inode ref pointer drops';
const row = (bytes, inode) =>
  ` 1234: 0101FFEF:1388 00000000:0000 07 000FFFFF:${bytes.toString(16).padStart(8, '0').toUpperCase()} 00:00000000 00000000     0        0 ${inode} 2 0000000000000000 0`;
const line = (inode) => ({ inode, bufferBytes: 6000 });

/** Two channels: inodes 0 and 1, and 2 and 3. */
function rig(lookMillis = 0) {
  const state = { now: 0, waiting: [] };
  const triage = new Triage(
    () => {
      state.now += lookMillis;
      return [HEAD, ...state.waiting.map(row), ''].join('\n');
    },
    () => state.now,
  );
  const second = {};
  triage.watch({}, [line(0), line(1)]);
  triage.watch(second, [line(2), line(3)]);
  const urgentAt = (now, waiting) => {
    Object.assign(state, { now, waiting });
    triage.look();
    return [...triage.urgent].map(({ inode }) => inode);
  };
  return { triage, second, urgentAt };
}

test.each([
  ['none is past a sixth', [1000, 1000, 0, 0], []],
  ['both lines are', [1001, 3000, 0, 0], [0]],
  ['the first line keeps up', [10, 6000, 0, 0], []],
  ['the first line is down', [0, 1001, 0, 0], [1]],
  ['two channels are behind', [2000, 2000, 2000, 2000], [0, 2]],
  ["only another's socket is", [0, 0, 0, 0, 6000], []],
])('the urgent lines, as backlogs grow, where %s', (_, waiting, urgent) => {
  const { urgentAt } = rig();
  urgentAt(0, [0, 0, 0, 0, 0]);
  expect(urgentAt(REST.millis, waiting)).toEqual(urgent);
});

test.each([
  ['a backlog that shrinks is left to be read in turn', REST.millis, [4500, 3000, 1500], [[], [], []]],
  ['a brimming line is urgent at once, and until it has caught up', REST.millis, [4501, 1001, 1000], [[0], [0], []]],
  ['a look long ago is no sign of growth', 100 * REST.millis, [100, 2000], [[], []]],
  ['a look holds for its rest, and no longer', REST.millis - 1, [6000, 0, 0], [[0], [0], []]],
])('%s', (_, apart, backlogs, urgent) => {
  const { urgentAt } = rig();
  expect(backlogs.map((bytes, look) => urgentAt(look * apart, [bytes]))).toEqual(urgent);
});

test('a slow look has a long rest', () => {
  const { urgentAt } = rig(5);
  expect([urgentAt(0, [6000]), urgentAt(54, [0]), urgentAt(55, [0])]).toEqual([[0], [0], []]);
});

test('a line that has been left is not urgent, and those of other channels still are', () => {
  const { triage, second, urgentAt } = rig();
  expect(urgentAt(0, [6000, 0, 6000, 6000])).toEqual([0, 2]);
  triage.watch(second, [line(3)]);
  expect(urgentAt(1, [])).toEqual([0]);
  expect(urgentAt(REST.millis, [0, 0, 6000, 6000])).toEqual([3]);
});

test('a table that cannot be read or understood makes no line urgent', () => {
  const unreadable = () => {
    throw new Error('ENOENT');
  };
  for (const read of [unreadable, () => 'head\nsomething else\n']) {
    const triage = new Triage(read);
    triage.watch({}, [line(0)]);
    triage.urgent.add(line(0));
    triage.look();
    expect(triage.urgent.size).toBe(0);
  }
});
