import type { ConfiguredLine } from '../configured-lines';
import type { Hearing } from '../feed/listen';
import { fault, ok, orElse, unknown, type Verdict, warning } from '../finding';
import { counted, listed } from '../phrases';
import { devicesOf } from './interfaces';
import { interfaceSysctl, routeTo, sysctl } from './kernel';

const STRICT = 1;
const ANYWHERE = '0.0.0.0';

/** `rp_filter` drops a packet, with no word, if its sender is not routed by that interface (1) or at all (2). */
export function checkReversePath(lines: readonly ConfiguredLine[], { samples, reversePathDrops }: Hearing): Verdict[] {
  const deviceOf = devicesOf(lines);
  const verdicts = [...new Set(deviceOf.values())].map((device) => {
    const unheard = lines.filter((line) => deviceOf.get(line) === device && !samples.get(line)?.datagrams);
    return checkDevice(device, unheard, reversePathDrops);
  });
  return orElse(verdicts, 'No multicast line has an interface to check.');
}

function checkDevice(device: string, unheard: ConfiguredLine[], drops: number): Verdict {
  const [forAll, own] = ['all', device].map((name) => interfaceSysctl(name, 'rp_filter'));
  if (sysctl(own) === null) return unknown(`${own} cannot be read.`);
  const mode = Math.max(sysctl(forAll) ?? 0, sysctl(own) ?? 0);
  if (mode === 0) return ok(`It is off on ${device}.`);
  const state = `It is ${mode === STRICT ? 'strict' : 'loose'} on ${device}`;
  const passes = (sender: string): boolean => (mode === STRICT ? routeTo(sender) === device : routeTo(sender) !== null);
  // A sender that the config does not name could be anywhere.
  const doubtful = unheard.filter(({ source }) => !passes(source ?? ANYWHERE));
  if (doubtful.length === 0) return ok(`${state}, and every line there was heard or has a route back.`);

  const senders = [...new Set(doubtful.flatMap(({ source }) => source ?? []))];
  // The greater of the two settings is in force, so 2 needs only the interface's, and 0 needs both.
  const change = routeTo(ANYWHERE) === null ? `${forAll}=0 ${own}=0` : `${own}=2`;
  const remedy = `Run "sysctl -w ${change}", or route ${listed(senders) || "the exchange's senders"} through ${device}.`;
  const silent = counted(doubtful.length, 'line');
  if (drops > 0)
    return fault(`${state}, which has ${silent} silent, and it dropped ${counted(drops, 'packet')} meanwhile.`, remedy);
  // Not a fault, since policy routing may supply what the main table lacks.
  if (senders.length > 0)
    return warning(`${state}, and the main routing table does not lead back to ${listed(senders)}.`, remedy);
  return warning(`${state}, so it will drop ${silent} unless the senders are routed through it.`, remedy);
}
