import type { Format } from '../records/layout';
import type { Row } from '../records/row';
import type { RowEmitter } from './row-emitter';

/** Turns one day's rows into events. */
export interface Mapper {
  /** Whether rows are held until their message ends, so that a file cut short may end in half of one. */
  readonly holdsRows: boolean;
  /** Whether the row is part of the message that the rows before it began. */
  continues(row: Row): boolean;
  /** Throws a ValueFault, having published nothing, if the row cannot be read. */
  take(row: Row): void;
  /** The row could not be read. */
  miss(row: Row): void;
  endMessage(): void;
  /** What consumers were told may differ from what is known now. */
  restate(): void;
}

export interface FileFormat extends Format {
  /** Whether a row that has been mended since an earlier run can still be published, out of its order. */
  readonly mendable: boolean;
  open(emitter: RowEmitter): Mapper;
}

/** For files in which each row stands alone. */
export function rowByRow(map: (row: Row, emitter: RowEmitter) => void): FileFormat['open'] {
  const nothing = (): void => undefined;
  return (emitter) => ({
    holdsRows: false,
    continues: () => false,
    take: (row) => map(row, emitter),
    miss: nothing,
    endMessage: nothing,
    restate: nothing,
  });
}

/** The columns that open the rows of all files but FOB. */
export const MARKET_COLUMNS = ['MarketPlace', 'AssetClass', 'AssetGroup'];
