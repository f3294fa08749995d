import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import type { IngestConfig } from '@tickbridge/config';
import type { ChannelStatus } from '@tickbridge/feed';
import { fault, ok, unknown, type Verdict, warning } from '../finding';

const ANSWER_MILLIS = 5000;

export interface ReportedProblem {
  kind: string;
  channel?: number;
  line?: string;
  text: string;
  since: string;
}

/** What we use of the answer of `/readyz`. */
export interface RunningIngest {
  role: string;
  reasons: string[];
  /** Oldest first. */
  problems?: ReportedProblem[];
  marketOpen?: boolean | null;
  channels: ChannelStatus[];
}

/** Who has the config's HTTP port. */
export type Occupant = RunningIngest | 'nobody' | 'stranger' | 'not this host';

export async function findOccupant({ http }: IngestConfig): Promise<Occupant> {
  if (http === undefined || http.port === 0) return 'nobody';
  if (!(await isOurs(http.host))) return 'not this host';
  const host = { '0.0.0.0': '127.0.0.1', '::': '::1' }[http.host] ?? http.host;
  if (!(await isListening(host, http.port))) return 'nobody';
  try {
    const url = `http://${host.includes(':') ? `[${host}]` : host}:${http.port}/readyz`;
    const answer = await fetch(url, { signal: AbortSignal.timeout(ANSWER_MILLIS), redirect: 'error' });
    const state = (await answer.json()) as RunningIngest;
    return Array.isArray(state.reasons) && Array.isArray(state.channels) ? state : 'stranger';
  } catch {
    return 'stranger';
  }
}

/** Tried on any free port: taking the real one, even for a moment, could stop an ingest from starting. */
async function isOurs(host: string): Promise<boolean> {
  const server = createServer();
  try {
    await once(server.listen(0, host), 'listening');
    return true;
  } catch {
    return false;
  } finally {
    server.close();
  }
}

async function isListening(host: string, port: number): Promise<boolean> {
  const socket = connect(port, host);
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(ANSWER_MILLIS) });
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ECONNREFUSED';
  } finally {
    socket.destroy();
  }
}

export function checkHttp({ http, channels }: IngestConfig, occupant: Occupant): Verdict[] {
  if (http === undefined) {
    return [warning('The config has no http, so there are no probes and no metrics.', 'Add "http: { port: 9400 }".')];
  }
  if (http.port === 0) return [unknown('The port is chosen at each start.')];
  const another = 'Set another http.port.';
  if (occupant === 'nobody') return [ok(`Port ${http.port} is free.`)];
  if (occupant === 'not this host') {
    return [fault(`http.host ${http.host} is not this host's.`, 'Give one of its addresses, or leave http.host out.')];
  }
  if (occupant === 'stranger') {
    const remedy = `Find its owner with "ss -tlpn sport = :${http.port}". ${another}`;
    return [fault(`Port ${http.port} is taken, by something that does not answer as ingest does.`, remedy)];
  }
  const { role, reasons, channels: theirs } = occupant;
  if (theirs.length > 0 && !theirs.some(({ id }) => channels.some((ours) => ours.id === id))) {
    return [fault(`Port ${http.port} is taken, by an ingest that has none of these channels.`, another)];
  }
  if (reasons.length === 0) return [ok(`An ingest runs on port ${http.port}, ready, as ${role}.`)];
  const text = `An ingest runs on port ${http.port}, and is not ready: ${reasons.join('; ')}.`;
  return [warning(text, 'Mend the other findings, and read its log.')];
}
