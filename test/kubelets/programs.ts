import { readdirSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { type Prerequisite, prerequisite, runTool } from '../../deploy/local-stack';
import { cached } from '../../deploy/local-stack/cache';

const RUNTIME = ['containerd', 'runc', 'containernetworking-plugins'];
const COREDNS: Prerequisite = { title: 'CoreDNS', program: 'coredns', probe: ['-version'], conda: ['coredns'] };
const KUBECTL: Prerequisite = {
  title: 'kubectl 1.34',
  program: 'kubectl',
  probe: ['version', '--client'],
  fit: (output) => output.includes('v1.34.'),
  conda: ['kubernetes-client=1.34'],
};

/** Unpacked and not installed, since an installed containerd would start on the host. */
function containerRuntime() {
  return cached('containerd', RUNTIME, async (cwd) => {
    const download = () => runTool('download containerd', 'apt-get', ['download', ...RUNTIME], { cwd });
    await download().catch(() => runTool("read Debian's lists", 'apt-get', ['update']).then(download));
    for (const file of readdirSync(cwd)) await runTool(`unpack ${file}`, 'dpkg', ['-x', file, '.'], { cwd });
  });
}

/** Fetches all that a cluster runs. After one call, another needs no network. */
export async function clusterPrograms() {
  const runtime = await containerRuntime();
  const found = await Promise.all((['kubernetes', 'helm', 'etcd', KUBECTL, COREDNS] as const).map(prerequisite));
  const [kubernetes, helm, , kubectl, coredns] = found;
  const folders = [join(runtime, 'usr/bin'), ...[kubectl, kubernetes, helm, coredns].map(dirname)];
  return {
    PATH: [...folders, process.env.PATH, '/usr/sbin', '/sbin'].join(delimiter),
    runc: join(runtime, 'usr/sbin/runc'),
    networkPlugins: join(runtime, 'usr/lib/cni'),
  };
}

export type ClusterPrograms = Awaited<ReturnType<typeof clusterPrograms>>;
