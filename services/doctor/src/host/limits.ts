import { isMulticast, openLineSocket, RECEIVE_BUFFER_BYTES, sizeReceiveBuffer } from '@tickbridge/multicast';
import type { ConfiguredLine } from '../configured-lines';
import { fault, ok, orElse, type Verdict, warning } from '../finding';
import { counted, sized } from '../phrases';
import { devicesOf } from './interfaces';
import { interfaceSysctl, openFileLimit, sysctl } from './kernel';

/** The HTTP server's 256 connections, and room for the servers' and the spool's. */
const OTHER_OPEN_FILES = 512;

/** Asks as ingest does, since a container may not be shown the sysctl that caps it. */
export async function checkBuffers(wanted = RECEIVE_BUFFER_BYTES): Promise<Verdict[]> {
  const socket = await openLineSocket({ group: '127.0.0.1', port: 0 }, { join: false });
  const granted = sizeReceiveBuffer(socket, wanted);
  socket.close();
  if (granted >= wanted) return [ok(`The kernel grants each line a receive buffer of ${sized(wanted)}.`)];
  return [
    warning(
      `The kernel caps receive buffers at ${sized(granted)}, not ${sized(wanted)}, so a burst may be lost.`,
      `Run "sysctl -w net.core.rmem_max=${wanted}" on the host and keep it in /etc/sysctl.d, or enable the chart's nodeTuning.`,
    ),
  ];
}

/** The kernel's limits on groups and sources are for each socket, and every line has its own. */
export function checkMemberships(lines: readonly ConfiguredLine[]): Verdict[] {
  const groups = lines.filter(({ group }) => isMulticast(group));
  const bySource = groups.filter(({ source }) => source !== undefined);
  const problems: Verdict[] = [];
  const needs = [
    { name: 'net.ipv4.igmp_max_memberships', usual: 20, by: groups },
    { name: 'net.ipv4.igmp_max_msf', usual: 10, by: bySource },
  ];
  for (const { name, usual, by } of needs) {
    if (by.length === 0 || (sysctl(name) ?? 1) >= 1) continue;
    const text = `${name} is ${sysctl(name)}, so ${counted(by.length, 'line')} cannot be joined.`;
    problems.push(fault(text, `Run "sysctl -w ${name}=${usual}".`));
  }
  for (const device of bySource.length === 0 ? [] : ['all', ...new Set(devicesOf(bySource).values())]) {
    const name = interfaceSysctl(device, 'force_igmp_version');
    if (![1, 2].includes(sysctl(name) ?? 0)) continue;
    const text = `${name} is ${sysctl(name)}, and only IGMP 3 can ask the network for a line's source.`;
    problems.push(warning(text, `Run "sysctl -w ${name}=0".`));
  }
  const files = lines.length + OTHER_OPEN_FILES;
  if (openFileLimit() < files) {
    const text = `A process may open ${openFileLimit()} files, and ingest may need ${files}, a socket for each line among them.`;
    problems.push(warning(text, `Raise the hard limit: "ulimit -n ${files}", or LimitNOFILE in a systemd unit.`));
  }
  return orElse(problems, `The limits on memberships and open files allow ${counted(lines.length, 'line')}.`);
}
