export { backfill, type BackfillOptions } from './backfill';
export type { BackfillResult } from './run';
