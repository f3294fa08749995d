import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { loadIngestConfig } from '@tickbridge/config';
import { TOPIC_NAMES } from '@tickbridge/events';
import { parse } from 'yaml';
import { blocksOf } from '../guide/manual';
import { scratchDirectories } from '../support/scratch';
import { CHART, ciValues, EVERY_VALUES_FILE, helm, type Manifest, Release, SITE } from './chart';
import { PodSandbox } from './pod-sandbox';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
const rendered = new Map<string, Release>();
const releaseOf = (file: string) => rendered.get(file) as Release;
beforeAll(async () => {
  for (const file of EVERY_VALUES_FILE) rendered.set(file, await Release.render(file));
});

function sandboxOf(release: Release, spec: Manifest) {
  const keys = { 'ca.crt': rootCertificates[0], username: 'user', password: 'word' };
  const secrets = new Proxy({}, { get: () => keys });
  const labels = { 'apps.kubernetes.io/pod-index': '1' };
  return new PodSandbox(spec, { root: scratch(), configMaps: release.all('ConfigMap'), secrets, labels });
}

/** Each group's config, as the program reads it in the second replica's pod. */
function configsOf(release: Release) {
  return release.all('StatefulSet').map(({ spec }) => {
    const pod = sandboxOf(release, spec.template.spec);
    return loadIngestConfig(pod.commandLine().at(-1) as string, pod.environment());
  });
}

it('passes helm lint', async () => {
  expect(await helm(['lint', '--strict', CHART, '--values', SITE])).toMatchObject({ code: 0 });
});

it("takes the program's topics in a publish list", () => {
  const { definitions } = JSON.parse(readFileSync(join(CHART, 'values.schema.json'), 'utf8'));
  expect(new Set(definitions.channel.properties.publish.items.enum)).toEqual(new Set(TOPIC_NAMES));
});

it('gives the program a config from the values in the deployment guide, and those for the daily files', async () => {
  const site = join(scratch(), 'site.yaml');
  writeFileSync(site, blocksOf('deployment.md', 'yaml')[0]);
  const [config] = configsOf(await Release.render(site));
  expect(config).toMatchObject({ group: 'cash', kafka: { sasl: { password: 'word' } }, redis: { password: 'word' } });
  const [withFiles] = configsOf(await Release.render(site, parse(blocksOf('standing-data.md', 'yaml')[0])));
  expect(withFiles).toMatchObject({
    channels: config.channels,
    standingData: [expect.stringMatching(/standing-data/)],
  });
});

it("makes an OAuth client of the Secret's user and password", async () => {
  const oauth = { mechanism: 'oauthbearer', tokenUrl: 'https://login.example.com/token', extensions: { pool: 'a' } };
  const auth = { ...oauth, secret: 'kafka-ingest', username: 'feed' };
  const [{ kafka }] = configsOf(await Release.render(ciValues('least'), { kafka: { auth } }));
  expect({ ...kafka.sasl }).toEqual({ ...oauth, clientId: 'feed', clientSecret: 'word' });
});

