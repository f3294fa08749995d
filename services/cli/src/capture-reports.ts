import type { CaptureReport } from '@tickbridge/capture';
import { counted } from './counted';

/**
 * Says on standard error what could not be read, and sets the exit status to 1 for a file that is faulty or holds no
 * feed. `feedPackets` counts, for each file, the datagrams that were recognised. Returns whether all was well.
 */
export function reportCaptures(reports: readonly CaptureReport[], feedPackets: readonly number[]): boolean {
  let sound = true;
  reports.forEach((report, file) => {
    for (const text of warningsOf(report)) process.stderr.write(`tickbridge: warning: ${report.path}: ${text}\n`);
    const failure = report.fault?.message ?? (feedPackets[file] > 0 ? null : noFeed(report));
    if (failure === null) return;
    process.stderr.write(`tickbridge: ${failure}\n`);
    process.exitCode = 1;
    sound = false;
  });
  return sound;
}

function noFeed({ path, frames, datagrams }: CaptureReport): string {
  if (frames === 0) return `${path}: holds no feed: the capture has no packets`;
  const found = `${counted(frames, 'packet')} with ${counted(datagrams, 'whole UDP datagram')}`;
  return `${path}: holds no feed: no Optiq MDG or UTP-MD in its ${found}`;
}

function warningsOf({ snapped, incomplete, malformed, untimed, unknownLink }: CaptureReport): string[] {
  const warnings: string[] = [];
  if (snapped > 0) warnings.push(`skipped ${counted(snapped, 'packet')} cut by the snap length: use tcpdump -s 0`);
  if (incomplete > 0) warnings.push(`skipped ${counted(incomplete, 'datagram')} with an IP fragment missing`);
  if (malformed > 0) warnings.push(`skipped ${counted(malformed, 'packet')} with a bad IP or UDP header`);
  if (untimed > 0) warnings.push(`gave ${counted(untimed, 'packet')} without a time that of the packet before`);
  if (unknownLink !== null) {
    warnings.push(`skipped ${counted(unknownLink.frames, 'packet')} of unsupported link type ${unknownLink.linkType}`);
  }
  return warnings;
}
