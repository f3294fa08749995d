import { Envelope, type EventBatch, EventLog, WRITERS } from '@tickbridge/events';
import { notesAfter } from './channel-notes';
import { PendingLosses } from './pending-losses';

test('a loss that is put ahead of a batch with no feed event is still found in it', () => {
  const batches: EventBatch[] = [];
  const [log, envelope] = [new EventLog((batch) => batches.push(batch)), new Envelope()];
  log.append(WRITERS.feed, envelope, { action: 'GAP', state: 'RECOVERING', firstPacket: 5n, lastPacket: 6n });
  log.flush();
  log.append(WRITERS.bbo, envelope, {});
  log.cover(0, 0, 0, 7);
  log.flush();
  const losses = new PendingLosses();
  const [, merged] = batches.map((batch) => losses.exchange(batch));
  expect(notesAfter([], [merged])).toMatchObject([{ state: 'RECOVERING' }]);
});
