import type { SourceRequest } from '@tickbridge/feed';
import type { ReceiverOptions } from './receiver';
import type { QueueMemory } from './shared-queue';

/** What the receive thread starts with. */
export interface ThreadSetup extends Pick<ReceiverOptions, 'realTime' | 'snapshots' | 'receiveBufferBytes'> {
  queue: QueueMemory;
}

export type Call = 'check' | 'start' | 'close';

export type ToThread = { call: Call } | { request: SourceRequest };

export interface LinesState {
  joined: string[];
  faults: string[];
}

export type FromThread = { answered: Call; error: string | null } | { warning: string } | { lines: LinesState };

/** A record in the queue names its line by one number. */
export const LINES_PER_CHANNEL = 256;
