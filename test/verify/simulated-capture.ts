import { join } from 'node:path';
import { runCli } from '../support/cli';

/** A simulated day's capture, and for MDG its standing-data file. */
export async function simulatedCapture(directory: string, flags: string) {
  const [capture, xml] = [join(directory, 'day.pcap'), join(directory, 'cash.xml')];
  const standingData = flags.includes('utp') ? [] : [xml];
  const files = ['--out', capture, ...standingData.flatMap((path) => ['--standing-data', path])];
  const { code, stderr } = await runCli(['simulate', ...files, ...flags.split(' ')]);
  if (code !== 0) throw new Error(stderr);
  return { files: [capture], standingData };
}
