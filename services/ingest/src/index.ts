import type { Sink } from '@tickbridge/events';
import type { IngestOptions } from './live/ingest';
import type { ReplayIntoOptions, ReplayOptions, ReplayResult } from './replay/replay';
import type { Servers, ServerSink, ServerSinkOptions } from './server-sink';

export * from './config';
export type { IngestOptions, ReplayIntoOptions, ReplayOptions, ReplayResult, Servers, ServerSink, ServerSinkOptions };

// Commands that only read a config must not pay for loading the pipeline and the servers' clients.

/** Runs captures through the pipeline, and resolves once the sink has delivered every event. */
export async function replay(options: ReplayOptions): Promise<ReplayResult> {
  return (await import('./replay/replay')).replay(options);
}

/** Runs captures into a sink that is already open, and leaves it open. */
export async function replayInto(sink: Sink, options: ReplayIntoOptions): Promise<ReplayResult> {
  return (await import('./replay/replay')).replayInto(sink, options);
}

/** Connects to Kafka and the registry, and to Redis if it is named. */
export async function openServerSink(options: ServerSinkOptions): Promise<ServerSink> {
  return (await import('./server-sink')).ServerSink.open(options);
}

/** Runs the live service until the signal aborts, and resolves once every event has been delivered. */
export async function ingest(options: IngestOptions): Promise<void> {
  return (await import('./live/ingest')).ingest(options);
}

/** What another service builds on: the pipeline, and the way to the servers. */
export function loadParts(): Promise<typeof import('./parts')> {
  return import('./parts');
}