describe('examples/site.yaml', () => {
  it('gives the program a hundred channels, each line on the interface of its group', () => {
    const configs = configsOf(releaseOf(SITE));
    expect(configs.flatMap(({ channels }) => channels)).toHaveLength(100);
    expect(new Set(configs.map(({ http }) => http?.port)).size).toBe(6);
    for (const { group, channels } of configs) {
      const pair = group.endsWith('derivatives') ? ['eth3', 'eth4'] : ['eth1', 'eth2'];
      for (const lines of channels.flatMap((channel) => [channel.lines, channel.snapshot?.lines ?? []])) {
        expect(lines.map((line) => line.interface)).toEqual(pair);
        expect(lines.filter((line) => !line.group.startsWith('239.255.'))).toEqual([]);
      }
    }
  });

  it("keeps the spool and the recording within their volumes, and the handover within the pod's time", () => {
    const config = configsOf(releaseOf(SITE)).find(({ group }) => group === 'equities');
    const { spec } = releaseOf(SITE).one('StatefulSet', '-equities');
    const claims = spec.volumeClaimTemplates.map((claim) => [
      claim.metadata.name,
      claim.spec.resources.requests.storage,
    ]);
    expect(Object.fromEntries(claims)).toEqual({ spool: '50Gi', record: '200Gi' });
    expect(config?.record).toMatchObject({
      maxBytes: 180 * 2 ** 30,
      directory: expect.stringMatching(/tickbridge-\w+\/var\/lib\/.*\/record$/),
    });
    expect(config?.spool?.maxBytes).toBe(45 * 2 ** 30);
    expect(config?.standingData).toEqual([expect.stringMatching(/tickbridge-\w+\/var\/lib\/.*\/equities.xml$/)]);
    expect(config?.shutdownTimeout).toBeLessThan(spec.template.spec.terminationGracePeriodSeconds * 1000);
  });

  it("gives every group the site's calendar, with its own hours", () => {
    const schedules = Object.fromEntries(configsOf(releaseOf(SITE)).map(({ group, schedule }) => [group, schedule]));
    const holidays = ['01-01', '05-01', '12-25', '2027-03-26', '2027-03-29'];
    expect(schedules).toMatchObject({
      equities: { timeZone: 'Europe/Paris', hours: { close: 18 * 60 }, holidays },
      'index-derivatives': { hours: { close: 22 * 60 }, holidays, halfDays: { dates: ['12-24', '12-31'] } },
    });
  });

  it("tunes a group's nodes before ingest starts, with a dot in a VLAN's name, and without other groups' interfaces", async () => {
    const release = await Release.render(SITE, { nodeTuning: { sysctls: { 'net.ipv4.conf.eth1/7.rp_filter': 0 } } });
    const spec = release.podSpec('StatefulSet', '-equities');
    const pod = sandboxOf(release, spec);
    const tune = () => pod.start(spec.initContainers[0].name).result;
    const make = (folder: string) => mkdirSync(pod.path(`/proc/sys/net/${folder}`), { recursive: true });
    ['core', 'ipv4/conf/eth1', 'ipv4/conf/eth1.7'].forEach(make);
    const refused = await tune();
    expect([refused.code === 0, refused.stderr]).toEqual([false, expect.stringContaining('conf/eth2/rp_filter')]);
    make('ipv4/conf/eth2');
    expect(await tune()).toMatchObject({ code: 0 });
    const written = (name: string) => readFileSync(pod.path(`/proc/sys/net/${name}`), 'utf8');
    expect([written('core/rmem_max'), written('ipv4/conf/eth1.7/rp_filter')]).toEqual(['67108864\n', '0\n']);
  });

  it('ships the alert rules and the dashboard unchanged', () => {
    const file = (name: string) => parse(readFileSync(join(CHART, 'files', name), 'utf8'));
    expect(releaseOf(SITE).one('PrometheusRule', 'alerts').spec).toEqual(file('alerts.yaml'));
    const { data } = releaseOf(SITE).one('ConfigMap', 'dashboard');
    expect(JSON.parse(data['tickbridge.json'])).toEqual(file('dashboard.json'));
  });

  it('has selectors that find the pods that they are for', () => {
    const release = releaseOf(SITE);
    const found = (selector: object) =>
      release
        .all('StatefulSet', 'Deployment', 'Pod')
        .filter(({ spec, metadata }) => {
          const { labels } = spec.template?.metadata ?? metadata;
          return Object.entries(selector).every(([key, value]) => labels[key] === value);
        })
        .map(({ metadata }) => metadata.name);
    for (const { metadata, spec } of release.all('Service', 'PodDisruptionBudget')) {
      expect(found(spec.selector.matchLabels ?? spec.selector)).toEqual([metadata.name]);
    }
    expect(found(release.one('PodMonitor', 'ingest').spec.selector.matchLabels)).toHaveLength(6);
  });
});

