export { BatchQueue, QUEUE_BYTES, type QueueStats } from './batch-queue';
export { type Clock, SYSTEM_CLOCK } from './clock';
export { foreseeLoss } from './drop-tally';
export { OUTLASTS_STATE } from './event-filter';
export { type ChannelRanges, KEPT_HOLES, PublishedRanges } from './published-ranges';
export { Shedder } from './shedder';
export { DirectoryStorage } from './spool/directory-storage';
export { Spool, SPOOL_BYTES } from './spool/spool';
export { costOf } from './spool/segment';
