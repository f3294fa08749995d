import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { tail } from '../../deploy/local-stack';
import { ControlPlane } from '../helm/control-plane';
import { outputOf, type ProgramOptions, spawnProgram } from '../support/program';
import { until } from '../support/wait';
import { ClusterNode, ip, SERVERS_ADDRESS, SWITCHES } from './cluster-node';
import { clusterPrograms } from './programs';

/** With no kube-proxy, the API server listens at the address of its Service. */
const API = { host: '192.0.2.1', port: 443 };
const CONTROLLERS = [
  'cronjob',
  'daemonset',
  'endpointslice',
  'job',
  'nodelifecycle',
  'persistentvolume-binder',
  'root-ca-cert-publisher',
];
export const PATIENCE_MILLIS = 300_000;
const POLL_MILLIS = 1000;

/** Kubernetes with two real nodes and DNS. It runs only under `isolated`, and ends with those namespaces. */
export class Cluster {
  readonly nodes: ClusterNode[] = [];
  readonly api: ControlPlane;
  private env: NodeJS.ProcessEnv;

  constructor(private readonly directory: string) {
    this.api = new ControlPlane(directory, { ...API, controllers: CONTROLLERS });
  }

  async start(images: string[]) {
    if (JSON.parse(await outputOf('ip', ['-json', 'route'])).length > 0)
      throw new Error('This is not a new namespace.');
    const programs = await clusterPrograms();
    const { kubeconfig } = this.api;
    const homes = ['KUBECACHEDIR', 'HELM_CACHE_HOME'].map((name) => [name, join(this.directory, name)]);
    this.env = { PATH: programs.PATH, KUBECONFIG: kubeconfig, ...Object.fromEntries(homes) };
    const switches = SWITCHES.flatMap((name, at) => [
      // Without an address of its own, a bridge's changes when a node goes.
      `link add name ${name} address 02:00:00:00:00:0${at} up type bridge mcast_snooping 0`,
      `address add 198.18.${at}.1/24 dev ${name}`,
    ]);
    await ip(...switches, `address add ${API.host} dev lo`);
    writeFileSync('/proc/sys/net/ipv4/ip_forward', '1');
    await this.api.start();

    const corefile = join(this.directory, 'Corefile');
    writeFileSync(corefile, `. {\n kubernetes cluster.local {\n kubeconfig ${kubeconfig} test\n }\n}\n`);
    spawnProgram('coredns', ['-conf', corefile], { env: this.env });
    for (const number of [1, 2]) {
      this.nodes.push(new ClusterNode(number, join(this.directory, `node-${number}`), programs, kubeconfig));
      await this.nodes.at(-1).boot(images);
      await this.nodes.at(-1).addLateInterface();
    }
    for (const node of this.nodes) await this.until(() => this.isReady(node), `${node.name} to be ready`);
  }

  /** Runs commands as an operator who has kubectl and helm would. */
  shell(script: string, options: ProgramOptions = {}) {
    return outputOf('sh', ['-ec', script], { cwd: this.directory, ...options, env: this.env });
  }

  async isReady({ name }: ClusterNode) {
    const { status } = await this.api.call('GET', `/api/v1/nodes/${name}`);
    return status.conditions.some(({ type, status }) => type === 'Ready' && status === 'True');
  }

  until<T>(condition: () => T | Promise<T>, what: string) {
    return until(() => sleep(POLL_MILLIS).then(condition), what, PATIENCE_MILLIS);
  }

  /** Passes the connections to one address on to another, as kube-proxy would. */
  async forward(from: { host: string; port: number }, to: { host: string; port: number }) {
    if (from.host !== SERVERS_ADDRESS) await ip(`address replace ${from.host} dev lo`);
    const server = createServer((socket) => pipeline(socket, connect(to), socket, () => undefined));
    await once(server.listen(from), 'listening');
  }

  /** What to look at after a failure. */
  async describe() {
    const script = `kubectl get nodes,pods --all-namespaces --output wide
      kubectl get events --all-namespaces --field-selector type=Warning
      tail --lines 25 node-*/log/pods/*/*/*.log`;
    const ofNode = ({ bootLog, disk }: ClusterNode) => bootLog + tail(readFileSync(`${disk}/log/kubelet.log`, 'utf8'));
    return [await this.shell(script).catch(String), ...this.nodes.map(ofNode)].join('\n');
  }
}
