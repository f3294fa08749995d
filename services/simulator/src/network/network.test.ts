import { hear } from '../testing/hear';
import { parseFaults } from './fault-spec';
import { faultsOfSeed } from './faults';

const START = Date.UTC(2026, 0, 5, 8) * 1000;
const run = (spec: string) => hear({ seed: 2, faults: parseFaults(spec) });
const psnsOf = (packets: { psn: number }[]) => packets.map(({ psn }) => psn);

test.each([1, 2, 3, 4, 5, 6])('the truth gives the first intact arrival of each packet, for seed %i', (seed) => {
  const { heard, truth } = hear({ seed, rate: 60, faults: faultsOfSeed(seed, 6) });
  const first = new Map<string, number>();
  for (const { channel, restarts, psn, time, messages } of heard.toReversed()) {
    if (messages) first.set(`${channel} ${restarts} ${psn}`, time);
  }
  expect(truth.map(({ arrival }) => arrival)).toEqual(
    truth.map(({ channel, epoch, psn }) => first.get(`${channel} ${epoch} ${psn}`) ?? null),
  );
  expect(heard.filter(({ time }, place) => place > 0 && time < heard[place - 1].time)).toEqual([]);
});

test('loss strikes one line at a time, and loss-both both', () => {
  const [one, both] = [run('loss=0.02'), run('loss-both=0.02')];
  expect(psnsOf(one.packets(10089))).not.toEqual(psnsOf(one.packets(10089, 1)));
  expect(psnsOf(both.packets(10089))).toEqual(psnsOf(both.packets(10089, 1)));
  expect(both.truth.filter(({ arrival }) => arrival === null).length).toBeGreaterThan(10);
});

test('repeats come twice, and reordering loses nothing', () => {
  const repeated = psnsOf(run('repeat=0.05').packets(10089));
  expect(repeated.length - new Set(repeated).size).toBeGreaterThan(10);
  const reordered = psnsOf(run('reorder=0.05').packets(10089));
  const all = reordered.map((_, place) => place + 1);
  expect(reordered).not.toEqual(all);
  expect(reordered.sort((a, b) => a - b)).toEqual(all);
});

test('every corrupt packet has broken framing, compressed or not', () => {
  const { heard, truth } = run('corrupt=1');
  const broken = heard.filter(({ messages }) => messages === null);
  expect(broken).toHaveLength(2 * truth.filter(({ arrival }) => arrival === null).length);
  expect(new Set(broken.map(({ flags }) => flags & 1))).toEqual(new Set([0, 1]));
});

test('a lagging line and a late packet are as late as stated', () => {
  const lagging = run('lag=30');
  const [a, b] = [lagging.packets(10089), lagging.packets(10089, 1)];
  expect(new Set(a.map(({ time }, place) => Math.round((b[place].time - time) / 1000)))).toEqual(new Set([30]));
  const delays = run('late=0.02').truth.map(({ sentAt, arrival }) => (arrival ?? 0) - sentAt);
  expect(delays.filter((delay) => delay >= 600_000).length).toBeGreaterThan(10);
  expect(delays.filter((delay) => delay > 1000 && delay < 600_000)).toEqual([]);
});

test.each([
  ['dead-a=4+2', 4.001, 6, [1]],
  ['dead-b=4+2', 4.001, 6, [0]],
  ['silence=4+2', 4.001, 6, []],
  ['late-start=5', 0, 5, []],
])('%s leaves only the other lines meanwhile', (spec, from, to, lines) => {
  const { heard } = run(spec);
  const linesIn = (a: number, b: number) =>
    [
      ...new Set(heard.filter(({ time }) => time >= START + a * 1e6 && time < START + b * 1e6).map(({ line }) => line)),
    ].sort();
  expect([linesIn(from, to), linesIn(to, to + 1)]).toEqual([lines, [0, 1]]);
});

test('snapshots can be lost and outdated while real time is untouched, until the close', () => {
  const lost = run('lost-snapshots=1').truth;
  const missing = lost.filter(({ arrival }) => arrival === null);
  expect(missing.filter(({ snapshot }) => !snapshot)).toEqual([]);
  const ids = (packets: typeof lost) => [
    ...new Set(packets.filter((p) => p.channel === 20089 && p.snapshot).map((p) => p.snapshot?.id)),
  ];
  expect(ids(missing)).toEqual(ids(lost.filter(({ sentAt }) => sentAt < START + 10.5e6)));
  const slow = run('outdated-snapshots=1').truth.filter(({ sentAt, arrival }) => (arrival ?? 0) - sentAt > 1e6);
  expect([...new Set(slow.map(({ channel }) => channel))].sort()).toEqual([20089, 20090, 20091]);
});

test('a list of faults is read left to right, and a wrong item is named', () => {
  expect(parseFaults('lossy, loss=0.5,silence=1.5+6')).toMatchObject({
    loss: 0.5,
    repeat: 0.01,
    silence: { from: 1.5, seconds: 6 },
  });
  expect(() => parseFaults('constructor')).toThrow('"constructor" is no fault; there are: none, lossy');
  expect(() => parseFaults('loss')).toThrow('fault loss takes a number, not ""');
  expect(() => parseFaults('silence=5')).toThrow('FROM+SECONDS');
});
