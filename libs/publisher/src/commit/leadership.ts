import type { Checkpoint } from '../ledger/checkpoint';

/** What the ledger's last checkpoint means for a run. */
export type Leadership =
  /** The run has committed nothing yet, and follows whoever came before. */
  | 'starting'
  /** The checkpoint is the run's own, and no older than the last that it knows of. */
  | 'leading'
  /** Another run has led since. */
  | 'superseded'
  /** Kafka no longer has what it once acknowledged, as after its topics were re-created. */
  | 'rewound';

/** `committed` is the last checkpoint that the run knows it has committed. */
export function leadershipOf(run: string, committed: Checkpoint | null, found: Checkpoint | null): Leadership {
  if (committed === null) return found?.run === run ? 'leading' : 'starting';
  if (found === null) return 'rewound';
  if (found.run === run) return found.batch >= committed.batch ? 'leading' : 'rewound';
  return found.term > committed.term ? 'superseded' : 'rewound';
}

/** Terms rise from claim to claim, and by the clock they still do when the ledger has been lost. */
export function nextTerm(committed: Checkpoint | null, found: Checkpoint | null, now: number): number {
  return Math.max((committed?.term ?? 0) + 1, (found?.term ?? 0) + 1, now);
}
