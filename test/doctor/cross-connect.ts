import { symlinkSync } from 'node:fs';
import type { Server } from 'node:net';
import { LOOPBACK } from '../../deploy/local-stack';
import { spawnInNamespace } from '../support/namespace';
import { type RunningProgram, spawnProgram, typeScriptCommand } from '../support/program';
import { servers } from '../support/servers';
import { until } from '../support/wait';
import { relay } from './bridge';

const STAY = ['sh', '-c', 'echo $$; exec sleep infinity'];
/** Line A's sender, line B's, and one on line A's cable to which the host has no route. */
export const SENDERS = ['192.0.2.1', '192.0.2.129', '198.51.100.7'];

/**
 * Two network namespaces, joined by two virtual cables: a host with eth1 and eth2, and an exchange that sends to it.
 * The run's servers are at their usual addresses on the host's loopback.
 */
export class CrossConnect {
  private readonly running: RunningProgram[] = [];
  private readonly relays: Server[] = [];
  private host = '';
  private bridge?: RunningProgram;
  private directory = '';

  async start(directory: string) {
    this.directory = directory;
    this.host = await this.firstLine(this.kept(spawnInNamespace(STAY[0], STAY.slice(1))));
    const far = await this.firstLine(this.spawn(['unshare', '--net', ...STAY]));
    const cable = (n: number, address: string) =>
      `ip link add name eth${n} type veth peer name far${n} netns ${far}; ip address add ${address}/25 dev eth${n}; ip link set eth${n} up`;
    await this.shell(`${cable(1, '192.0.2.2')}; ${cable(2, '192.0.2.130')}`);
    const addresses = SENDERS.map((address, at) => `ip address add ${address}/25 dev far${(at % 2) + 1}`);
    await this.shell(`${addresses.join('; ')}; ip link set far1 up; ip link set far2 up`, far);
    // A new namespace may inherit these from the machine.
    await this.sysctl({ 'conf/all/rp_filter': 0, 'conf/eth1/rp_filter': 0, 'conf/eth2/rp_filter': 0 });
    await until(async () => (await this.shell('ip -br link')).match(/ UP /g)?.length === 2, 'the carriers');

    const ports = Object.values(servers()).map((address) => /:(\d+)/.exec(address)?.[1] as string);
    for (const port of ports)
      this.relays.push(await relay({ path: `${directory}/${port}` }, { host: LOOPBACK, port: Number(port) }));
    const exchange = this.spawn([...typeScriptCommand(`${__dirname}/exchange.ts`), ...SENDERS], far);
    await Promise.all([this.openBridge(ports), this.firstLine(exchange)]);
  }

  /** Leaves Kafka reachable only at this port, which is not the one that it advertises. */
  async moveKafka(port: number) {
    this.bridge?.kill('SIGKILL');
    await this.bridge?.result;
    symlinkSync(`${this.directory}/${servers().kafka.split(':')[1]}`, `${this.directory}/${port}`);
    await this.openBridge([String(port)]);
  }

  /** On the host, unless another namespace's process is named. */
  spawn(command: string[], pid = this.host) {
    const asRoot = process.getuid?.() === 0 ? [] : ['--user', '--preserve-credentials'];
    const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
    return this.kept(spawnProgram('nsenter', [`--target=${pid}`, ...asRoot, '--net', ...command], { env }));
  }

  async shell(script: string, pid = this.host) {
    const { code, stdout, stderr } = await this.spawn(['sh', '-ec', script], pid).result;
    if (code !== 0) throw new Error(`${script}: ${stderr}`);
    return stdout;
  }

  /** By their paths under net/ipv4, whose settings are the namespace's own. */
  sysctl(settings: Record<string, number>) {
    return this.shell(
      Object.entries(settings)
        .map(([name, value]) => `echo ${value} >/proc/sys/net/ipv4/${name}`)
        .join('; '),
    );
  }

  stop() {
    for (const program of this.running) program.kill('SIGKILL');
    for (const server of this.relays) server.close();
  }

  private openBridge(ports: string[]) {
    this.bridge = this.spawn([...typeScriptCommand(`${__dirname}/bridge.ts`), this.directory, ...ports]);
    return this.firstLine(this.bridge);
  }

  private kept(program: RunningProgram) {
    this.running.push(program);
    return program;
  }

  private async firstLine(program: RunningProgram) {
    await until(() => program.output.stdout.includes('\n') || program.exitCode !== null, 'a first line');
    if (program.exitCode !== null) throw new Error(program.output.stderr);
    return program.output.stdout.trim();
  }
}
