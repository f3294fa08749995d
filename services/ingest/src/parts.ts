export { serve } from './live/http-server';
export { TopicFollower } from './live/topic-follower';
export { checkStandingData, Pipeline } from './pipeline';
export { kafkaSettingsOf } from './server-sink';
export { Schedule } from './monitoring/schedule';
export { alignmentOf } from './replay/line-clocks';
