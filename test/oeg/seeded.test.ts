import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCaptures } from '@tickbridge/capture';
import { encodeMessage, OEG_SCHEMA, PublicBooks, senderOf } from '@tickbridge/optiq-oeg';
import { PRIMITIVES } from '@tickbridge/sbe';
import { scratchDirectories } from '../support/scratch';
import { MILLISECOND, openTap, type Packet, pcapOf, tapped, Wire } from './captured-wire';
import { ack, fill, HEARTBEAT, kill, RESENT } from './gateway-messages';

type Random = (below: number) => number;

function randomOf(seed: number): Random {
  let state = Math.imul(seed, 0x9e37_79b1);
  return (below) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

const MESSAGES = 60;

/** Order k is accepted, filled three times and cancelled, in messages 5k + 1 to 5k + 5. */
function nth(n: number, fields = {}) {
  const [order, step] = [Math.floor((n - 1) / 5), (n - 1) % 5];
  return step === 0 ? ack(n, order, fields) : step === 4 ? kill(n, order) : fill(n, order, 100 - 10 * step, fields);
}

/** One session, through reconnections that ask again for some of what they had. Sequence numbers wrap. */
function day(random: Random): Packet[] {
  const wire = new Wire();
  for (let sent = 0; sent < MESSAGES;) {
    const last = random(sent + 1);
    const connection = wire.logOn({ last, initial: 2 ** 32 - random(3000) });
    const until = Math.min(MESSAGES, sent + 1 + random(30));
    for (let n = last + 1; n <= until; n++)
      connection.send(nth(n, n <= sent ? RESENT : {}), ...(random(5) ? [] : [HEARTBEAT]));
    if (until < MESSAGES) connection.send(nth(until + 1).subarray(0, random(50)));
    connection.close();
    sent = until;
    wire.now += 100n * MILLISECOND;
  }
  return wire.packets;
}

/** Cuts segments into pieces that may overlap, repeats some, and delays each by up to 20 ms. */
function mangled(packets: Packet[], random: Random): Packet[] {
  const pieces = packets.flatMap((packet) => {
    const { payload, sequence } = packet;
    if (payload.length === 0) return [packet];
    const own: Packet[] = [];
    for (let at = 0; at < payload.length;) {
      const from = Math.max(0, at - random(2) * random(20));
      at += 1 + random(120);
      for (let copies = random(4) ? 1 : 2; copies > 0; copies--) {
        const time = packet.time + BigInt(random(20_000_000));
        own.push({ ...packet, time, sequence: (sequence + from) >>> 0, payload: payload.subarray(from, at) });
      }
    }
    return own;
  });
  return pieces.sort((a, b) => Number(a.time - b.time));
}

const timeless = (events: object[]) => events.map((event) => ({ ...event, receiveTime: 0 }));
const sorted = (events) => events.map(({ marketSequence }) => Number(marketSequence)).sort((a, b) => a - b);
const ALL = Array.from({ length: MESSAGES }, (_, at) => at + 1);

function seeded(runs: number, check: (random: Random) => void) {
  for (let seed = 1; seed <= runs; seed++) {
    try {
      check(randomOf(seed));
    } catch (error) {
      error.message = `seed ${seed}: ${error.message}`;
      throw error;
    }
  }
}

test('segments that are cut, repeated and reordered give the same events', () => {
  const clean = new Wire();
  clean.logOn().send(...ALL.map((n) => nth(n)));
  const wanted = timeless(tapped(clean.packets).executions);
  seeded(40, (random) => {
    const { executions, counts } = tapped(mangled(day(random), random));
    expect(timeless(executions)).toEqual(wanted);
    expect(counts).toMatchObject({ gaps: 0, missedBytes: 0 });
  });
});

test('with segments lost, each message is published once or lies in a GAP, and no quantity is wrong', () => {
  let lost = 0;
  seeded(40, (random) => {
    const packets = mangled(day(random), random).filter(({ fromGateway }) => !fromGateway || random(25) > 0);
    const { executions, sessions } = tapped(packets);
    const published = sorted(executions);
    expect(published).toEqual([...new Set(published)]);
    const gaps = sessions.filter(({ action }) => action === 'GAP');
    const missing = ALL.filter((n) => !published.includes(n));
    lost += missing.length;
    expect(
      missing.filter((n) => !gaps.some((gap) => n >= (gap.firstMissing ?? 0) && n <= (gap.lastMissing ?? n))),
    ).toEqual([]);
    expect(
      executions.filter(({ action, quantity }) => action === 'CANCELLED' && quantity !== null && quantity !== 70n),
    ).toEqual([]);
  });
  expect(lost).toBeGreaterThan(60);
});

test('a tap that crashes, with events still waiting, and starts again anywhere before that, publishes each once', () => {
  seeded(40, (random) => {
    const packets = day(random);
    // A public feed that never shows these orders keeps the last second's events waiting.
    const books = Object.assign(new PublicBooks(), { heard: true });
    const first = openTap({ publicBooks: [books], placeWaitMillis: random(10) });
    first.take(packets.slice(0, random(packets.length)));
    const before = first.content();
    const lastTime = before.executions.at(-1)?.receiveTime ?? 0n;
    const restart = random(packets.filter(({ time }) => time <= lastTime).length + 1);
    const after = tapped(packets.slice(restart), { marks: before.marks });
    expect(sorted([...before.executions, ...after.executions])).toEqual(ALL);
    expect(
      after.executions.filter(
        ({ action, quantity }) => action === 'CANCELLED' && quantity !== null && quantity !== 70n,
      ),
    ).toEqual([]);
    const again = tapped(packets, { marks: after.marks });
    expect(again.executions).toEqual([]);
  });
});

describe('fuzzing', () => {
  const scratch = scratchDirectories();

  test("any values in the gateway's messages can be published", () => {
    const layouts = OEG_SCHEMA.messages.filter(({ templateId }) => senderOf(templateId) !== 'client');
    const common = layouts.filter(({ templateId }) => [3, 4, 5, 7, 9, 19, 50, 51].includes(templateId));
    let events = 0;
    seeded(30, (random) => {
      const valuesOf = ({ fields }) =>
        Object.fromEntries(
          fields.map(({ name, primitive }) => {
            const { min, max } = PRIMITIVES[primitive];
            const value = [null, 0n, 1n, 1n, 1n, 2n, min + 1n, max - 1n, max / 2n][random(9)];
            return [
              name,
              value === null ? null : primitive === 'char' ? 'x' : primitive.endsWith('64') ? value : Number(value),
            ];
          }),
        );
      const wire = new Wire();
      const connection = wire.logOn();
      for (let n = 1; n <= 150; n++) {
        const layout = random(3) ? common[random(common.length)] : layouts[random(layouts.length)];
        const groups = layout.groups.map((group) => [
          group.name,
          Array.from({ length: random(3) }, () => valuesOf(group)),
        ]);
        const fields = { ...valuesOf(layout), ...Object.fromEntries(groups), ...(n < 140 ? { msgSeqNum: n } : {}) };
        connection.send(encodeMessage(layout.name as never, fields as never));
      }
      events += tapped(wire.packets, { identifiers: true }).executions.length;
    });
    expect(events).toBeGreaterThan(1000);
  });

  test('a damaged capture never throws, and no message is published twice under one session', async () => {
    const path = join(scratch(), 'damaged.pcap');
    let events = 0;
    for (let seed = 1; seed <= 60; seed++) {
      const random = randomOf(seed);
      const bytes = pcapOf(mangled(day(random), random));
      for (let count = random(60); count > 0; count--) bytes[24 + random(bytes.length - 24)] = random(256);
      writeFileSync(path, bytes);
      const { tap, content } = openTap();
      await readCaptures([path], { onDatagram: () => undefined, onSegment: (segment) => void tap.take(segment) });
      tap.finish();
      const named = content().executions.filter(({ logicalAccessId }) => logicalAccessId !== null);
      const keys = named.map(
        (event) => `${event.tradingDay} ${event.logicalAccessId} ${event.channel} ${event.epoch} ${event.sequence}`,
      );
      expect([seed, new Set(keys).size]).toEqual([seed, keys.length]);
      events += keys.length;
    }
    expect(events).toBeGreaterThan(300);
  });
});
