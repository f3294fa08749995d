import type { CaptureReport } from '@tickbridge/capture';
import { counted } from './counted';

const MAX_KINDS = 12;

/**
 * Says on standard error what was skipped or could not be read, and sets the exit status to 1 for a faulty file, or if
 * none holds a feed: a rotated file may well be quiet. `feedPackets` counts, for each file, the packets that were
 * recognised; a caller that judges that itself leaves it out. Returns whether all was well.
 */
export function reportCaptures(reports: readonly CaptureReport[], feedPackets?: readonly number[]): boolean {
  const otherTraffic = otherTrafficOf(reports);
  if (otherTraffic !== '') process.stderr.write(`Skipped other traffic: ${otherTraffic}.\n`);
  const anyFeed = feedPackets?.some((count) => count > 0) ?? true;
  let sound = true;
  const fail = (text: string): void => {
    process.stderr.write(`tickbridge: ${text}\n`);
    process.exitCode = 1;
    sound = false;
  };
  reports.forEach((report, file) => {
    for (const text of warningsOf(report)) process.stderr.write(`tickbridge: warning: ${report.path}: ${text}\n`);
    if (report.fault !== null) return fail(report.fault.message);
    if (report.passedOver || feedPackets === undefined || feedPackets[file] > 0) return;
    if (anyFeed) process.stderr.write(`tickbridge: warning: ${noFeed(report)}\n`);
    else fail(noFeed(report));
  });
  if (sound && reports.every(({ passedOver }) => passedOver)) fail('there is no capture in that folder');
  return sound;
}

/** Such as `40 TCP, 2 ARP`. */
function otherTrafficOf(reports: readonly CaptureReport[]): string {
  const totals = new Map<string, number>();
  for (const { otherTraffic } of reports)
    for (const [kind, count] of otherTraffic) totals.set(kind, (totals.get(kind) ?? 0) + count);
  const kinds = [...totals].sort(([, a], [, b]) => b - a);
  const rest = kinds.splice(MAX_KINDS).reduce((sum, [, count]) => sum + count, 0);
  if (rest > 0) kinds.push(['of further kinds', rest]);
  return kinds.map(([kind, count]) => `${count.toLocaleString('en-US')} ${kind}`).join(', ');
}

function noFeed({ path, frames, datagrams }: CaptureReport): string {
  if (frames === 0) return `${path}: holds no feed: the capture has no packets`;
  const found = `${counted(frames, 'packet')} with ${counted(datagrams, 'whole UDP datagram')}`;
  return `${path}: holds no feed: no known protocol in its ${found}`;
}

function warningsOf(report: CaptureReport): string[] {
  const { snapped, incomplete, malformed, damaged, untimed, unknownLink, passedOver } = report;
  const warnings: string[] = [];
  if (passedOver) warnings.push('skipped, as it is no capture');
  if (snapped > 0) warnings.push(`skipped ${counted(snapped, 'packet')} cut by the snap length: use tcpdump -s 0`);
  if (incomplete > 0) warnings.push(`skipped ${counted(incomplete, 'datagram')} with an IP fragment missing`);
  if (malformed > 0) warnings.push(`skipped ${counted(malformed, 'packet')} with a bad IP or UDP header`);
  if (damaged > 0) warnings.push(`skipped ${counted(damaged, 'datagram')} with a wrong UDP checksum`);
  if (untimed > 0) warnings.push(`gave ${counted(untimed, 'packet')} without a time that of the packet before`);
  if (unknownLink !== null) {
    warnings.push(`skipped ${counted(unknownLink.frames, 'packet')} of unsupported link type ${unknownLink.linkType}`);
  }
  return warnings;
}
