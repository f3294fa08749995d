import type { Sink } from '@tickbridge/events';
import type { ReadBack } from './read-back';

/** A sink that keeps each batch's marks with its events, or neither. */
export interface Target extends Omit<Sink, 'close'> {
  /** What earlier runs had committed. */
  readonly marks: ReadonlyMap<string, string>;
  /** `booksOpen`: some book's day is not finished, so a later run may go on with it. */
  close(booksOpen: boolean): Promise<void>;
}

export interface OpenTarget {
  readonly target: Target;
  readBack(): ReadBack | Promise<ReadBack>;
}
