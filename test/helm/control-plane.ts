import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { freePort, LOOPBACK, prerequisite, Server } from '../../deploy/local-stack';
import { type RunningProgram, spawnProgram } from '../support/program';
import { helm, type Manifest } from './chart';

const CONTROLLERS = 'statefulset,deployment,replicaset,garbagecollector,disruption,serviceaccount';

/** Kubernetes, on loopback by default: etcd, the API server, the scheduler and some controllers, but no kubelet. */
export class ControlPlane {
  readonly kubeconfig: string;
  private readonly token = randomBytes(16).toString('hex');
  private readonly servers: Server[] = [];
  private readonly programs: RunningProgram[] = [];
  private readonly host: string;
  private readonly controllers: string;
  private port: number;

  constructor(
    private readonly directory: string,
    { host = LOOPBACK, port = 0, controllers = [] as string[] } = {},
  ) {
    [this.host, this.port] = [host, port];
    this.controllers = [CONTROLLERS, ...controllers].join();
    this.kubeconfig = this.file('kubeconfig');
  }

  async start() {
    const apiServer = await prerequisite('kubernetes');
    await this.startApiServer(apiServer, await this.startEtcd());
    const cluster = {
      server: `https://${this.host}:${this.port}`,
      'certificate-authority': this.file('apiserver.crt'),
    };
    const config = {
      'current-context': 'test',
      contexts: [{ name: 'test', context: { cluster: 'test', user: 'test' } }],
      clusters: [{ name: 'test', cluster }],
      users: [{ name: 'test', user: { token: this.token } }],
    };
    writeFileSync(this.kubeconfig, JSON.stringify(config), { mode: 0o600 });
    const flags = [`--kubeconfig=${this.kubeconfig}`, '--leader-elect=false', '--secure-port=0'];
    const managing = [
      `--controllers=${this.controllers}`,
      `--root-ca-file=${this.file('apiserver.crt')}`,
      `--flex-volume-plugin-dir=${this.file('volume-plugins')}`,
    ];
    this.programs.push(
      spawnProgram(join(dirname(apiServer), 'kube-controller-manager'), [...flags, ...managing]),
      spawnProgram(join(dirname(apiServer), 'kube-scheduler'), flags),
    );
  }

  async stop() {
    for (const program of this.programs) program.kill('SIGKILL');
    await Promise.all([...this.programs.map(({ result }) => result), ...this.servers.map((server) => server.stop())]);
  }

  /** What a pod needs to reach the API server as its account. */
  async accessFor({ metadata, spec }: Manifest) {
    const path = `/api/v1/namespaces/${metadata.namespace}/serviceaccounts/${spec.serviceAccountName}/token`;
    const { status } = await this.call('POST', path, { spec: {} });
    return {
      files: { token: status.token as string, 'ca.crt': readFileSync(this.file('apiserver.crt'), 'utf8') },
      env: { KUBERNETES_SERVICE_HOST: this.host, KUBERNETES_SERVICE_PORT: String(this.port) },
    };
  }

  /** Returns Helm's warnings, or rejects with its error. */
  async helm(namespace: string, args: string[], values = {}) {
    const { code, stderr } = await helm([...args, '--namespace', namespace], { values, kubeconfig: this.kubeconfig });
    if (code !== 0) throw new Error(stderr);
    return stderr;
  }

  /** Rejects with the server's message unless it succeeds. A PATCH is a merge patch. */
  call(method: string, path: string, body?: object): Promise<Manifest> {
    const json = body === undefined ? '' : JSON.stringify(body);
    const headers = {
      authorization: `Bearer ${this.token}`,
      'content-type': method === 'PATCH' ? 'application/merge-patch+json' : 'application/json',
      'content-length': Buffer.byteLength(json),
    };
    return new Promise((resolve, reject) => {
      const ca = readFileSync(this.file('apiserver.crt'));
      request({ host: this.host, port: this.port, method, path, headers, ca }, (response) => {
        text(response).then((said) => {
          if (Number(response.statusCode) >= 300) reject(new Error(`${method} ${path}: ${said}`));
          else resolve(said.startsWith('{') ? JSON.parse(said) : said);
        }, reject);
      })
        .on('error', reject)
        .end(json);
    });
  }

  private file(name: string) {
    return join(this.directory, name);
  }

  private async startEtcd() {
    const program = await prerequisite('etcd');
    const [port, peerPort] = [await freePort(), await freePort()];
    const [address, peer] = [port, peerPort].map((each) => `http://${LOOPBACK}:${each}`);
    const clients = [`--listen-client-urls=${address}`, `--advertise-client-urls=${address}`];
    const peers = [`--listen-peer-urls=${peer}`, `--initial-advertise-peer-urls=${peer}`];
    const etcd = await Server.start({
      name: 'etcd',
      address,
      port,
      prepare: async () => [program, ...clients, ...peers, `--initial-cluster=default=${peer}`, '--unsafe-no-fsync'],
      answers: () =>
        fetch(`${address}/health`).then(
          ({ ok }) => ok,
          () => false,
        ),
    });
    this.servers.push(etcd);
    return address;
  }

  private async startApiServer(program: string, etcd: string) {
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    writeFileSync(this.file('accounts.key'), privateKey.export({ type: 'pkcs1', format: 'pem' }));
    writeFileSync(this.file('tokens.csv'), `${this.token},test,test,system:masters\n`);
    const port = (this.port ||= await freePort());
    const flags = {
      'etcd-servers': etcd,
      'bind-address': this.host,
      'advertise-address': this.host,
      'endpoint-reconciler-type': 'none',
      'secure-port': port,
      'cert-dir': this.directory,
      'token-auth-file': this.file('tokens.csv'),
      'authorization-mode': 'RBAC',
      'allow-privileged': true,
      'kubelet-preferred-address-types': 'InternalIP',
      'service-cluster-ip-range': '192.0.2.0/24',
      'service-account-issuer': 'https://issuer.invalid',
      'service-account-key-file': this.file('accounts.key'),
      'service-account-signing-key-file': this.file('accounts.key'),
      // No controller here would lift the taint of a new node.
      'disable-admission-plugins': 'TaintNodesByCondition',
    };
    const server = await Server.start({
      name: 'The API server',
      address: `${this.host}:${port}`,
      port,
      prepare: async () => [program, ...Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`)],
      answers: () =>
        this.call('GET', '/readyz').then(
          () => true,
          () => false,
        ),
    });
    this.servers.push(server);
  }
}
