import { PcapWriter } from '@tickbridge/capture';
import type { Delivery } from '@tickbridge/simulator';

/** As another site would have captured them: at addresses that no config here lists. */
export function writeRecording(path: string, deliveries: readonly Delivery[]): string {
  const writer = new PcapWriter(path);
  for (const { channel, line, time, bytes } of deliveries) {
    const when = { seconds: Math.floor(time / 1e6), nanos: Math.floor(time % 1e6) * 1000 };
    writer.write({ ...when, bytes, start: 0, end: bytes.length, address: 0xefff_0901 + 256 * line, port: channel });
  }
  writer.close();
  return path;
}

/** The rows of `reconcile --format csv`, whose cells hold no commas. */
export function findingsIn(csv: string): Record<string, string>[] {
  const [names, ...rows] = csv
    .trim()
    .split('\n')
    .map((line) => line.replaceAll('"', '').split(','));
  return rows.map((cells) => Object.fromEntries(names.map((name, at) => [name, cells[at]])));
}
