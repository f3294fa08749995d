import { Envelope, type EventBatch, EventLog, WRITERS } from '@tickbridge/events';
import { Histogram } from './histogram';
import { Latencies } from './latencies';

const SECONDS = 1_800_000_000;

/** Events received so many microseconds into the second. */
function batchOf(micros: number[], packets = 1) {
  let batch!: EventBatch;
  const log = new EventLog((closed) => (batch = closed));
  const envelope = new Envelope();
  envelope.eventTime.setTime(SECONDS, 0);
  for (const each of micros) {
    envelope.receiveTime.setTime(SECONDS, each * 1000);
    log.append(WRITERS.feed, envelope, { action: 'HEARTBEAT', state: 'LIVE' });
  }
  if (packets > 0) log.cover(7, 1, 0, 1);
  log.flush();
  return batch;
}

it('counts a value on a bound in that bucket, and keeps negative ones out of the sum', () => {
  const histogram = new Histogram([0, 1, 2]);
  for (const value of [-5, 0, 0.5, 1, 2]) histogram.observe(value);
  histogram.observe(3, 10);
  expect([histogram.cumulative(), histogram.sum]).toEqual([[2, 4, 5, 15], 33.5]);
});

it("counts each event of a packet's batch with the first one's age, to well under a millisecond", () => {
  const latencies = new Latencies([], { now: () => ({ seconds: SECONDS, nanos: 900_000 }) });
  for (const batch of [batchOf([750, 800, 850]), batchOf([]), batchOf([0], 0)]) latencies.reached('commit', batch);
  const { commit } = latencies.stages;
  const counts = commit.cumulative();
  expect([counts.at(-1), commit.bounds[counts.indexOf(3)]]).toEqual([3, 0.000_16]);
  expect(commit.sum).toBeCloseTo(3 * 0.000_15, 5);
});
