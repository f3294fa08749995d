import type { z } from 'zod';
import { channelKeys } from './channel-keys';
import { operatingKeys } from './operating-keys';
import { orderTapKeys } from './order-tap-keys';
import { publishingKeys } from './publishing-keys';
import { section } from './section';
import { serverKeys } from './server-keys';
import { interfaceList } from './values';

export { type ChannelConfig } from './channel-keys';
export { type KafkaConfig } from './server-keys';

/** Times come out in milliseconds. */
export const configSchema = section({
  ...serverKeys,
  ...publishingKeys,
  ...operatingKeys,
  interfaces: interfaceList.optional(),
  ...channelKeys,
  ...orderTapKeys,
});

export type Config = z.output<typeof configSchema>;

/** A config with all that the live service needs. */
export type IngestConfig = Config & Required<Pick<Config, 'kafka' | 'registry'>>;
