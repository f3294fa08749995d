import { Spool } from '@tickbridge/outbox';
import { CountingConsumer, CountingFeed, MemoryStorage, SimulatedClock, upTo } from '@tickbridge/outbox/testing';
import { ModelKafka } from './testing/model-kafka';

const BOOKS = 5;

test.each(upTo(20))(
  'nothing reads a batch once it is committed, through outages and the spool (seed %i)',
  async (seed) => {
    const clock = new SimulatedClock(seed);
    const kafka = new ModelKafka(clock);
    const spool = await clock.until(
      Spool.open({ prefix: 'md', group: 'cash', storage: new MemoryStorage(clock), clock }),
    );
    const listener = new CountingConsumer();
    const sink = await kafka.openSink(
      {
        queueBytes: 400_000,
        onStateLost: () => feed.republish().flush(),
        onCommitted(batch) {
          listener.takeBatch(batch);
          batch.bytes.fill(0x7f);
        },
      },
      undefined,
      { spool },
    );
    const feed = new CountingFeed((batch) => sink.write(batch), BOOKS, 8192);
    feed.republish().flush();
    kafka.faultRate = 0.1;
    let spooled = 0;
    for (let round = 0; round < 100; round++) {
      kafka.isDown = round % 50 >= 10 && round % 50 < 40;
      feed.run(Math.floor(80 * clock.random())).flush();
      await clock.advance(200 * clock.random());
      spooled = Math.max(spooled, sink.stats().spooledBytes);
    }
    kafka.faultRate = 0;
    await clock.until(sink.close());

    for (const consumer of [kafka.consume(), listener]) {
      expect(consumer.trades).toEqual(upTo(feed.packet));
      expect(consumer.versions(BOOKS)).toEqual([feed.versions, feed.versions, feed.versions]);
    }
    expect(spooled).toBeGreaterThan(0);
  },
);
