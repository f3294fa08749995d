export { ingest } from './live/ingest';
