import { encodeMessage, type OegMessages, type PartialFields } from '@tickbridge/optiq-oeg';

/** After so many messages in a day, a session's requests are refused, since all are kept for a resend. */
export const MAX_SESSION_MESSAGES = 200_000;

/** One logical access on one day. It outlives its connections, and keeps what it could not deliver. */
export class MemberSession {
  history: Buffer[] = [];
  /** The `clMsgSeqNum` of the last request to arrive. */
  lastRequest = 0;
  /** Whether it has been told today which books a failover would concern. */
  listed = false;
  /** Null while it is not logged on. */
  write: ((frame: Buffer) => void) | null = null;

  constructor(readonly access: number) {}

  send<Name extends keyof OegMessages>(name: Name, fields: PartialFields<OegMessages[Name]>): void {
    const frame = encodeMessage(name, { ...fields, msgSeqNum: this.history.length + 1 });
    this.history.push(frame);
    this.write?.(frame);
  }

  startDay(): void {
    this.history = [];
    this.lastRequest = 0;
    this.listed = false;
  }
}
