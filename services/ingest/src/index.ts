import type { IngestOptions } from './live/ingest';
import type { ReplayOptions, ReplayResult } from './replay/replay';

export * from './config';
export type { IngestOptions, ReplayOptions, ReplayResult };

// Commands that only read a config must not pay for loading the pipeline and the servers' clients.

/** Runs captures through the pipeline, and resolves once the sink has delivered every event. */
export async function replay(options: ReplayOptions): Promise<ReplayResult> {
  return (await import('./replay/replay')).replay(options);
}

/** Runs the live service until the signal aborts, and resolves once every event has been delivered. */
export async function ingest(options: IngestOptions): Promise<void> {
  return (await import('./live/ingest')).ingest(options);
}
