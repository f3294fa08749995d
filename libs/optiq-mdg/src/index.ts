export * from './wire';
export { MDG, MdgFeed } from './mdg-feed';
export { looksLikeMdg, Packet } from './wire/packet';
export { readStandingData, StandingDataError } from './standing-data';
