import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { outputOf, type RunningProgram, spawnProgram } from '../support/program';
import { UNSHARE } from './isolation';
import type { ClusterPrograms } from './programs';

/** The switch behind each node's eth0, eth1 and eth2. Switch n is 198.18.n.1, in the range for benchmarks. */
export const SWITCHES = ['cluster', 'line-a', 'line-b'];
export const SERVERS_ADDRESS = '198.18.0.1';
export const PAUSE_IMAGE = 'localhost/base:latest';

export const ip = (...commands: string[]) => outputOf('ip', ['-batch', '-'], { input: `${commands.join('\n')}\n` });

/** A machine with a real kubelet and containerd. Its disk outlasts a loss of power. */
export class ClusterNode {
  readonly name: string;
  readonly address: string;
  private readonly podRange: string;
  private machine: RunningProgram | undefined;

  constructor(
    private readonly number: number,
    readonly disk: string,
    private readonly programs: ClusterPrograms,
    kubeconfig: string,
  ) {
    this.name = `edge-${number}`;
    this.address = `198.18.0.1${number}`;
    this.podRange = `198.19.${number}.0/24`;
    mkdirSync(join(disk, 'cni'), { recursive: true });
    copyFileSync(kubeconfig, join(disk, 'kubeconfig'));
    // It leaves out the cgroups, which are the host's.
    writeFileSync(join(disk, 'runc'), `#!/bin/sh\nexec '${programs.runc}' --rootless=true "$@"\n`, { mode: 0o755 });
    writeFileSync(join(disk, 'containerd.toml'), this.containerdConfig());
    writeFileSync(join(disk, 'kubelet.json'), JSON.stringify(this.kubeletConfig()));
    const ipam = { type: 'host-local', subnet: this.podRange, routes: [{ dst: '0.0.0.0/0' }] };
    writeFileSync(
      join(disk, 'cni/pods.conf'),
      JSON.stringify({ cniVersion: '0.4.0', name: 'pods', type: 'ptp', ipam }),
    );
  }

  async boot(images: string[] = []) {
    const { name, number } = this;
    const cable = (to: string, at: number) =>
      `link add name ${name}-${at} up master ${to} type veth peer name eth${at} netns ${name}`;
    await ip(`netns add ${name}`, ...SWITCHES.map(cable), `route replace ${this.podRange} via ${this.address}`);
    const inside = SWITCHES.flatMap((_, at) => [
      `address add 198.18.${at}.1${number}/24 dev eth${at}`,
      `link set eth${at} up`,
    ]).concat('link set lo up', `route add default via ${SERVERS_ADDRESS}`);
    await outputOf('ip', ['-netns', name, '-batch', '-'], { input: `${inside.join('\n')}\n` });
    const boot = ['sh', join(__dirname, 'boot.sh'), name, this.address, ...images];
    const options = { cwd: this.disk, env: { PATH: this.programs.PATH } };
    this.machine = spawnProgram('nsenter', [`--net=/run/netns/${name}`, 'unshare', ...UNSHARE, ...boot], options);
  }

  /** As a VLAN that comes up some time after the kubelet. Nothing is on it, but the tuning names it. */
  addLateInterface() {
    return outputOf('ip', ['-netns', this.name, 'link', 'add', 'name', 'late', 'type', 'veth']);
  }

  /** The cables go first, so that no connection is closed in good order. */
  async losePower() {
    await ip(...SWITCHES.map((_, at) => `link delete ${this.name}-${at}`), `netns delete ${this.name}`);
    this.machine.kill('SIGKILL');
    await this.machine.result;
  }

  get bootLog() {
    return this.machine.output.stderr;
  }

  private containerdConfig() {
    return `version = 2
      disabled_plugins = ["io.containerd.internal.v1.opt"]
      [plugins."io.containerd.grpc.v1.cri"]
      sandbox_image = "${PAUSE_IMAGE}"
      disable_cgroup = true
      disable_apparmor = true
      restrict_oom_score_adj = true
      cni = { bin_dir = "${this.programs.networkPlugins}", conf_dir = "${this.disk}/cni" }
      [plugins."io.containerd.grpc.v1.cri".containerd.runtimes.runc]
      runtime_type = "io.containerd.runc.v2"
      options = { BinaryName = "${this.disk}/runc" }\n`;
  }

  private kubeletConfig() {
    return {
      apiVersion: 'kubelet.config.k8s.io/v1beta1',
      kind: 'KubeletConfiguration',
      authentication: { anonymous: { enabled: true }, webhook: { enabled: false } },
      authorization: { mode: 'AlwaysAllow' },
      clusterDNS: [SERVERS_ADDRESS],
      clusterDomain: 'cluster.local',
      resolvConf: '',
      // From here on: it is to leave the host alone, and not to mind how full the host's disk is.
      cgroupsPerQOS: false,
      enforceNodeAllocatable: [],
      failSwapOn: false,
      oomScoreAdj: 0,
      makeIPTablesUtilChains: false,
      protectKernelDefaults: true,
      volumePluginDir: '/var/lib/kubelet/volume-plugins',
      imageGCHighThresholdPercent: 100,
      evictionHard: { 'nodefs.available': '0%' },
    };
  }
}
