import assert from 'node:assert';

/** Each state of a replica, and those that it may go to. This library's README draws them. */
const NEXT = {
  /** Its queue goes on from what Kafka has, as it does before anyone has led. It leads, or will claim again. */
  CURRENT: ['STANDBY'],
  /** Another run has led since this one did, so it keeps only what a takeover could not restate. */
  STANDBY: ['STANDBY', 'CATCHING_UP'],
  /** It has claimed. It learns what is published, lets its lines reach that, and sends the facts that it inherited. */
  CATCHING_UP: ['STANDBY', 'RESTATING'],
  /** The decoder has been asked to state every book afresh. */
  RESTATING: ['STANDBY', 'RESTATED'],
  /** The books are queued, behind the last of the inherited facts. */
  RESTATED: ['STANDBY', 'CATCHING_UP', 'CURRENT'],
} as const;

export type ReplicaState = keyof typeof NEXT;

export function checkedMove(from: ReplicaState, to: ReplicaState): ReplicaState {
  assert((NEXT[from] as readonly ReplicaState[]).includes(to), `A replica cannot go from ${from} to ${to}`);
  return to;
}
