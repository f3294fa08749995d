/** The steps of test/long/kubelets.long.ts, which runs them in namespaces of their own. Each goes on from the last. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { streamEvents } from '@tickbridge/client';
import { UdpSender } from '@tickbridge/simulator';
import type { Stack } from '../../deploy/local-stack';
import type { Manifest } from '../helm/chart';
import { GroupRig } from '../standby/group-rig';
import { unpackRelease } from '../support/release';
import { PROJECT_ROOT } from '../support/root';
import { Cluster, PATIENCE_MILLIS } from './cluster';
import { setPassword, startServers } from './servers';
import { channelsOn, NAMESPACE, Site } from './site';

const { CLUSTER_DIRECTORY: directory, CLUSTER_IMAGES: images } = process.env;
const INSTRUCTIONS_A_SECOND = 10;
const changelog = readFileSync(join(PROJECT_ROOT, 'CHANGELOG.md'), 'utf8');
const [, orphan, upgrade] = /```sh\s+(kubectl[^`]*)(helm upgrade [^`]*)```/.exec(changelog);

jest.setTimeout(900_000);
const cluster = new Cluster(directory);
const site = new Site(cluster, directory);
let stack: Stack;
let exchange: GroupRig;
let oldImage: string;
let failed = false;

function step(name: string, body: () => Promise<void>) {
  it(name, async () => {
    if (failed) throw new Error('An earlier step failed.');
    process.stderr.write(`${new Date().toISOString()} ${name}\n`);
    await body().catch(async (error) => {
      failed = true;
      process.stderr.write(await cluster.describe());
      throw error;
    });
  });
}

const nodeOf = ({ spec }: Manifest) => cluster.nodes.find(({ name }) => name === spec.nodeName);
const runOf = ({ metadata, status }: Manifest) => [metadata.uid, status.containerStatuses[0].restartCount];
const imageOf = ({ status }: Manifest) => status.containerStatuses[0].imageID;
const runs = async (component: string) => (await site.pods(component)).map(runOf);

/** Waits for a trade of after this moment to be committed. */
async function tradesFlow() {
  const now = BigInt(Date.now()) * 1_000_000n;
  const { kafka, registry } = stack.addresses;
  const settings = { kafka: { brokers: [kafka] }, registry: { url: registry }, prefix: exchange.prefix };
  const options = { from: 'beginning', signal: AbortSignal.timeout(PATIENCE_MILLIS) } as const;
  for await (const { receiveTime } of streamEvents(settings, 'trades', options)) if (receiveTime > now) return;
  throw new Error('No new trade was published.');
}

async function scaleTo(replicas: number) {
  await site.kubectl(`scale statefulset md-tickbridge-ingest-cash --replicas ${replicas}`);
  await cluster.until(async () => (await site.pods('ingest')).length === replicas, `${replicas} replicas`);
}

async function helmTest() {
  const [{ status }] = await site.pods('gateway');
  const host = await site.kubectl('get service md-tickbridge-gateway --output jsonpath={.spec.clusterIP}');
  await cluster.forward({ host, port: 80 }, { host: status.podIP, port: 8080 });
  return site.run(`helm test md -n ${NAMESPACE} --logs`);
}

step('installs the last release on two nodes', async () => {
  await cluster.start(JSON.parse(images));
  stack = await startServers(cluster);
  await setPassword(stack, 'first');
  exchange = new GroupRig(directory);
  await site.prepare(exchange.prefix, 'first');
  const release = join(directory, 'release');
  await site.run(`mkdir ${release}`).then(() => unpackRelease(release));
  await site.run(`helm install md release/helm/tickbridge -n ${NAMESPACE} --values site.yaml --wait`);
  await site.settled('WAITING');
  const sender = await UdpSender.open(channelsOn('line-a', 'line-b'));
  exchange.openMarket(INSTRUCTIONS_A_SECOND);
  exchange.simulation.listeners.onDelivery = (delivery) => sender.send(delivery);
  await site.settled();
  await tradesFlow();
});

step('upgrades it by the commands in the changelog', async () => {
  const before = await runs('ingest');
  await expect(site.run(upgrade)).rejects.toThrow(orphan.replace(/[\s\\]+/g, ' ').trim());
  await site.run(orphan);
  await tradesFlow();
  expect(await runs('ingest')).toEqual(before);

  [oldImage] = (await site.pods('ingest')).map(imageOf);
  await site.run(upgrade);
  const pods = await site.pods('ingest');
  expect(pods.map(imageOf)).not.toContain(oldImage);
  expect(pods.map(({ status }) => status.containerStatuses)).toMatchObject(
    Array(2).fill([{ ready: true, restartCount: 0 }]),
  );
  await tradesFlow();
});

step('passes helm test, with ingest as a user who can change nothing but its volumes', async () => {
  await cluster.until(async () => (await site.pods('gateway')).length === 1, 'the old gateway to go');
  expect((await helmTest()).match(/readyz is ready/g)).toHaveLength(3);
  const inside = (script: string) => site.kubectl(`exec md-tickbridge-ingest-cash-0 -- sh -c '${script}'`);
  const status = await inside('while read -r line; do echo $line; done </proc/1/status');
  const confined = ['Uid: 65532 65532 65532 65532', 'CapBnd: 0000000000000000', 'NoNewPrivs: 1', 'Seccomp: 2'];
  expect(status.split('\n')).toEqual(expect.arrayContaining(confined));
  await expect(inside('echo >/file')).rejects.toThrow('Read-only file system');
  const tail = 'tickbridge tail trades --config /etc/tickbridge/config.yaml --from-beginning --stop-at-end --json';
  expect(await inside(tail)).toContain('"tradeId"');
});

