export { CancellationReview } from './mapping/cancellations';
export { LIMITS } from './servers/limits';
export { REFRESH_ID_OFFSET, UTP, UtpFeed, type UtpOptions } from './utp-feed';
export * from './wire';
