/** What a reader needs to find the files. It loads no Parquet library. */
export { ARCHIVE_VERSION, FOOTER_KEY } from './layout';
export { listDays, listFiles } from './listing';
export { completeUntil, type Loss, lossesOf } from './progress';
