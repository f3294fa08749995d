/** A unicast port has one listener, so we must keep off any that an ingest has, or may want for its next recovery. */
import { isMulticast } from '@tickbridge/multicast';
import type { ConfiguredLine } from '../configured-lines';
import { fault, ok, unknown, type Verdict, warning } from '../finding';
import { isUdpBound } from '../host/kernel';
import type { Occupant } from '../host/running-ingest';
import { counted } from '../phrases';

export function heldLines(lines: readonly ConfiguredLine[], occupant: Occupant): ConfiguredLine[] {
  const unicast = lines.filter(({ group }) => !isMulticast(group));
  // An ingest too busy to answer looks like a stranger.
  const mayRun = typeof occupant === 'object' || occupant === 'stranger';
  return mayRun || unicast.some(({ group, port }) => isUdpBound(group, port)) ? unicast : [];
}

/** Goes by the running ingest's own count. */
export function checkHeldLine(line: ConfiguredLine, occupant: Occupant, servesHttp: boolean): Verdict {
  const { name, channel, place, group, port } = line;
  const status =
    typeof occupant === 'object' ? occupant.channels.find(({ id }) => id === channel)?.lines[place] : undefined;
  if (status?.up) return ok(`The running ingest hears ${name}: ${counted(status.packets, 'packet')} so far.`);
  if (status !== undefined) {
    return warning(
      `The running ingest hears nothing of ${name}.`,
      'Check that its sender runs, and sends this channel there.',
    );
  }
  if (servesHttp && occupant === 'nobody' && isUdpBound(group, port)) {
    return fault(`Another program has the port of ${name}.`, `Find it with "ss -ulpn sport = :${port}".`);
  }
  return unknown(`Left ${name} alone, since it is unicast and an ingest may be running.`);
}
