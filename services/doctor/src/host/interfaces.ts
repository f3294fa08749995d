import { isIPv4 } from 'node:net';
import { isMulticast } from '@tickbridge/multicast';
import type { ConfiguredLine } from '../configured-lines';
import { fault, ok, orElse, type Verdict, warning } from '../finding';
import { counted, listed } from '../phrases';
import { type Device, devices, routeTo } from './kernel';

function deviceNamed(nameOrAddress: string | null, among: Device[]): Device | undefined {
  return among.find(({ name, addresses }) => name === nameOrAddress || addresses.includes(nameOrAddress ?? ''));
}

/** The interface on which each multicast line would be joined, for those that have a usable one. */
export function devicesOf(lines: readonly ConfiguredLine[]): Map<ConfiguredLine, string> {
  const all = devices();
  const found = new Map<ConfiguredLine, string>();
  for (const line of lines.filter(({ group }) => isMulticast(group))) {
    const device = deviceNamed(line.interface ?? routeTo(line.group), all);
    if (device !== undefined && device.addresses.length > 0) found.set(line, device.name);
  }
  return found;
}

export function checkInterfaces(lines: readonly ConfiguredLine[]): Verdict[] {
  const multicast = lines.filter(({ group }) => isMulticast(group));
  const named = new Set(multicast.flatMap((line) => line.interface ?? []));
  const all = devices();
  return orElse(
    [
      ...[...named].map((name) => checkNamed(name, multicast.filter((line) => line.interface === name).length, all)),
      ...checkUnnamed(multicast.filter((line) => line.interface === undefined)),
      ...checkApart(multicast),
    ],
    'No line is multicast, so none needs an interface.',
  );
}

function checkNamed(name: string, lineCount: number, all: Device[]): Verdict {
  const device = deviceNamed(name, all);
  const lines = counted(lineCount, 'line');
  if (device === undefined) {
    const usable = all.flatMap((each) => each.addresses.map((address) => `${each.name} (${address})`));
    return fault(
      `No interface ${isIPv4(name) ? 'is up with the address' : 'is named'} ${name}, which ${lines} would use.`,
      `Correct "interfaces" in the config; this host has ${usable.join(', ') || 'none up'}. A container needs the host's network.`,
    );
  }
  if (device.addresses.length > 0) return ok(`${device.name} is up, as ${device.addresses[0]}, for ${lines}.`);
  return fault(
    `${name}, which ${lines} would use, is down, has no carrier, or has no IPv4 address.`,
    `"ip address show ${name}" says which. Run "ip link set ${name} up", check the cable, or give it its address.`,
  );
}

function checkUnnamed(lines: readonly ConfiguredLine[]): Verdict[] {
  if (lines.length === 0) return [];
  const remedy = 'Name those of lines A and B once, as in "interfaces: [eth1, eth2]".';
  const routes = lines.map(({ group }) => routeTo(group));
  const unrouted = lines.filter((_, at) => routes[at] === null).map(({ group }) => group);
  if (unrouted.length > 0)
    return [fault(`No interface is named for ${listed(unrouted)}, and no route leads there.`, remedy)];
  const chosen = listed(new Set(routes.map(String)));
  return [
    warning(
      `No interface is named for ${counted(lines.length, 'line')}, so the routing table picks ${chosen}.`,
      remedy,
    ),
  ];
}

function checkApart(lines: readonly ConfiguredLine[]): Verdict[] {
  const deviceOf = devicesOf(lines);
  const exposed = [...new Set(lines.filter(({ isSnapshot }) => !isSnapshot).map(({ channel }) => channel))].filter(
    (id) => {
      const used = lines.filter(({ channel }) => channel === id).map((line) => deviceOf.get(line));
      return used[0] !== undefined && new Set(used).size === 1;
    },
  );
  if (exposed.length === 0) return [];
  return [
    warning(
      `One interface carries all of channel ${listed(exposed)}, so one cable's fault loses it.`,
      'Configure lines A and B, on different interfaces.',
    ),
  ];
}
