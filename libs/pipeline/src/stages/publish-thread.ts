import { join } from 'node:path';
import { KafkaSink } from '@tickbridge/publisher';
import { SYSTEM_CLOCK } from '@tickbridge/outbox';
import { parentThread, startThread } from '@tickbridge/threads';
import { YOUNG_HEAP_MEGABYTES } from './protocol';
import { PublishStage } from './publish-stage';

new PublishStage(parentThread(), {
  clock: SYSTEM_CLOCK,
  openKafka: (options) => KafkaSink.open(options),
  startCache: () => startThread(join(__dirname, 'cache-thread'), YOUNG_HEAP_MEGABYTES),
});
