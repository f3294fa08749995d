export type { DayProgress } from './day-progress';
export { type Fault, FileReader, type FileReaderOptions } from './file-reader';
export { type FirstDay, firstDayOf } from './first-day';
export { type DayName, dayNameOf } from './records/framing';
export { HEAD_BYTES } from './text/line-splitter';
