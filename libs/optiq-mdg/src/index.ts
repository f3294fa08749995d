export * from './wire';
export { MdgFeed } from './mdg-feed';
export { looksLikeMdg, Packet } from './wire/packet';
