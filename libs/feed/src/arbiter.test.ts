import { RestartCountArbiter } from './restart-count-arbiter';

const MORNING = 19_572 * 86_400_000 + 8 * 3_600_000;

/** `count` packets of a run, `apart` milliseconds from each other. */
const run = (restarts, from, count, apart) =>
  Array.from({ length: count }, (_, n) => ({ restarts, sequence: n + 1, at: MORNING + from + n * apart }));

/** Each line is its delay, what it adds to its stamps, and which packets it loses. Gives what was published. */
function arbitrate(packets, ...lines) {
  const published = [];
  const faults = [];
  const publish = ({ sequence }, { number }) => published.push(`${number}.${sequence}`);
  const listener = { onEpoch() {}, onGap() {}, onPacket: publish, onLate: publish, onCorrupt: (f) => faults.push(f) };
  const arbiter = new RestartCountArbiter(listener, 200);
  const copies = lines.flatMap(({ delay = 0, stamp = 0, loses = () => false }, line) =>
    packets
      .filter((packet) => !loses(packet))
      .map((packet) => ({ ...packet, line, at: packet.at + delay, sendMillis: packet.at + stamp })),
  );
  for (const copy of copies.sort((a, b) => a.at - b.at)) {
    const packet = { ...copy, namedDay: null, footprint: 1, open: () => null, keep: () => packet };
    arbiter.advance(copy.at);
    arbiter.receive(packet, copy.at);
  }
  arbiter.flush();
  return { published: published.sort(), faults };
}

const whole = (packets) => ({ published: packets.map((p) => `${p.restarts}.${p.sequence}`).sort(), faults: [] });

describe.each([
  ['the same time', { delay: 5 }],
  ['its own time, a moment later', { delay: 5, stamp: 5 }],
  ['its own time, and is 300 ms slow', { delay: 300, stamp: 300 }],
  ['its own time, and is 2 s slow', { delay: 2000, stamp: 2000 }],
  ['by a clock that is 37 s ahead', { delay: 5, stamp: 37_000 }],
  ['by a clock that is 1 s behind', { delay: 5, stamp: -1000 }],
])('where line B stamps %s', (_, b) => {
  describe.each([10, 700])('with packets %d ms apart', (apart) => {
    const packets = [...run(0, 0, 300, apart), ...run(1, 300 * apart + 50, 20, apart)];

    it('gives each packet once, across a restart', () => {
      expect(arbitrate(packets, {}, b)).toEqual(whole(packets));
    });

    it("takes from B what A loses: the old run's end, the new one's start, and others", () => {
      const loses = ({ sequence }) => sequence % 7 === 1 || sequence > 297;
      expect(arbitrate(packets, { loses }, b)).toEqual(whole(packets));
    });

    it('gives the rest where both lose the first packet after the restart', () => {
      const loses = ({ restarts, sequence }) => restarts === 1 && sequence === 1;
      const onA = (packet) => loses(packet) || (packet.restarts === 1 && packet.sequence === 2);
      const rest = whole(packets.filter((packet) => !loses(packet)));
      expect(arbitrate(packets, { loses: onA }, { ...b, loses })).toEqual(rest);
      expect(arbitrate(packets, { loses }, { ...b, loses: onA })).toEqual(rest);
    });
  });

  it('still sees numbers start again under the same restart count', () => {
    const packets = [...run(0, 0, 5, 10), ...run(0, 90_000, 5, 10)];
    const { published } = arbitrate(packets, {}, b);
    expect(published).toEqual(['0', '8'].flatMap((epoch) => [1, 2, 3, 4, 5].map((n) => `${epoch}.${n}`)));
  });

  it('keeps the packets that follow a long loss in a burst', () => {
    const packets = run(0, 0, 1600, 0.01);
    const lost = ({ sequence }) => sequence > 10 && sequence < 1500;
    const result = arbitrate(packets, { loses: ({ sequence }) => sequence > 10 }, { ...b, loses: lost });
    expect(result).toEqual(whole(packets.filter((packet) => !lost(packet))));
  });
});
