import type { Format } from '../records/layout';
import type { Row } from '../records/row';
import type { RestingBooks } from './lapse';
import type { RowEmitter } from './row-emitter';

/** Turns one day's rows into events. Where each row stands alone, `take` is all that it has. */
export interface Mapper {
  /** Throws a ValueFault, having published nothing, if the row cannot be read. */
  take(row: Row): void;
  /** The row could not be read. */
  miss?(row: Row): void;
  /** Whether the row is part of the message that the rows before it began. Rows are held until `endMessage`. */
  continues?(row: Row): boolean;
  endMessage?(): void;
  /** Rows that still owe an event, which `endDay` gives at the latest. The array is never changed. */
  readonly held?: readonly number[];
  endDay?(): void;
  /** What consumers were told may differ from what is known now. */
  restate?(): void;
  restingBooks?(): RestingBooks['books'];
}

export interface FileFormat extends Format {
  /** Whether a row that has been mended since an earlier run can still be published, out of its order. */
  readonly mendable: boolean;
  /** A row's trading day, if the kind has one. `created` is the date in the file's name. */
  readonly dayOf?: (row: Row, created: number) => number | null;
  /** `held` is the mapper's own, as an earlier run left it. */
  open(emitter: RowEmitter, held: readonly number[]): Mapper;
}

/** The columns that open the rows of all files but FOB. */
export const MARKET_COLUMNS = ['MarketPlace', 'AssetClass', 'AssetGroup'];
