export { ArchiveSink } from './archive-sink';
export { ArchiveConflict, ArchiveWriter } from './archive-writer';
export { type Column, columnsOf, pandasMetadata, parquetSchemaOf } from './columns';
export { TakenOver } from './commit-log';
export { EventSchema } from './event-schema';
export { ARCHIVE_VERSION, FOOTER_KEY } from './layout';
export { listDays, listFiles } from './listing';
export { storedEvents } from './stored-events';
export { completeUntil, type Loss, MARK } from './progress';
