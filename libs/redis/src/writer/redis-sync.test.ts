import { setImmediate } from 'node:timers/promises';
import { Envelope, type EventBatch, EventLog, WRITERS } from '@tickbridge/events';
import { Keys } from './keys';
import { CHUNK_VALUES } from './chunks';
import { SYSTEM_CLOCK } from './clock';
import { CHUNKS_IN_FLIGHT, RedisSync } from './redis-sync';

/** A writer with so many chunks to write, on a store that answers each only when it is told to. */
function owing(chunks: number) {
  const calls: { resolve(answers: unknown[]): void; reject(error: Error): void }[] = [];
  const store = {
    beginPass: async () => undefined,
    info: async () => [],
    get: async () => null,
    claim: async (channel: number) => ({ channel, refused: false, heldTerm: 0 }),
    write: (writes: { action: string }[]) =>
      writes.at(-1)?.action === 'restore' ? new Promise((resolve, reject) => calls.push({ resolve, reject })) : [],
  };
  const sync = new RedisSync(store as never, new Keys('t'), {
    clock: SYSTEM_CLOCK,
    live: true,
    publishes: () => true,
    onRefused: jest.fn(),
    onForeignBooks: jest.fn(),
  });
  const fold = (batch: EventBatch) =>
    sync.fold(batch, { partitions: new Int32Array(batch.count), offsets: new Float64Array(batch.count) }, 1);
  const [log, envelope] = [new EventLog(fold), new Envelope()];
  for (let number = 0; number < chunks * CHUNK_VALUES; number++) {
    envelope.instrumentId = `optiq:${number}`;
    log.append(WRITERS.bbo, envelope, {});
  }
  log.flush();
  return { sync, calls };
}

async function turns() {
  for (let turn = 0; turn < 50; turn++) await setImmediate();
}

test('a round keeps a limited number of chunks in flight', async () => {
  const { sync, calls } = owing(20);
  void sync.round(false);
  await turns();
  expect(calls).toHaveLength(CHUNKS_IN_FLIGHT);
  calls[0].resolve([]);
  await turns();
  expect(calls).toHaveLength(CHUNKS_IN_FLIGHT + 1);
});

test('a round that fails ends only when all its chunks are answered, so that none is taken for the next pass', async () => {
  const { sync, calls } = owing(2);
  const failed = jest.fn();
  void sync.round(false).catch(failed);
  await turns();
  calls[0].reject(new Error('CLUSTERDOWN'));
  await turns();
  expect(failed).not.toHaveBeenCalled();
  calls[1].resolve([]);
  await turns();
  expect(failed).toHaveBeenCalledWith(new Error('CLUSTERDOWN'));
});
