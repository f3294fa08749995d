/** The protocol's error codes that this library acts on. */
export const CODE = {
  offsetOutOfRange: 1,
  unknownTopic: 3,
  coordinatorLoading: 14,
  coordinatorNotAvailable: 15,
  notCoordinator: 16,
  invalidTopic: 17,
  topicDenied: 29,
  clusterDenied: 31,
  unsupportedSaslMechanism: 33,
  unsupportedVersion: 35,
  topicExists: 36,
  invalidConfig: 40,
  invalidRequest: 42,
  policyViolation: 44,
  invalidProducerEpoch: 47,
  invalidTransactionState: 48,
  invalidTransactionTimeout: 50,
  concurrentTransactions: 51,
  transactionalIdDenied: 53,
  notAttempted: 55,
  saslFailed: 58,
  producerFenced: 90,
} as const;

const PERMANENT_CODES: ReadonlySet<number> = new Set([
  CODE.invalidTopic,
  CODE.topicDenied,
  CODE.clusterDenied,
  CODE.unsupportedSaslMechanism,
  CODE.unsupportedVersion,
  CODE.invalidTransactionTimeout,
  CODE.transactionalIdDenied,
  CODE.saslFailed,
]);

export class KafkaError extends Error {
  override readonly name = 'KafkaError';
  /** The broker's error code. Null where no broker gave one, as when a connection is lost. */
  readonly code: number | null;
  /** True if trying again cannot help until someone changes a setting. */
  readonly permanent: boolean;

  constructor(message: string, { code, permanent }: { code?: number; permanent?: boolean } = {}) {
    super(message);
    this.code = code ?? null;
    this.permanent = permanent ?? (code !== undefined && PERMANENT_CODES.has(code));
  }
}

/** Permanent unless the same login has worked before, which only the connection knows. */
export class LoginRefused extends Error {}

export function isPermanent(error: unknown): boolean {
  return error instanceof KafkaError && error.permanent;
}

export function hasCode(error: unknown, ...codes: number[]): boolean {
  return error instanceof KafkaError && error.code !== null && codes.includes(error.code);
}

/** Another producer has taken the transactional id, or the broker has given up on the transaction. */
export function isFenced(error: unknown): boolean {
  return hasCode(error, CODE.producerFenced, CODE.invalidProducerEpoch, CODE.invalidTransactionState);
}

export function messageOf(error: unknown): string {
  const { message, code } = (error ?? {}) as { message?: string; code?: unknown };
  // Node leaves the message empty when every address of a host refuses the connection.
  return message || String(code ?? error);
}
