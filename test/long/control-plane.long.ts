import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { scratchDirectories } from '../support/scratch';
import { until } from '../support/wait';
import { CHART, ciValues, EVERY_VALUES_FILE, Release, SITE } from '../helm/chart';
import { ControlPlane } from '../helm/control-plane';
import { LiveGroup, NODES, SET } from '../helm/live-group';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
let cluster: ControlPlane;

beforeAll(async () => {
  await (cluster = new ControlPlane(scratch())).start();
  // The Prometheus operator's kinds, without its schemas.
  for (const kind of ['PodMonitor', 'PrometheusRule']) {
    const [group, plural] = ['monitoring.coreos.com', `${kind.toLowerCase()}s`];
    const schema = { openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true } };
    const versions = [{ name: 'v1', served: true, storage: true, schema }];
    await cluster.call('POST', '/apis/apiextensions.k8s.io/v1/customresourcedefinitions', {
      metadata: { name: `${plural}.${group}` },
      spec: { group, scope: 'Namespaced', names: { kind, plural }, versions },
    });
  }
});
afterAll(() => cluster.stop());

const upgrade = (namespace: string, file: string, values = {}) =>
  cluster.helm(namespace, ['upgrade', '--install', 'md', CHART, '--values', file], values);
const statefulSets = async (namespace: string) =>
  (await cluster.call('GET', `/apis/apps/v1/namespaces/${namespace}/statefulsets`)).items;
const makeNamespace = (name: string, labels = {}) =>
  cluster.call('POST', '/api/v1/namespaces', { metadata: { name, labels } });
const namespaceOf = (file: string) => basename(file, '.yaml');

describe('an API server', () => {
  const warnings = new Map<string, string>();

  it.each(EVERY_VALUES_FILE.map((file) => [namespaceOf(file), file]))('installs %s', async (namespace, file) => {
    await makeNamespace(namespace, { 'pod-security.kubernetes.io/warn': 'restricted' });
    warnings.set(namespace, await upgrade(namespace, file));
    expect(warnings.get(namespace)).not.toContain('unknown field');
    const release = await Release.render(file);
    expect(await statefulSets(namespace)).toHaveLength(release.all('StatefulSet').length);
    await until(() => cluster.call('GET', `/api/v1/namespaces/${namespace}/serviceaccounts/default`), 'the account');
    // An install leaves the pods of `helm test` out.
    for (const pod of release.all('Pod')) {
      const path = `/api/v1/namespaces/${namespace}/pods?dryRun=All&fieldValidation=Strict`;
      await cluster.call('POST', path, { ...pod, metadata: { ...pod.metadata, namespace } });
    }
  });

  it("finds nothing against the restricted Pod Security Standard but the host's network, and the capture", () => {
    const objections = (namespace: string) =>
      [...(warnings.get(namespace) ?? '').matchAll(/would violate PodSecurity.*?: (.*)/g)].map(([, list]) =>
        list.match(/(?<=^|\), )[\w =!]+(?= \()/g),
      );
    expect(objections('least-values')).toEqual([['host namespaces', 'hostPort']]);
    expect(objections('order-tap-values')).toEqual([['host namespaces', 'hostPort', 'unrestricted capabilities']]);
  });

  it('upgrades the site, and rolls only the group whose config changed', async () => {
    const values = { groups: { warrants: { config: { gapWait: '50ms' } } } };
    await upgrade('site', SITE, values);
    const changed = (await statefulSets('site')).filter(({ metadata }) => metadata.generation > 1);
    expect(changed.map(({ metadata }) => metadata.name)).toEqual(['md-tickbridge-ingest-warrants']);

    // Labels are what a careless chart lets into the fields that can never change.
    await upgrade('site', SITE, { ...values, commonLabels: { release: 'next' }, image: { tag: 'next' } });
    const images = (await statefulSets('site')).map(({ spec }) => spec.template.spec.containers[0].image);
    expect(new Set(images)).toEqual(new Set(['registry.example.com/tickbridge:next']));
  });

  it('adds a claim for the recording in the way that the guide gives', async () => {
    const recording = () =>
      upgrade('least-values', ciValues('least'), { ingest: { record: { type: 'persistentVolumeClaim' } } });
    await expect(recording()).rejects.toThrow(/updates to statefulset spec/);
    await cluster.call('DELETE', '/apis/apps/v1/namespaces/least-values/statefulsets');
    await recording();
    const [{ spec }] = await statefulSets('least-values');
    expect(spec.volumeClaimTemplates.map(({ metadata }) => metadata.name)).toEqual(['record', 'spool']);
  });
});

