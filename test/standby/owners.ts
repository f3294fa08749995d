import { CHECKS } from '@tickbridge/doctor';
import { onEthernet, pcap, scratchFolder } from '../../libs/capture/src/testing/files';
import { capturedMorning } from '../source/feed';
import { runCli } from '../support/cli';
import { servers } from '../support/servers';
import type { Replica } from './group-rig';

/** What `doctor` says of the topics, given a replica's config. */
export async function diagnosisOf({ configPath }: Replica): Promise<string> {
  const skipped = CHECKS.filter((check) => check !== 'kafka' && check !== 'topics');
  return (await runCli(['doctor', '--config', configPath, '--skip', skipped.join(), '--json'])).stdout;
}

/** Gives a runner of `replay` or `backfill` into a prefix, by default on the shared servers. */
export function loaders() {
  const { save } = scratchFolder();
  const capture = save(pcap(onEthernet(capturedMorning())));
  return (command: string, prefix: string, kafka: object = { brokers: [servers().kafka], partitions: 2 }) => {
    const config = { kafka, registry: { url: servers().registry }, redis: { url: servers().redis } };
    return runCli([command, capture, '--config', save(JSON.stringify(config)), '--prefix', prefix]);
  };
}

export const refused = (cause: RegExp) => ({ code: 1, stderr: expect.stringMatching(cause) });
