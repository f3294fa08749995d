import type { CaptureProgress, CaptureReport } from '@tickbridge/capture';
import type { Config } from '@tickbridge/config';
import type { Directory, Servers } from '@tickbridge/pipeline';
import type { SegmentCounts } from './segment-tap';
import type { Latency, TapFigures } from './tap-figures';

export interface OrderTapOptions {
  /** `-` is a live capture on standard input. */
  files: readonly string[];
  /** Files in a directory, or Kafka. */
  sink: Directory | Servers;
  /** Whose orders topic a live tap follows, if its sink is Kafka. */
  publicPrefix: string;
  config?: Config;
  standingData: readonly string[];
  /** Stops reading. What was read is still delivered. */
  signal: AbortSignal;
  onProgress?(progress: CaptureProgress): void;
  onWarning(text: string): void;
}

export interface OrderTapResult extends Pick<TapFigures, 'events' | 'places'> {
  reports: CaptureReport[];
  counts: SegmentCounts;
  latencies: Latency[];
}
