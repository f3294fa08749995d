import { createSocket } from 'node:dgram';
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { LOOPBACK } from '../../deploy/local-stack';
import { CHANNEL, SNAPSHOT_CHANNEL, TinyFeed } from '../source/feed';
import { eventsIn } from '../source/topics';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { CHART, ciValues, EVERY_VALUES_FILE, helm, Release, SITE } from './chart';
import { ControlPlane } from './control-plane';
import { StandInKubelet } from './stand-in-kubelet';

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

async function deploy(namespace: string, args: string[], values = {}) {
  const { code, stderr } = await helm([...args, '--namespace', namespace], { values, kubeconfig: cluster.kubeconfig });
  if (code !== 0) throw new Error(stderr);
  return stderr;
}

const upgrade = (namespace: string, file: string, values = {}) =>
  deploy(namespace, ['upgrade', '--install', 'md', CHART, '--values', file], values);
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
  const NODES = { 'node-a': '127.0.0.2', 'node-b': '127.0.0.3' };
  const POD = 'md-tickbridge-ingest-cash';
  const prefix = uniquePrefix();
  const sender = createSocket('udp4');
  const feed = new TinyFeed(() => BigInt(Date.now()) * 1_000_000n);
  const timers: NodeJS.Timeout[] = [];
  let kubelet: StandInKubelet;
  let ports: { http: number; line: number; snapshot: number };
  let traded = 0n;

  const send = (port: number, packet: Buffer) =>
    Object.values(NODES).forEach((node) => sender.send(packet, port, node));
  const ingestRuns = () => [...kubelet.runs.values()].filter(({ pod }) => pod.metadata.name.startsWith(POD));
  async function rolledOut() {
    const before = ingestRuns().filter(({ process }) => process.exitCode);
    const crashed = () => ingestRuns().find((run) => run.process.exitCode && !before.includes(run));
    const done = async () => {
      const [{ metadata, status }] = await statefulSets('live');
      const current = status.observedGeneration === metadata.generation && status.updatedReplicas === 2;
      return current && status.readyReplicas === 2;
    };
    await until(async () => crashed() ?? done(), 'the rollout', 180_000);
    expect(crashed()?.process.output.stderr).toBeUndefined();
  }

  function configure(config: object) {
    const lines = (port: number) => [`\${NODE_IP}:${port}`];
    const channel = {
      id: CHANNEL,
      lines: lines(ports.line),
      snapshot: { id: SNAPSHOT_CHANNEL, lines: lines(ports.snapshot) },
    };
    return upgrade('live', ciValues('least'), {
      prefix,
      kafka: { brokers: [servers().kafka], partitions: 1 },
      registry: { url: servers().registry },
      redis: { url: servers().redis },
      gateway: { enabled: false },
      ingest: {
        spool: { type: 'emptyDir' },
        record: { type: 'emptyDir' },
        minReadySeconds: 1,
        nodeSelector: { feed: 'yes' },
        config,
      },
      groups: { cash: { port: ports.http, channels: [channel] } },
    });
  }

  async function expectEveryTradeOnce() {
    const last = traded;
    const prices = await until(async () => {
      const published = (await eventsIn(prefix, 'trades')).map(({ price }) => price as bigint);
      return published.includes(last) && published;
    }, `trade ${last}`);
    expect(prices).toEqual(prices.map((_, at) => BigInt(at + 1)));
  }

  beforeAll(async () => {
    ports = { http: await freePort(), line: await freePort(), snapshot: await freePort() };
    await new Promise<void>((bound) => sender.bind(0, LOOPBACK, bound));
    await makeNamespace('live');
    // The releases above would otherwise compete for the nodes.
    for (const file of EVERY_VALUES_FILE) {
      await cluster.call('DELETE', `/apis/apps/v1/namespaces/${namespaceOf(file)}/statefulsets`);
      await cluster.call('DELETE', `/api/v1/namespaces/${namespaceOf(file)}/pods`);
    }
    await (kubelet = new StandInKubelet(cluster, 'live', NODES, scratch)).start({ feed: 'yes' });
  });

  afterAll(async () => {
    timers.forEach(clearInterval);
    sender.close();
    await kubelet.stop();
  });

  it('starts a replica on each node, and passes helm test', async () => {
    await configure({});
    await rolledOut();
    expect(
      ingestRuns()
        .map(({ pod }) => pod.spec.nodeName)
        .sort(),
    ).toEqual(Object.keys(NODES));
    expect(ingestRuns().map(({ pod }) => pod.status.qosClass)).toEqual(['Guaranteed', 'Guaranteed']);
    expect(ingestRuns().map(({ pod }) => pod.metadata.labels['apps.kubernetes.io/pod-index'])).toEqual(['0', '1']);
    await deploy('live', ['test', 'md']);
    const test = [...kubelet.runs.values()].find(({ pod }) => pod.metadata.name.endsWith('test-ready'));
    expect(test?.process.output.stdout.match(/readyz is ready/g)).toHaveLength(2);
    const doctor = [...kubelet.runs.values()].find(({ pod }) => pod.metadata.name.includes('doctor'));
    expect(doctor?.process.output.stdout).toMatch(/^ok +http +An ingest runs on port \d+, ready/m);
  });

  it('lets a drain evict one replica, and no more', async () => {
    const evict = (name: string) =>
      cluster.call('POST', `/api/v1/namespaces/live/pods/${name}/eviction?dryRun=All`, {
        ...{ apiVersion: 'policy/v1', kind: 'Eviction', metadata: { name } },
      });
    await until(() => evict(`${POD}-0`), 'an eviction to be allowed');
    const { status } = await cluster.call('GET', `/apis/policy/v1/namespaces/live/poddisruptionbudgets/${POD}`);
    expect(status).toMatchObject({ expectedPods: 2, disruptionsAllowed: 1 });
  });

  it('is upgraded with no trade lost or doubled', async () => {
    for (const packet of [feed.startOfDay(), feed.clear(), feed.bid(99n, 5n)]) send(ports.line, packet);
    timers.push(setInterval(() => send(ports.line, feed.trade(++traded)), 10));
    timers.push(setInterval(() => send(ports.snapshot, feed.snapshot(99n, 5n)), 300));
    await configure({ gapWait: '100ms' });
    await rolledOut();
    expect(ingestRuns().map(({ process }) => process.exitCode)).toEqual([0, 0, null, null]);
    await until(
      () =>
        ingestRuns()
          .slice(2)
          .every(({ sandbox }) =>
            readdirSync(sandbox.path('/var/lib/tickbridge/record')).some((name) => name.endsWith('.pcap')),
          ),
      'a recording on each volume',
    );
    await expectEveryTradeOnce();
  });

  it('goes on publishing through an upgrade with a mistake, which helm test reports', async () => {
    await configure({ gapWiat: '50ms' });
    const failed = await until(() => ingestRuns().find(({ process }) => process.exitCode === 2), 'a pod to fail');
    expect((await failed.process.result).stderr).toMatch(/config.yaml:\d+: gapWiat: unknown key; did you mean gapWait/);
    await expect(deploy('live', ['test', 'md'])).rejects.toThrow(/doctor-cash failed/);
    const readiness = ['test', 'md', '--filter', 'name=md-tickbridge-test-ready'];
    await expect(deploy('live', readiness)).rejects.toThrow(/test-ready failed/);
    await expectEveryTradeOnce();

    // The way out that docs/deployment.md gives.
    await deploy('live', ['rollback', 'md']);
    await cluster.call('DELETE', `/api/v1/namespaces/live/pods/${failed.pod.metadata.name}`);
    await rolledOut();
    await expectEveryTradeOnce();
  });
});
