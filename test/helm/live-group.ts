import { createSocket } from 'node:dgram';
import { LOOPBACK } from '../../deploy/local-stack';
import { CHANNEL, SNAPSHOT_CHANNEL, TinyFeed } from '../source/feed';
import { eventsIn } from '../source/topics';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { CHART, ciValues } from './chart';
import type { ControlPlane } from './control-plane';
import { StandInKubelet } from './stand-in-kubelet';

export const NODES = { 'node-a': '127.0.0.2', 'node-b': '127.0.0.3' };
export const SET = 'md-tickbridge-ingest-cash';
export const ROLLOUT = 'md-tickbridge-rollout';
const PATIENCE_MILLIS = 180_000;

/** The release `md` in the namespace `live`: one group of two replicas, and a feed that both nodes hear. */
export class LiveGroup {
  readonly kubelet: StandInKubelet;
  private readonly prefix = uniquePrefix();
  private readonly sender = createSocket('udp4');
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly ports = { http: 0, line: 0, snapshot: 0 };
  private traded = 0n;

  constructor(
    private readonly cluster: ControlPlane,
    scratch: () => string,
  ) {
    this.kubelet = new StandInKubelet(cluster, 'live', NODES, scratch);
  }

  async start() {
    for (const name of Object.keys(this.ports)) this.ports[name] = await freePort();
    await new Promise<void>((bound) => this.sender.bind(0, LOOPBACK, bound));
    await this.cluster.call('POST', '/api/v1/namespaces', { metadata: { name: 'live' } });
    await this.kubelet.start({ feed: 'yes' });
  }

  async stop() {
    this.timers.forEach(clearInterval);
    this.sender.close();
    await this.kubelet.stop();
  }

  /** Oldest first. */
  runs(name = SET) {
    return [...this.kubelet.runs.values()].filter(({ pod }) => pod.metadata.name.startsWith(name));
  }

  configure(config: object, { flags = [] as string[] } = {}) {
    const { prefix, ports } = this;
    const lines = (port: number) => [`\${NODE_IP}:${port}`];
    const snapshot = { id: SNAPSHOT_CHANNEL, lines: lines(ports.snapshot) };
    const volume = { type: 'emptyDir' };
    return this.cluster.helm('live', ['upgrade', '--install', 'md', CHART, '--values', ciValues('least'), ...flags], {
      prefix,
      kafka: { brokers: [servers().kafka], partitions: 1 },
      registry: { url: servers().registry },
      redis: { url: servers().redis },
      gateway: { enabled: false },
      ingest: { spool: volume, record: volume, minReadySeconds: 1, nodeSelector: { feed: 'yes' }, config },
      groups: { cash: { port: ports.http, channels: [{ id: CHANNEL, lines: lines(ports.line), snapshot }] } },
    });
  }

  /** A failure comes with the rollout's log. */
  until<T>(condition: () => T | Promise<T>, what: string) {
    return until(condition, what, PATIENCE_MILLIS).catch((error: Error) => {
      const logs = this.runs(ROLLOUT).map(({ process: { output } }) => output.stdout + output.stderr);
      throw new Error(`${error.message}\n${logs.join('\n')}`);
    });
  }

  async rolledOut() {
    const before = this.runs().filter(({ process }) => process.exitCode);
    const crashed = () => this.runs().find((run) => run.process.exitCode && !before.includes(run));
    const done = async () => {
      const { metadata, status } = await this.cluster.call('GET', `/apis/apps/v1/namespaces/live/statefulsets/${SET}`);
      const current = status.observedGeneration === metadata.generation && status.updatedReplicas === 2;
      return current && status.readyReplicas === 2;
    };
    await this.until(async () => crashed() ?? done(), 'the rollout');
    expect(crashed()?.process.output.stderr).toBeUndefined();
  }

  trade() {
    const feed = new TinyFeed(() => BigInt(Date.now()) * 1_000_000n);
    const { line, snapshot } = this.ports;
    const send = (port: number, packet: Buffer) =>
      Object.values(NODES).forEach((node) => this.sender.send(packet, port, node));
    for (const packet of [feed.startOfDay(), feed.clear(), feed.bid(99n, 5n)]) send(line, packet);
    this.timers.push(setInterval(() => send(line, feed.trade(++this.traded)), 10));
    this.timers.push(setInterval(() => send(snapshot, feed.snapshot(99n, 5n)), 300));
  }

  async expectEveryTradeOnce() {
    const last = this.traded;
    const prices = await until(async () => {
      const published = (await eventsIn(this.prefix, 'trades')).map(({ price }) => price as bigint);
      return published.includes(last) && published;
    }, `trade ${last}`);
    expect(prices).toEqual(prices.map((_, at) => BigInt(at + 1)));
  }
}
