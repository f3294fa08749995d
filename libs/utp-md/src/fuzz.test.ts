import { deflateSync } from 'node:zlib';
import { bracket, order, quote, Rig, SERVICE, trade } from './testing/rig';
import { encodeControl, encodeMessage, encodePacket, HEADER, MESSAGES, RetransmissionResponse } from './wire';

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.FUZZ_RUNS ?? 3) }, (_, run) => FIRST_SEED + run);
const PACKETS = 250;
const LAYOUTS = [...MESSAGES.values()].map(({ layout }) => layout);

function chanceOf(seed: number) {
  let state = Math.imul(seed, 0x9e37_79b9) | 1;
  const below = (limit: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
  const pick = (choices) => choices[below(choices.length)];
  const scramble = (bytes: Buffer, from: number, count: number) => {
    for (let i = 0; i < count; i++)
      bytes[from + below(bytes.length - from)] = pick([0, 0xff, 0x80, 48 + below(10), below(256)]);
    return bytes;
  };
  /** Well framed, and anything from plausible to absurd inside. */
  const message = (): Buffer => {
    const layout = pick(LAYOUTS);
    const likely = pick([
      () => order(pick('AAAMDPFY'), 1 + below(9), pick('BS'), 1 + below(9), below(9)),
      () => quote(below(12), [below(9), below(3)], [below(9), below(3)]),
      () => pick([trade(below(9)), bracket(pick('BE'))]),
      () => scramble(encodeMessage(layout, {}), 4, layout.size),
    ])();
    return scramble(likely, 4, below(3));
  };
  return { below, pick, scramble, message };
}

/** Whatever came before, the next morning gives a right book and its trade. */
function expectNextMorningRight(rig: Rig, morning: number) {
  rig.now = morning + 14 * 86_400_000;
  const before = rig.all().length;
  rig.reset().send(order('A', 1, 'B', 10, 5, { symbolIndex: 424_242 }), trade(1, { symbolIndex: 424_242 }));
  const fresh = rig
    .all()
    .slice(before)
    .filter(({ event }) => event.instrumentId === 'utp:424242');
  expect(fresh.findLast(({ topic }) => topic === 'depth').event.levels).toMatchObject([{ quantity: 5n }]);
  expect(fresh.filter(({ topic }) => topic === 'trades')).toHaveLength(1);
}

/** What a consumer relies on, however absurd the exchange. */
function expectReadable(rig: Rig) {
  const trusted = new Set<string>();
  const untrustedUpdates = rig.on('depth').filter(({ instrumentId, action }) => {
    if (action !== 'UPDATE') trusted[action === 'IMAGE' ? 'add' : 'delete'](instrumentId);
    return action === 'UPDATE' && !trusted.has(instrumentId);
  });
  expect(untrustedUpdates).toEqual([]);
  const ids = rig.on('trades').map(({ tradeId }) => tradeId);
  expect(new Set(ids).size).toBe(ids.length);
}

it.each(SEEDS)('absurd messages, in real time and in refreshes, give only readable events (seed %i)', (seed) => {
  const { below, message } = chanceOf(seed);
  const rig = new Rig().reset();
  const morning = rig.now;
  const some = () => Array.from({ length: 1 + below(4) }, message);
  for (let i = 0; i < PACKETS; i++) {
    if (below(20) > 0) rig.send(...some());
    else rig.hear(rig.lose(...some())).refresh(rig.sequence, some());
  }
  expect(rig.all().length).toBeGreaterThan(PACKETS / 2);
  expectReadable(rig);
  expectNextMorningRight(rig, morning);
});

it.each(SEEDS)('damage anywhere, on the lines and on TCP, stops nothing (seed %i)', (seed) => {
  const { below, pick, scramble, message } = chanceOf(seed);
  const rig = new Rig({
    servers: { sourceIds: ['A', 'B'], retransmission: 2, refresh: 2, onRequest: () => undefined },
  }).reset();
  const morning = rig.now;
  for (let i = 0; i < PACKETS; i++) {
    const packet = rig.packet(message(), message());
    const refresh = encodePacket(rig.header(i + 1, { service: SERVICE + 100, delivery: 17 }), [message()]);
    const harm = (bytes: Buffer) =>
      pick([bytes, scramble(Buffer.from(bytes), 0, 1 + below(3)), bytes.subarray(0, below(bytes.length))]);
    rig
      .hear(harm(packet))
      .hear(harm(packet), 1)
      .hear(harm(refresh), 0, SERVICE + 100)
      .wait(below(40));
    const link = pick(['retransmission', 'refresh']);
    const bytes = harm(
      Buffer.concat([
        encodeControl(RetransmissionResponse, {}, { status: pick('AAR'), rejectReason: below(9) }),
        packet,
      ]),
    );
    rig.feed.hear(below(4) > 0 ? { kind: 'data', link, bytes } : { kind: 'connected', link }, rig.instant);
  }
  expect(rig.feed.status()[0].corruptPackets).toBeGreaterThan(PACKETS / 10);
  expectReadable(rig);
  expectNextMorningRight(rig, morning);
});

it.each(SEEDS)('broken framing on one line changes nothing that is published (seed %i)', (seed) => {
  const play = (damaged: boolean) => {
    const { below, pick, message } = chanceOf(seed);
    const rig = new Rig().reset();
    for (let i = 0; i < PACKETS / 2; i++) {
      const packet = rig.packet(message(), message());
      const withByte = (at: number) => Buffer.from(packet).fill(packet[at] ^ (1 + below(255)), at, at + 1);
      const broken = pick([
        packet.subarray(0, below(packet.length)),
        withByte(1),
        withByte(HEADER.at.count),
        withByte(HEADER.size),
      ]);
      if (damaged) rig.hear(broken);
      rig.hear(packet, 1);
    }
    return rig.all();
  };
  expect(play(true)).toEqual(play(false));
});

it('a body that unpacks without end is a corrupt packet', () => {
  const rig = new Rig().reset();
  const bytes = Buffer.concat([Buffer.alloc(HEADER.size), deflateSync(Buffer.alloc(1_000_000))]);
  HEADER.encodeInto(
    bytes,
    rig.header(1, { service: SERVICE + 100, delivery: 17, type: 999, length: bytes.length, count: 1 }),
  );
  expect(rig.hear(bytes, 0, SERVICE + 100).warnings.join()).toContain('not a zlib stream of at most');
});
