export { ARCHIVE_VERSION, FOOTER_KEY, listDays, listFiles } from './layout';
