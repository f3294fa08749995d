import { setTimeout as sleep } from 'node:timers/promises';
import type { RunningProgram } from '../support/program';
import type { Manifest } from './chart';
import type { ControlPlane } from './control-plane';
import { PodSandbox } from './pod-sandbox';

const POLL_MILLIS = 200;

export interface PodRun {
  pod: Manifest;
  sandbox: PodSandbox;
  process: RunningProgram;
  reported?: string;
  stopAsked?: number;
}

/** Plays the kubelet of nodes that are loopback addresses: runs their pods as processes, probes them and stops them. */
export class StandInKubelet {
  /** Every pod that has run, by its uid. */
  readonly runs = new Map<string, PodRun>();
  /** The names of pods that stay Pending, as when a volume cannot be mounted. */
  readonly stalled = new Set<string>();
  private readonly pods: string;
  private running = true;
  private loop: Promise<void> | undefined;

  constructor(
    private readonly cluster: ControlPlane,
    private readonly namespace: string,
    /** Each node's address, by its name. */
    private readonly nodes: Record<string, string>,
    private readonly scratch: () => string,
  ) {
    this.pods = `/api/v1/namespaces/${namespace}/pods`;
  }

  async start(labels: Record<string, string>) {
    for (const name of Object.keys(this.nodes)) {
      const allocatable = { cpu: '16', memory: '64Gi', pods: '100' };
      await this.cluster.call('POST', '/api/v1/nodes', {
        metadata: { name, labels: { 'kubernetes.io/hostname': name, ...labels } },
        status: { capacity: allocatable, allocatable },
      });
    }
    this.loop = (async () => {
      for (; this.running; await sleep(POLL_MILLIS)) {
        const { items } = await this.cluster.call('GET', this.pods);
        for (const pod of items) if (pod.spec.nodeName) await this.tend(pod, items);
      }
    })();
  }

  async stop() {
    this.running = false;
    await this.loop;
    for (const { process } of this.runs.values()) process.kill('SIGKILL');
  }

  private async tend(pod: Manifest, all: Manifest[]) {
    const { uid, name, deletionTimestamp, deletionGracePeriodSeconds } = pod.metadata;
    const remove = () => this.change('DELETE', name, { gracePeriodSeconds: 0, preconditions: { uid } });
    if (this.stalled.has(name) && !this.runs.has(uid)) return deletionTimestamp && remove();
    const run = this.runs.get(uid) ?? (await this.launch(pod, all));
    const { process } = run;
    const ended = process.exitCode !== null || process.signalCode !== null;
    if (deletionTimestamp !== undefined) {
      if (ended) return remove();
      if (run.stopAsked === undefined) process.kill('SIGTERM');
      run.stopAsked ??= Date.now();
      if (Date.now() - run.stopAsked > deletionGracePeriodSeconds * 1000) process.kill('SIGKILL');
      return;
    }
    const done = ended && pod.spec.restartPolicy === 'Never';
    const phase = done ? (process.exitCode === 0 ? 'Succeeded' : 'Failed') : 'Running';
    const ready = !ended && (await this.probe(run));
    if (run.reported === `${phase} ${ready}`) return;
    run.reported = `${phase} ${ready}`;
    const conditions = [{ type: 'Ready', status: ready ? 'True' : 'False', lastTransitionTime: new Date() }];
    await this.change('PATCH', `${name}/status`, { metadata: { uid }, status: { phase, conditions } });
  }

  /** The pod may have gone, or been replaced, since it was listed. */
  private async change(method: string, path: string, body: object) {
    await this.cluster.call(method, `${this.pods}/${path}`, body).catch((error: Error) => {
      if (!/NotFound|Conflict|metadata\.uid/.test(error.message)) throw error;
    });
  }

  private async launch(pod: Manifest, all: Manifest[]) {
    const { items: configMaps } = await this.cluster.call('GET', `/api/v1/namespaces/${this.namespace}/configmaps`);
    const services = await this.cluster.call('GET', `/api/v1/namespaces/${this.namespace}/services`);
    const inDns = all.filter(({ spec }) => services.items.some(({ metadata }) => metadata.name === spec.subdomain));
    const rewrite = (text: string) =>
      inDns.reduce(
        (sofar, { spec }) => sofar.replace(`${spec.hostname}.${spec.subdomain}`, this.nodes[spec.nodeName]),
        text,
      );
    const nodeAddress = this.nodes[pod.spec.nodeName];
    const access = await this.cluster.accessFor(pod);
    const sandbox = new PodSandbox(pod.spec, { root: this.scratch(), configMaps, access, nodeAddress, rewrite });
    const run: PodRun = { pod, sandbox, process: sandbox.start() };
    this.runs.set(pod.metadata.uid, run);
    return run;
  }

  private async probe({ pod: { spec }, sandbox }: PodRun) {
    const [{ readinessProbe, ports }] = spec.containers;
    if (readinessProbe === undefined) return true;
    if (readinessProbe.exec) return sandbox.passes(readinessProbe.exec.command);
    const { containerPort } = ports.find(({ name }) => name === readinessProbe.httpGet.port);
    const url = `http://${this.nodes[spec.nodeName]}:${containerPort}${readinessProbe.httpGet.path}`;
    return fetch(url).then(
      async (answer) => (await answer.arrayBuffer(), answer.ok),
      () => false,
    );
  }
}
