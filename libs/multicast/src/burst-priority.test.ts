import { BURST_DATAGRAMS, BurstPriority } from './burst-priority';

function ticks(set: (priority: number) => void, counts: number[]) {
  const burst = new BurstPriority({ get: () => 3, set });
  for (const count of counts) {
    for (let datagram = 0; datagram < count; datagram++) burst.heard();
    burst.tick();
  }
}

test('the priority is raised once for a burst, and put back after it', () => {
  const set = jest.fn();
  ticks(set, [BURST_DATAGRAMS - 1, BURST_DATAGRAMS - 1]);
  expect(set).not.toHaveBeenCalled();
  ticks(set, [BURST_DATAGRAMS, 5 * BURST_DATAGRAMS, 1, 0]);
  expect(set.mock.calls).toEqual([[-14], [3]]);
});

test('a process that may not raise it carries on, and does not ask again', () => {
  const set = jest.fn(() => {
    throw new Error('EACCES');
  });
  ticks(set, [BURST_DATAGRAMS, 0, BURST_DATAGRAMS, 0]);
  expect(set).toHaveBeenCalledTimes(1);
});
