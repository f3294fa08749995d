import { CHECKS } from '@tickbridge/doctor';
import { onEthernet, pcap, scratchFolder } from '../../libs/capture/src/testing/files';
import { capturedMorning } from '../source/feed';
import { runCli } from '../support/cli';
import type { Replica } from './group-rig';

/** What `doctor` says of the topics, given a replica's config. */
export async function diagnosisOf({ configPath }: Replica): Promise<string> {
  const skipped = CHECKS.filter((check) => check !== 'kafka' && check !== 'topics');
  return (await runCli(['doctor', '--config', configPath, '--skip', skipped.join(), '--json'])).stdout;
}

/** Gives a runner of `replay` or `backfill` into a prefix, on the servers of a replica's config. */
export function loaders() {
  const capture = scratchFolder().save(pcap(onEthernet(capturedMorning())));
  return (command: string, { configPath }: Replica, prefix: string) =>
    runCli([command, capture, '--config', configPath, '--prefix', prefix]);
}

export const refused = (cause: RegExp) => ({ code: 1, stderr: expect.stringMatching(cause) });
