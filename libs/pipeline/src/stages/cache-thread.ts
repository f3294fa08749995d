import { parentThread } from '@tickbridge/threads';
import { CacheStage } from './cache-stage';

new CacheStage(parentThread());
