import type { Problem } from './shapes';

export const HTTP_STATUS = {
  bad_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  ambiguous: 409,
  limit: 429,
  internal: 500,
  unavailable: 503,
} satisfies Record<Problem['code'], number>;

/** An error whose message is meant for the client. */
export class Refusal extends Error {
  constructor(
    readonly code: Problem['code'],
    message: string,
  ) {
    super(message);
  }
}

/** Any other error may name a server, so it goes only to the log. */
export function problemOf(error: unknown, report: (error: unknown) => void): Problem {
  if (error instanceof Refusal) return { code: error.code, message: error.message };
  report(error);
  return { code: 'internal', message: 'the gateway failed; its log says why' };
}
