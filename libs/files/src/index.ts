export { FileContent, STANDARD_INPUT, whyUnreadable } from './file-content';
export { FileFault } from './file-fault';
export { EventFiles, journalPathOf } from './output/event-files';
export { naming, remove } from './output/write-errors';
export { FILE_CONGESTED_BYTES, FILE_QUEUE_LIMIT_BYTES, WriteQueue } from './output/write-queue';
export { textOf, textsOf } from './text';
export { type ZipEntry, zipEntriesOf } from './zip';
