export { CHANNEL, CountingConsumer, CountingFeed, DAY, timeOf, upTo } from './counting-feed';
export { MemoryStorage } from './memory-storage';
export { SimulatedClock } from './simulated-clock';
export { SpooledQueue } from './spooled-queue';
