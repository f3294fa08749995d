export { CancellationReview } from './mapping/cancellations';
export { LIMITS } from './servers/limits';
export { REFRESH_ID_OFFSET, UtpFeed, type UtpOptions } from './utp-feed';
export * from './wire';
