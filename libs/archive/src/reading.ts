/** What a reader needs besides the columns. It loads no Parquet library. */
export { ARCHIVE_VERSION, FOOTER_KEY } from './layout';
export { listDays, listFiles } from './listing';
export { type NetChanges, type NetChangesPlace, unpackNetChanges } from './net-changes';
export { completeUntil, type Loss, lossesOf } from './progress';
