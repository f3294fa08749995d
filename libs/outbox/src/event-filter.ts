import { ALL_TOPICS, type EventBatch, filterEvents } from '@tickbridge/events';

/** By topic. Standing data is state, but nothing would publish it again, so it is kept as long as facts are. */
export const OUTLASTS_STATE: readonly boolean[] = ALL_TOPICS.map(
  ({ nature, compacted }) => nature === 'fact' || compacted,
);

export function factsOf(batch: EventBatch): EventBatch {
  return filterEvents(batch, ({ topic }) => OUTLASTS_STATE[topic]);
}

/** What is still worth publishing after a takeover. An old heartbeat would vouch for books that have gone with it. */
export function inheritanceOf(batch: EventBatch): EventBatch {
  return filterEvents(batch, ({ topic, note }) =>
    note?.kind === 'channel' ? note.action !== 'HEARTBEAT' : OUTLASTS_STATE[topic],
  );
}
