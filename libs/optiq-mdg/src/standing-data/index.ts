export { isTickTable, newestFiles, openDailyFiles } from './daily-files';
export { StandingDataError } from './errors';
export { readStandingData } from './read-standing-data';
