export { LIMITS } from './servers/limits';
export { REFRESH_ID_OFFSET, UTP, UtpFeed } from './utp-feed';
export * from './wire';
