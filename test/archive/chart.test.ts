import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '@tickbridge/config';
import { parse } from 'yaml';
import { CHART, ciValues, Release } from '../helm/chart';
import { PodSandbox } from '../helm/pod-sandbox';
import { scratchDirectories } from '../support/scratch';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
const VALUES = ciValues('archive');

it('runs the archive with its own credentials, on a volume that is kept, with its alerts', async () => {
  const release = await Release.render(VALUES);
  const secrets = { 'kafka-reader': { username: 'reader', password: 'word' } };
  const spec = release.podSpec('Deployment', 'archive-1');
  const pod = new PodSandbox(spec, { root: scratch(), configMaps: release.all('ConfigMap'), secrets });
  const line = pod.commandLine();
  expect(loadConfig(line[line.indexOf('--config') + 1], pod.environment())).toMatchObject({
    prefix: 'md',
    kafka: { sasl: { username: 'reader' } },
    http: { port: spec.containers[0].ports[0].containerPort },
  });
  const { metadata } = release.one('PersistentVolumeClaim', 'archive');
  expect(metadata.annotations).toEqual({ 'helm.sh/resource-policy': 'keep' });
  expect(spec.volumes.at(-1).persistentVolumeClaim.claimName).toBe(metadata.name);
  const alerts = parse(readFileSync(join(CHART, 'files/archive-alerts.yaml'), 'utf8'));
  expect(release.one('PrometheusRule', 'archive').spec).toEqual(alerts);
});

it('gives each share a pod, and needs a claim that they can share', async () => {
  await expect(Release.render(VALUES, { archive: { shares: 2 } })).rejects.toThrow('archive.existingClaim');
  const release = await Release.render(VALUES, { archive: { shares: 2, existingClaim: 'nfs' } });
  const pods = release.all('Deployment').map(({ spec }) => spec.template);
  expect(pods.map(({ spec }) => spec.containers[0].args.at(-1))).toEqual(['1/2', '2/2']);
  expect(release.all('PersistentVolumeClaim')).toEqual([]);
  const { matchLabels } = release.one('PodMonitor', 'archive').spec.selector;
  for (const { metadata } of pods) expect(metadata.labels).toMatchObject(matchLabels);
});
