import type { Address } from './settings';

/** What happens to the session itself. */
export type Notice =
  /** Logged on, with all that was missed handed over. Requests are taken from now. */
  | { kind: 'READY'; gateway: Address }
  /** It will connect again. If it was logged on, the exchange cancels its orders, and the reports of that follow. */
  | { kind: 'DISCONNECTED'; gateway: Address; cause: string; wasLoggedOn: boolean }
  /** The gateway skipped these numbers twice, so they will not come. Reconcile. */
  | { kind: 'GAP'; firstMissing: number; lastMissing: number }
  /** A failover has voided what the session cannot name, so `orders()` and `positions()` may be wrong. Reconcile. */
  | { kind: 'IN_DOUBT' }
  /** The gateway refused a message, and named no request that is awaited. */
  | { kind: 'TECHNICAL_REJECT'; errorCode: number | null }
  /** A message of a template newer than this library. */
  | { kind: 'UNKNOWN_MESSAGE'; templateId: number };

export type SessionErrorCode =
  'LOGON_REJECTED' | 'LOGGED_OUT' | 'RENUMBERED' | 'DAY_OVER' | 'JOURNAL' | 'TIMEOUT' | 'CLOSED';

/** Why a session cannot go on. */
export class SessionError extends Error {
  override readonly name = 'SessionError';

  constructor(
    readonly code: SessionErrorCode,
    message: string,
    /** The exchange's `logonRejectCode` or `logOutReasonCode`. */
    readonly reason: number | null = null,
  ) {
    super(message);
  }
}

/** What to do once the gateway has given up some of the day's numbers, and may use them again. */
export const START_AFRESH =
  'reconcile, then remove the journal and open without resumeAfter, to be given the whole day';
