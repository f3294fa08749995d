import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export interface StackAddresses {
  kafka: string;
  registry: string;
  redis: string;
}

const USUAL: StackAddresses = {
  kafka: '127.0.0.1:9092',
  registry: 'http://127.0.0.1:8081/apis/ccompat/v6',
  redis: 'redis://127.0.0.1:6379',
};

/** Where the local stack is: as `npm start` noted while it runs, since it may have taken other ports, or as usual. */
export function localStack(): StackAddresses {
  const file = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tickbridge', 'running.json');
  try {
    const { pid, kafka, registry, redis } = JSON.parse(readFileSync(file, 'utf8')) as StackAddresses & { pid: number };
    // Signal 0 sends nothing. It throws if the process is gone, as after a kill that left the note behind.
    process.kill(pid, 0);
    return [kafka, registry, redis].every((value) => typeof value === 'string') ? { kafka, registry, redis } : USUAL;
  } catch {
    return USUAL;
  }
}
