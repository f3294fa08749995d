import { ControlPlane } from '../helm/control-plane';
import { LiveGroup, ROLLOUT, SET } from '../helm/live-group';
import { scratchDirectories } from '../support/scratch';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
const cluster = new ControlPlane(scratch());
const group = new LiveGroup(cluster, scratch);
const deletePod = (ordinal: number) => cluster.call('DELETE', `/api/v1/namespaces/live/pods/${SET}-${ordinal}`);

beforeAll(async () => (await cluster.start(), group.start()));
afterAll(async () => (await group.stop(), cluster.stop()));

it('while replica 0 is Pending, an upgrade leaves replica 1 running, and a lost replica 1 comes back', async () => {
  await group.configure({ gapWait: '100ms' }, { flags: ['--wait'] });
  group.trade();
  group.kubelet.stalled.add(`${SET}-0`);
  const [first, publisher] = [0, 1].map((ordinal) => group.runs(`${SET}-${ordinal}`).at(-1));
  await deletePod(0);
  await first.process.result;

  const earlier = group.runs(ROLLOUT).length;
  await group.configure({ gapWait: '150ms' });
  const said = () => group.runs(ROLLOUT)[earlier]?.process.output.stdout;
  await group.until(() => said()?.includes(`waiting for ${SET}-0 to be ready`), 'the rollout to hold back');
  await group.expectEveryTradeOnce();
  expect([publisher.stopAsked, publisher.process.exitCode]).toEqual([undefined, null]);

  await deletePod(1);
  await group.until(() => group.runs(`${SET}-1`).at(-1) !== publisher, 'replica 1 to be made again');
  await group.until(() => group.runs(`${SET}-1`).at(-1).reported === 'Running true', 'it to be ready');
  expect(group.runs(`${SET}-0`).at(-1)).toBe(first);
  group.kubelet.stalled.clear();
  await group.rolledOut();
});
