import type { Ingest } from '../faults/scene';

/** By series, such as `tickbridge_line_up{channel="1",line="A"}`. */
export type Scrape = Map<string, number>;

export const metricsText = async (ingest: Ingest) => (await ingest.get('/metrics')).text();

export async function scrape(ingest: Ingest): Promise<Scrape> {
  const samples = (await metricsText(ingest)).matchAll(/^(\w\S*) (\S+)$/gm);
  return new Map([...samples].map(([, series, value]) => [series, Number(value)]));
}
