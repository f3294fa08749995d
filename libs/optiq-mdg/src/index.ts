export * from './wire';
export { MDG, MdgFeed } from './mdg-feed';
export { Packet } from './wire/packet';
export { isTickTable, newestFiles, openDailyFiles, readStandingData, StandingDataError } from './standing-data';