step("outlives the leader's node, which comes back untuned, and is tuned before a socket opens", async () => {
  const { leader, standby } = await site.settled();
  const node = nodeOf(leader);
  await node.losePower();
  await tradesFlow();
  await cluster.until(async () => !(await cluster.isReady(node)), 'the node to be missed');
  await expect(
    site.kubectl(`drain ${standby.spec.nodeName} --pod-selector tickbridge/group --delete-emptydir-data --timeout 3s`),
  ).rejects.toThrow('disruption budget');
  await site.run(`kubectl uncordon ${standby.spec.nodeName}`);

  await node.boot();
  const pod = async () => (await site.pods('ingest')).find(({ metadata }) => metadata.uid === leader.metadata.uid);
  const tunings = async () => (await pod()).status.initContainerStatuses[0].restartCount;
  await cluster.until(async () => (await tunings()) >= 2, 'the tuning to fail, and be tried again');
  expect(runOf(await pod())).toEqual(runOf(leader));
  await node.addLateInterface();
  const after = await site.settled();
  // On a node that is not tuned, ingest cannot join its lines, and would have had to start more than once.
  expect([after.leader, after.standby].map(runOf)).toEqual([runOf(standby), [leader.metadata.uid, 1]]);
});

step("is evicted from the leader's node by a drain", async () => {
  const { leader, standby } = await site.settled();
  const node = leader.spec.nodeName;
  await site.run(`kubectl drain ${node} --delete-emptydir-data --force --timeout 5m`);
  await tradesFlow();
  await site.run(`kubectl uncordon ${node}`);
  const after = await site.settled();
  expect(runOf(after.leader)).toEqual(runOf(standby));
  expect(after.standby.metadata.uid).not.toBe(leader.metadata.uid);
});

step('takes a new password with no restart, though the servers refuse the old one first', async () => {
  await site.kubectl('rollout status deployment/md-tickbridge-gateway');
  const before = [await runs('ingest'), await runs('gateway')];
  const { leader } = await site.settled();
  await setPassword(stack, 'second');
  await stack.kafka.restart();
  const refused = async () => (await site.kubectl(`logs ${leader.metadata.name}`)).includes('invalid credentials');
  await cluster.until(refused, 'Kafka to refuse');
  const claim = join(nodeOf(leader).disk, 'lib/spool');
  await cluster.until(() => readdirSync(claim).some((name) => name.endsWith('.facts')), 'trades on the claim');
  await site.storePassword('second');
  await tradesFlow();
  await site.settled();
  const [{ status }] = await site.pods('gateway');
  await cluster.until(async () => (await fetch(`http://${status.podIP}:8080/readyz`)).ok, 'the gateway');
  expect([await runs('ingest'), await runs('gateway')]).toEqual(before);
});

step('adds the archive, which writes to its claim, and restarts nothing for it', async () => {
  const before = [await runs('ingest'), await runs('gateway')];
  const archive = JSON.stringify({ enabled: true, storageClass: 'archive', extraArgs: ['--flush-interval', '5'] });
  await site.run(`helm upgrade md helm/tickbridge -n ${NAMESPACE} -f site.yaml --set-json 'archive=${archive}' --wait`);
  const [pod] = await site.pods('archive');
  const trades = join(nodeOf(pod).disk, 'lib/archive', `${exchange.prefix}.trades`);
  const files = () => readdirSync(trades, { recursive: true, encoding: 'utf8' });
  await cluster.until(() => files().some((name) => name.endsWith('.parquet')), 'a file of trades');
  expect([await runs('ingest'), await runs('gateway')]).toEqual(before);
});

step('fetches the standing data on its schedule, and is upgraded to read it', async () => {
  const name = 'cash_20260105.xml';
  const daily = await site.offerStandingData(name, exchange.simulation.standingDataXml());
  const upgradeTo = (values: object) =>
    site.run(`helm upgrade md helm/tickbridge -n ${NAMESPACE} -f site.yaml -f - --wait`, JSON.stringify(values));
  await upgradeTo(daily);
  const fetched = async () =>
    (await site.pods('standing-data-fetch')).some(({ status }) => status.phase === 'Succeeded');
  await cluster.until(fetched, 'the job to succeed');
  await upgradeTo({ ...daily, ingest: { standingData: ['.'] } });
  const loaded = new RegExp(`^tickbridge_standing_data_timestamp_seconds.*/${name}"`, 'm');
  for (const pod of Object.values(await site.settled())) expect(await site.metricsOf(pod)).toMatch(loaded);
  await tradesFlow();
});

step("has published each of the exchange's trades once, and its books", async () => {
  await exchange.closeMarket();
  await site.settled('CLOSED');
  await scaleTo(0);
  const published = await exchange.check();
  expect(published.on('feed').filter(({ tradesInDoubt }) => tradesInDoubt)).toEqual([]);
  process.stderr.write(`${published.on('trades').length} trades were published.\n`);
});

step('goes back to the last release as the changelog says, and is uninstalled', async () => {
  await scaleTo(2);
  await site.kubectl('wait pods --selector app.kubernetes.io/component=ingest --for condition=Ready --timeout 5m');
  await site.run(`${orphan}helm rollback md 1 -n ${NAMESPACE} --wait`);
  expect((await site.pods('ingest')).map(imageOf)).toEqual([oldImage, oldImage]);
  await site.run(`helm uninstall md -n ${NAMESPACE}`);
  await cluster.until(async () => (await site.pods('ingest')).length === 0, 'the replicas to stop');
});
