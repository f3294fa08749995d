import { type Sink, type TopicInfo, TOPICS } from '@tickbridge/events';
import { FileSink } from './file-sink';

/** Where `--out` writes. */
export interface Directory {
  readonly directory: string;
  readonly prefix: string;
  /** JSON Lines, if left out. */
  readonly format?: 'jsonl' | 'parquet';
}

interface DirectoryRun {
  /** The market's, if left out. */
  readonly topics?: readonly TopicInfo[];
  /** It cannot be run again, so an archive shows its events as they come, and keeps earlier runs' with their marks. */
  readonly live?: boolean;
  /** A run that this stops replaces no day of an archive. */
  readonly signal?: AbortSignal;
  onWarning?(text: string): void;
}

export async function openDirectory(
  place: Directory,
  { topics = TOPICS, live, signal, onWarning }: DirectoryRun,
): Promise<Sink & { marks?: ReadonlyMap<string, string> }> {
  if (place.format !== 'parquet') return FileSink.open({ ...place, topics });
  const { ArchiveSink } = await import('@tickbridge/archive');
  return ArchiveSink.open({ ...place, topics, source: live ? 'tap' : 'replay', signal, onWarning });
}
