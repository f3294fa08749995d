export { type DayProgress, noProgress } from './day-progress';
export { type Fault, FileReader } from './file-reader';
export { lapse, type RestingBooks } from './mapping/lapse';
export { withdraw } from './mapping/trades';
export { type FileDay, fileNameOf } from './records/file-day';