it('lets a group override what it inherits, even with false and zero', () => {
  const release = releaseOf(ciValues('overrides'));
  expect(configsOf(release)).toMatchObject([
    { logLevel: 'debug', receiveBuffer: 2 ** 25, auditInterval: 'off', kafka: { createTopics: false, ssl: {} } },
    { logLevel: 'warn', channels: [{ publish: ['trades', 'bbo'] }, { publish: [] }] },
    {
      utp: { sourceId: ['FIRM2'], retransmission: [{ port: 5000 }] },
      channels: [{ protocol: 'utp', lines: [{ interface: 'eth1' }] }],
    },
  ]);
  expect(release.all('PodDisruptionBudget').map(({ metadata }) => metadata.name)).toEqual(['feed-ingest-utp']);
  expect(release.all('StatefulSet').map(({ spec }) => spec.minReadySeconds)).toEqual([0, 10, 10]);
  const { podAntiAffinity } = release.podSpec('StatefulSet', 'derivatives').affinity;
  expect(podAntiAffinity.requiredDuringSchedulingIgnoredDuringExecution.map(({ topologyKey }) => topologyKey)).toEqual([
    'topology.kubernetes.io/zone',
    'kubernetes.io/hostname',
  ]);
});

it('locks every container down, but for NET_RAW in the capture and the privilege of node tuning', () => {
  const LOCKED = { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: ['ALL'] } };
  const EXCEPTIONS = {
    capture: { capabilities: { drop: ['ALL'], add: ['NET_RAW'] } },
    sysctl: { privileged: true, allowPrivilegeEscalation: true, runAsUser: 0, runAsNonRoot: false },
  };
  for (const spec of [...rendered.values()].flatMap((release) => release.podSpecs())) {
    expect(spec).toMatchObject({ automountServiceAccountToken: false, securityContext: { runAsNonRoot: true } });
    if (spec.hostNetwork) expect(spec.dnsPolicy).toBe('ClusterFirstWithHostNet');
    for (const { name, securityContext } of [...(spec.initContainers ?? []), ...spec.containers]) {
      expect(securityContext).toEqual({ ...LOCKED, ...EXCEPTIONS[name] });
    }
  }
});

it("keeps the order tap's credentials from the gateway and the capture, and the public ones from the tap", () => {
  const release = releaseOf(ciValues('order-tap'));
  const secretsOf = (name: string) =>
    release
      .podSpec('Deployment', name)
      .volumes.flatMap(({ projected }) => projected?.sources.map(({ secret }) => secret.name) ?? []);
  expect(secretsOf('order-tap')).toEqual(['site-ca', 'private-client', 'kafka-private', 'registry-private']);
  expect(secretsOf('gateway').filter((name) => name.includes('private'))).toEqual([]);
  const capture = release.podSpec('Deployment', 'order-tap').containers.find(({ name }) => name === 'capture');
  expect(capture.volumeMounts.map(({ name }) => name)).toEqual(['pipe']);
  const config = release.one('ConfigMap', 'order-tap').data['config.yaml'];
  expect(config).not.toContain('public');
  expect(parse(config).spool).toEqual({ directory: '/var/lib/tickbridge/spool', maxBytes: '1843MiB' });
  expect(release.one('PersistentVolumeClaim', 'order-tap').spec.resources.requests.storage).toBe('2Gi');
});

it("runs the site's fetch command in the volume that ingest reads, and may write there", async () => {
  const release = releaseOf(ciValues('fetch'));
  const { spec } = release.one('CronJob', 'standing-data-fetch').spec.jobTemplate.spec.template;
  expect(spec.volumes[0]).toEqual({ name: 'standing-data', persistentVolumeClaim: { claimName: 'standing-data' } });
  expect(spec.containers[0]).toMatchObject({ image: 'registry.example.com/fetch:1' });
  const pod = sandboxOf(release, spec);
  expect(await pod.start('fetch').result).toMatchObject({ code: 0 });
  expect(readFileSync(pod.path('/var/lib/tickbridge/standing-data/cash_20260105.xml'), 'utf8')).toBe('<File/>\n');
  expect(configsOf(release)[0].standingData).toEqual([expect.stringMatching(/lib\/tickbridge\/standing-data$/)]);
  expect(releaseOf(ciValues('least')).all('CronJob')).toEqual([]);
});

it('lets two groups list a channel that is being moved, and tells the program', async () => {
  const channels = [{ id: 10089, lines: ['239.255.1.1:10089'], movedFrom: 'cash' }];
  for (const name of ['before', 'later']) {
    const release = await Release.render(ciValues('least'), { groups: { [name]: { port: 9401, channels } } });
    expect(configsOf(release).find(({ group }) => group === name)?.channels).toMatchObject([{ movedFrom: 'cash' }]);
  }
});

