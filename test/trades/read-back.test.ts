import { BATCH_BYTES, Envelope, EventLog, WRITERS } from '@tickbridge/events';
import { KafkaReader, TopicFollower } from '@tickbridge/kafka';
import { rigs } from '../kafka/kafka-rig';

const HOUR_MILLIS = 3_600_000;
const newRig = rigs();

it("reads all of today's reports, though a late spool has put older ones among them", async () => {
  const rig = newRig();
  const sink = await rig.open({ partitions: 2 });
  const log = new EventLog((batch) => sink.write(batch), BATCH_BYTES);
  const envelope = Object.assign(new Envelope(), { instrumentId: 'optiq:1' });
  const now = Date.now();
  const stretches = { yesterday: [100, 30], morning: [400, 2], spooled: [1200, 29], afternoon: [300, 1] };
  for (const [name, [count, hoursAgo]] of Object.entries(stretches)) {
    envelope.receiveTime.setBigInt(BigInt(now - hoursAgo * HOUR_MILLIS) * 1_000_000n);
    // Large enough for a fetch to hold only a part of a stretch.
    const body = (n) => ({ action: 'NEW', reportId: `${name} ${n}`, venue: 'x'.repeat(2000) }) as const;
    for (let n = 0; n < count; n++) {
      log.append(WRITERS['trade-reports'], envelope, body(n));
      log.boundary();
    }
    log.flush();
    await rig.settled(sink);
  }

  const reader = await KafkaReader.connect({ brokers: [rig.broker] });
  async function countsSince(hoursAgo: number) {
    const values: Buffer[] = [];
    await new TopicFollower({
      reader,
      topic: `${rig.prefix}.trade-reports`,
      since: now - hoursAgo * HOUR_MILLIS,
      onValue: (value) => void values.push(value),
      onWarning: () => undefined,
      signal: new AbortController().signal,
    }).catchUp();
    return Object.keys(stretches).map((name) => values.filter((value) => value.includes(name)).length);
  }
  try {
    await rig.read('trade-reports');
    expect(await countsSince(10)).toEqual([0, 400, 1200, 300]);
    expect(await countsSince(-1)).toEqual([0, 0, 0, 0]);
  } finally {
    await reader.close();
  }
});
