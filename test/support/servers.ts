import { randomBytes } from 'node:crypto';

export interface Servers {
  kafka: string;
  registry: string;
  redis: string;
}

/** The servers that the whole test run shares. A test that stops or flushes a server starts its own. */
export function servers(): Servers {
  const json = process.env.TICKBRIDGE_TEST_SERVERS;
  if (!json) throw new Error('This test needs servers: run it with `npm test -- <path>`, which starts them.');
  return JSON.parse(json) as Servers;
}

export function uniquePrefix(): string {
  return `t${randomBytes(5).toString('hex')}`;
}
