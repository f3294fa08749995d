import { join } from 'node:path';
import { ControlPlane } from '../helm/control-plane';
import { LiveGroup, ROLLOUT, SET } from '../helm/live-group';
import { releaseObstacle, unpackRelease } from '../support/release';
import { scratchDirectories } from '../support/scratch';
import { describeUnless } from '../support/skip';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
const cluster = new ControlPlane(scratch());
const group = new LiveGroup(cluster, scratch);
const exitCodes = () => group.runs().map(({ process }) => process.exitCode);
const deletePod = (ordinal: number) => cluster.call('DELETE', `/api/v1/namespaces/live/pods/${SET}-${ordinal}`);

beforeAll(async () => (await cluster.start(), group.start()));
afterAll(async () => (await group.stop(), cluster.stop()));

describeUnless(releaseObstacle(), 'a site that runs chart 0.1.0', () => {
  it('is told the upgrade step, which stops no pod and loses no trade', async () => {
    const folder = scratch();
    await unpackRelease(folder);
    await group.configure({}, { chart: join(folder, 'helm/tickbridge') });
    await group.rolledOut();
    group.trade();

    const selector = 'app.kubernetes.io/instance=md,app.kubernetes.io/component=ingest';
    const step = `kubectl --namespace live delete statefulset --cascade=orphan --selector ${selector}`;
    await expect(group.configure({})).rejects.toThrow(step);
    const sets = `/apis/apps/v1/namespaces/live/statefulsets?labelSelector=${encodeURIComponent(selector)}`;
    await cluster.call('DELETE', sets, { propagationPolicy: 'Orphan' });
    await group.until(async () => (await cluster.call('GET', sets)).items.length === 0, 'the StatefulSet to go');
    await group.expectEveryTradeOnce();
    expect(exitCodes()).toEqual([null, null]);

    await group.configure({ gapWait: '100ms' }, { flags: ['--wait'] });
    expect(exitCodes()).toEqual([0, 0, null, null]);
    await group.expectEveryTradeOnce();
  });
});

it('while replica 0 is Pending, an upgrade leaves replica 1 running, and a lost replica 1 comes back', async () => {
  await group.configure({ gapWait: '100ms' }, { flags: ['--wait'] });
  if (!hasRelease) group.trade();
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
