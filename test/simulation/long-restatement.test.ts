import { WRITERS } from '@tickbridge/events';
import { CHANNEL, CountingFeed, SimulatedClock } from '@tickbridge/outbox/testing';
import { ModelKafka } from '../../libs/publisher/src/testing/model-kafka';
import { PublishStage } from '../../libs/pipeline/src/stages/publish-stage';

/** A replica whose decoder takes so long to restate its books, and meanwhile decodes nothing and sends no pulse. */
async function join(kafka, clock, restatingMillis) {
  const replica = { sink: null, isCutOff: false, isRestating: false, waitingPackets: 0, committedMeanwhile: 0 };
  const feed = new CountingFeed((batch) => stage.write(batch), 2);
  const say = (action) => {
    const envelope = Object.assign(feed.at(0, 'HANDLER'), { instrumentId: `channel:${CHANNEL}` });
    feed.log.append(WRITERS.feed, envelope, { action, state: 'LIVE' });
    feed.flush();
  };
  async function restate() {
    replica.isRestating = true;
    stage.restating();
    for (let spent = 0; spent < restatingMillis; spent += 20) {
      feed.republish();
      feed.flush();
      await new Promise((resolve) => clock.after(20, resolve));
    }
    say('TAKEOVER');
    stage.restated();
    replica.isRestating = false;
  }
  let hear;
  const port = {
    listen: (listener) => (hear = listener),
    send([, question, name]) {
      if (name === 'catchUp') clock.after(0, () => hear(['answer', question, undefined]));
      if (name === 'restate') clock.after(0, restate);
    },
  };
  const log = kafka.connect(clock, () => replica.isCutOff);
  const onCommitted = () => (replica.committedMeanwhile += Number(replica.isRestating));
  const openKafka = async ({ decoder, onStandby }) =>
    (replica.sink = await kafka.openSink({ decoder, onStandby, onCommitted }, undefined, { log }));
  const stage = new PublishStage(port as never, { clock, openKafka } as never);
  const state = { canLead: true, isBusy: false, channels: [{ id: CHANNEL, state: 'LIVE' }] };
  const pulse = () => (replica.isRestating || void stage.pulse(state as never), clock.after(200, pulse));
  pulse();
  await stage.open({ live: true, kafka: { brokers: [] } } as never);
  feed.republish();
  say('HEARTBEAT');
  await clock.advance(300);
  const receive = () => {
    replica.waitingPackets++;
    if (replica.isRestating) return;
    feed.run(replica.waitingPackets).flush();
    replica.waitingPackets = 0;
  };
  return Object.assign(replica, { receive });
}

test('a long restatement reaches Kafka as it is made, and does not cost the lead', async () => {
  const clock = new SimulatedClock();
  const kafka = new ModelKafka(clock);
  const replicas = [await join(kafka, clock, 20), await join(kafka, clock, 5000)];
  for (let tenth = 0; tenth < 150; tenth++) {
    replicas[0].isCutOff = tenth >= 10 && tenth < 27;
    for (const replica of replicas) replica.receive();
    await clock.advance(100);
  }
  expect(replicas.map(({ sink }) => sink.stats().claims)).toEqual([1, 1]);
  expect(replicas[1].committedMeanwhile).toBeGreaterThan(100);
});