describe('a group on a live feed, under the real scheduler and StatefulSet controller', () => {
  let group: LiveGroup;

  beforeAll(async () => {
    // The releases above would otherwise compete for the nodes.
    for (const namespace of EVERY_VALUES_FILE.map(namespaceOf)) {
      for (const kind of ['statefulsets', 'deployments', 'replicasets'])
        await cluster.call('DELETE', `/apis/apps/v1/namespaces/${namespace}/${kind}`);
      await cluster.call('DELETE', `/api/v1/namespaces/${namespace}/pods`);
    }
    await (group = new LiveGroup(cluster, scratch)).start();
  });
  afterAll(() => group.stop());

  it('starts a replica on each node, and passes helm test', async () => {
    await group.configure({}, { flags: ['--wait'] });
    expect(
      group
        .runs()
        .map(({ pod }) => pod.spec.nodeName)
        .sort(),
    ).toEqual(Object.keys(NODES));
    expect(group.runs().map(({ pod }) => pod.status.qosClass)).toEqual(['Guaranteed', 'Guaranteed']);
    expect(group.runs().map(({ pod }) => pod.metadata.labels['apps.kubernetes.io/pod-index'])).toEqual(['0', '1']);
    await cluster.helm('live', ['test', 'md']);
    const test = [...group.kubelet.runs.values()].find(({ pod }) => pod.metadata.name.endsWith('test-ready'));
    expect(test?.process.output.stdout.match(/readyz is ready/g)).toHaveLength(2);
    const doctor = [...group.kubelet.runs.values()].find(({ pod }) => pod.metadata.name.includes('doctor'));
    expect(doctor?.process.output.stdout).toMatch(/^ok +http +An ingest runs on port \d+, ready/m);
  });

  it('lets a drain evict one replica, and no more', async () => {
    const evict = (name: string) =>
      cluster.call('POST', `/api/v1/namespaces/live/pods/${name}/eviction?dryRun=All`, {
        ...{ apiVersion: 'policy/v1', kind: 'Eviction', metadata: { name } },
      });
    await until(() => evict(`${SET}-0`), 'an eviction to be allowed');
    const { status } = await cluster.call('GET', `/apis/policy/v1/namespaces/live/poddisruptionbudgets/${SET}`);
    expect(status).toMatchObject({ expectedPods: 2, disruptionsAllowed: 1 });
  });

  it('is upgraded with no trade lost or doubled', async () => {
    group.trade();
    await group.configure({ gapWait: '100ms' });
    await group.rolledOut();
    expect(group.runs().map(({ process }) => process.exitCode)).toEqual([0, 0, null, null]);
    await until(
      () =>
        group
          .runs()
          .slice(2)
          .every(({ sandbox }) =>
            readdirSync(sandbox.path('/var/lib/tickbridge/record')).some((name) => name.endsWith('.pcap')),
          ),
      'a recording on each volume',
    );
    await group.expectEveryTradeOnce();
  });

  it('goes on publishing through an upgrade with a mistake, which helm test reports', async () => {
    await group.configure({ gapWiat: '50ms' });
    const failed = await group.until(() => group.runs().find(({ process }) => process.exitCode === 2), 'a pod to fail');
    expect((await failed.process.result).stderr).toMatch(/config.yaml:\d+: gapWiat: unknown key; did you mean gapWait/);
    await expect(cluster.helm('live', ['test', 'md'])).rejects.toThrow(/doctor-cash failed/);
    const readiness = ['test', 'md', '--filter', 'name=md-tickbridge-test-ready'];
    await expect(cluster.helm('live', readiness)).rejects.toThrow(/test-ready failed/);
    await group.expectEveryTradeOnce();

    await cluster.helm('live', ['rollback', 'md']);
    await group.rolledOut();
    await group.expectEveryTradeOnce();
  });
});
