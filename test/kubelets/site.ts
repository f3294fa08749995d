import { chownSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { channelConfigs } from '@tickbridge/simulator';
import { version } from '../../package.json';
import type { Manifest } from '../helm/chart';
import { PROJECT_ROOT } from '../support/root';
import type { Cluster } from './cluster';
import { SERVER_VALUES, USER } from './servers';

export const NAMESPACE = 'tickbridge';
export const IMAGE = 'localhost/tickbridge';
const PORT = 9400;

/** The simulator's multicast channels, with line A on one interface and line B on the other. */
export function channelsOn(...interfaces: string[]) {
  const placed = (lines) => lines.map((line, at: number) => ({ ...line, interface: interfaces[at] }));
  return channelConfigs({ multicast: true }).map(({ lines, snapshot, ...channel }) => ({
    ...channel,
    lines: placed(lines),
    snapshot: { ...snapshot, lines: placed(snapshot.lines) },
  }));
}

/** The release `md`, set up as docs/deployment.md says, with one group. */
export class Site {
  constructor(
    private readonly cluster: Cluster,
    /** The operator's: it has site.yaml, and this checkout's chart. */
    private readonly directory: string,
  ) {}

  async prepare(prefix: string, password: string) {
    const ingest = {
      interfaces: ['eth1', 'eth2'],
      nodeSelector: { 'example.com/cross-connect': 'euronext' },
      spool: { storageClass: 'spool' },
      resources: { cpu: 1, memory: '1Gi' },
    };
    // The default two are the whole kernel's, and so the host's.
    const sysctls = { 'net.core.rmem_max': null, 'net.core.netdev_max_backlog': null };
    const own = { 'net.ipv4.conf.late.rp_filter': 2, 'net.ipv4.igmp_max_memberships': 20 };
    const nodeTuning = { enabled: true, sysctls: { ...sysctls, ...own } };
    const groups = { cash: { port: PORT, channels: channelsOn() } };
    const values = { image: { repository: IMAGE }, prefix, ...SERVER_VALUES, nodeTuning, ingest, groups };
    writeFileSync(join(this.directory, 'site.yaml'), JSON.stringify(values));
    symlinkSync(join(PROJECT_ROOT, 'helm'), join(this.directory, 'helm'));
    await this.run(`kubectl label node edge-1 edge-2 example.com/cross-connect=euronext
      kubectl create namespace ${NAMESPACE}
      kubectl label namespace ${NAMESPACE} pod-security.kubernetes.io/enforce=privileged`);
    await this.storePassword(password);
    for (const use of ['spool', 'archive']) await this.offerDisks(use);
  }

  run(script: string, input?: string) {
    return this.cluster.shell(script, { cwd: this.directory, input });
  }

  kubectl(command: string) {
    return this.run(`kubectl --namespace ${NAMESPACE} ${command}`);
  }

  storePassword(password: string) {
    const secret = `secret generic login --from-literal=username=${USER} --from-literal=password=${password}`;
    return this.kubectl(`create ${secret} --dry-run=client --output yaml | kubectl apply --filename -`);
  }

  async pods(component: string): Promise<Manifest[]> {
    const selector = encodeURIComponent(`app.kubernetes.io/component=${component}`);
    return (await this.cluster.api.call('GET', `/api/v1/namespaces/${NAMESPACE}/pods?labelSelector=${selector}`)).items;
  }

  /** What a replica says at /readyz. */
  async stateOf({ status }: Manifest) {
    return (await fetch(`http://${status.hostIP}:${PORT}/readyz?inStep`, { signal: AbortSignal.timeout(5000) })).json();
  }

  /** Waits until both replicas are ready, to Kubernetes and by their own word, and one of them leads. */
  settled(channelState = 'LIVE') {
    return this.cluster.until(async () => {
      const pods = await this.pods('ingest');
      const states = await Promise.all(pods.map((pod) => this.stateOf(pod)));
      const [leader, standby] = ['leader', 'standby'].map((role) => pods[states.findIndex((its) => its.role === role)]);
      const isReady = ({ status }) => status.conditions.some((each) => each.type === 'Ready' && each.status === 'True');
      const isFit = ({ ready, channels }) => ready && channels.every(({ state }) => state === channelState);
      return leader && standby && pods.every(isReady) && states.every(isFit) && { leader, standby };
    }, `a leader and a standby that are ${channelState}`);
  }

  /** The values of a daily job whose download is a copy of this file, into a folder that both nodes have, as by NFS. */
  async offerStandingData(name: string, content: string) {
    const path = join(this.directory, 'standing-data');
    mkdirSync(path);
    chownSync(path, 65532, 65532);
    const offered = { metadata: { name: 'exchange' }, data: { [name]: content } };
    await this.cluster.api.call('POST', `/api/v1/namespaces/${NAMESPACE}/configmaps`, offered);
    const download = `fs.copyFileSync('/exchange/${name}', 'next.part'); fs.renameSync('next.part', '${name}')`;
    return {
      standingDataVolume: { hostPath: { path } },
      standingDataFetch: {
        enabled: true,
        schedule: '* * * * *',
        image: { repository: IMAGE, tag: version },
        command: ['node', '--eval', download],
        extraVolumes: [{ name: 'exchange', configMap: { name: 'exchange' } }],
        extraVolumeMounts: [{ name: 'exchange', mountPath: '/exchange' }],
      },
    };
  }

  async metricsOf({ status }: Manifest) {
    return (await fetch(`http://${status.hostIP}:${PORT}/metrics`)).text();
  }

  /** A storage class, with a local volume on each node. */
  private async offerDisks(use: string) {
    const { api, nodes } = this.cluster;
    await api.call('POST', '/apis/storage.k8s.io/v1/storageclasses', {
      metadata: { name: use },
      provisioner: 'kubernetes.io/no-provisioner',
      volumeBindingMode: 'WaitForFirstConsumer',
    });
    for (const { name, disk } of nodes) {
      mkdirSync(join(disk, 'lib', use), { recursive: true });
      const matchExpressions = [{ key: 'kubernetes.io/hostname', operator: 'In', values: [name] }];
      await api.call('POST', '/api/v1/persistentvolumes', {
        metadata: { name: `${name}-${use}` },
        spec: {
          storageClassName: use,
          capacity: { storage: '100Gi' },
          accessModes: ['ReadWriteOnce'],
          local: { path: `/var/lib/${use}` },
          nodeAffinity: { required: { nodeSelectorTerms: [{ matchExpressions }] } },
        },
      });
    }
  }
}
