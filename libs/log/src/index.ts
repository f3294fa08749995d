export { LINES_PER_KIND, MAX_KINDS, WINDOW_MILLIS } from './flood-gate';
export { openLog } from './service-log';
