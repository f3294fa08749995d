/** A cluster has namespaces of its own, with no way out, so that it changes nothing on the host and all of it ends at once. */
import { spawnSync } from 'node:child_process';
import { onPath } from '../../deploy/local-stack';

export const UNSHARE = ['--mount', '--pid', '--ipc', '--uts', '--fork', '--kill-child', '--mount-proc'];

// The shell stays, to reap the orphans.
const SET_UP_THEN_RUN = `
  PATH="$PATH:/usr/sbin:/sbin"
  for path in $(findmnt --noheadings --list --types cgroup,cgroup2 --output TARGET); do
    mount -o remount,bind,ro "$path"
  done
  mount -t tmpfs tmpfs /run
  ip link set lo up
  "$@"
  exit`;

/** The arguments of `unshare` that run a command there. */
export const isolated = (...command: string[]) => ['--net', ...UNSHARE, 'sh', '-ec', SET_UP_THEN_RUN, 'sh', ...command];

/** Why no kubelet can run here, or null. */
export function kubeletObstacle(): string | null {
  if (process.getuid?.() !== 0 || !onPath('apt-get')) return 'a kubelet needs root, and containerd comes from Debian';
  const links = 'ip link add name switch type bridge && ip link add name cable type veth';
  const { error, status, stderr } = spawnSync('unshare', isolated('sh', '-c', links), { encoding: 'utf8' });
  return status === 0 ? null : `the nodes' namespaces cannot be made: ${error?.message ?? stderr.trim()}`;
}