describe('a mistake in the values', () => {
  const channel = { id: 1, lines: ['239.255.9.1:1'] };
  const cash = (settings: object) => ({ groups: { cash: settings } });
  const other = (settings: object) => ({ groups: { other: { port: 9401, channels: [channel], ...settings } } });
  const tap = (settings: object) => ({ enabled: true, capture: { interface: 'eth5' }, ...settings });
  const fetching = { enabled: true, command: ['fetch'], image: { repository: 'fetch', tag: '1' } };
  const unicast = (id: number, port: number) => ({ port, channels: [{ id, lines: ['127.0.0.1:5'] }] });

  it.each([
    [{ kafak: {} }, /kafak/],
    [{ prefix: 'md.' }, /prefix/],
    [{ kafka: { brokers: [] } }, /kafka.brokers is empty/],
    [{ kafka: { brokers: ['kafka'] } }, /kafka.brokers.0/],
    [{ kafka: { auth: { password: 'x' } } }, /kafka.auth.*password/],
    [{ redis: { url: 'redis://:x@redis' } }, /redis.url/],
    [{ redis: { tls: { caSecret: 'ca' } } }, /redis.url must start with rediss/],
    [{ redis: { url: '' } }, /the gateway needs Redis/],
    [{ gateway: { ingress: { enabled: true } } }, /gateway.ingress.host is empty/],
    [{ ingest: { interfaces: [] } }, /channel 10089 has no interface/],
    [{ ingest: { interfaces: ['eth1'] } }, /channel 10089 has no interface for 239.255.2.1:10089/],
    [{ ingest: { resources: { memory: '2G' } } }, /ingest.resources.memory/],
    [{ ingest: { config: { prefix: 'x' } } }, /ingest.config.prefix/],
    [{ ingest: { config: { record: {} } } }, /ingest.config.record/],
    [{ ingest: { schedule: { holidays: ['25-12'] } } }, /ingest.schedule.holidays.0/],
    [cash({ schedule: { hours: '07:00-18:00' } }), /groups.cash: its schedule needs both timeZone/],
    [cash({ replcias: 2 }), /groups.cash.*replcias/],
    [cash({ standingData: ['cash.xml'] }), /standingDataVolume must say/],
    [{ standingDataFetch: { enabled: true } }, /standingDataFetch needs standingDataVolume/],
    [{ standingDataFetch: { enabled: true }, standingDataVolume: { nfs: {} } }, /needs your own command/],
    [{ standingDataFetch: fetching, standingDataVolume: { nfs: {} } }, /no group would load what/],
    [cash({ channels: [{ ...channel, snapshots: {} }] }), /channels.0.*snapshots/],
    [cash({ channels: [{ ...channel, publish: ['trade'] }] }), /channels.0.publish.0/],
    [cash({ channels: [{ id: 1, lines: ['239.255.1.256:1'] }] }), /channels.0.lines.0/],
    [other({ port: 9400 }), /groups.other.port: 9400 is already the port of groups.cash/],
    [other({ channels: [{ ...channel, id: 10089 }] }), /already published by groups.cash/],
    [{ groups: { a: unicast(1, 9401), b: unicast(2, 9402) } }, /127.0.0.1:5 is already a line of groups.a/],
    [{ groups: { Cash_2: unicast(1, 9401) } }, /Cash_2/],
    [cash({ config: { utp: { sourceId: 'BOTH' } } }), /groups.cash.utpSourceIds/],
    [cash({ utpSourceIds: ['SAME', 'SAME'] }), /groups.cash.utpSourceIds/],
    [{ orderTap: tap({ port: 9400 }) }, /9400 is already the port of orderTap/],
    [{ fullnameOverride: 'x'.repeat(45) }, /over 52 characters/],
    [{ orderTap: { enabled: true } }, /orderTap.capture.interface is empty/],
    [{ orderTap: tap({ prefix: 'md.private' }) }, /orderTap.prefix/],
    [{ orderTap: tap({}), kafka: { auth: { secret: 'public' } } }, /set orderTap.kafka.auth.secret/],
  ])('is refused: %j', async (values, message) => {
    await expect(Release.render(ciValues('least'), values)).rejects.toThrow(message);
  });
});
