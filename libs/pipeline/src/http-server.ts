import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ChannelStatus, Problem } from '@tickbridge/feed';
import type { Registry } from 'prom-client';

export const MAX_HTTP_CONNECTIONS = 256;
const IDLE_MILLIS = 30_000;
const REFRESH_MILLIS = 250;

/** Without a `channel`, it is the whole service's. */
export type ReportedProblem = Problem & { channel?: number };

export interface Readiness {
  /** Why the service is not ready: none if it is. */
  reasons: string[];
  role: 'leader' | 'standby';
  /** It leads, or could take over with every book that the leader has. */
  inStep: boolean;
  /** By the schedule. Null without one. */
  marketOpen?: boolean | null;
  /** The names of the lines that are joined. */
  joined: string[];
  channels: ChannelStatus[];
}

export interface Endpoints {
  /** `problems` are oldest first. */
  readiness(forRollout: boolean): Pick<Readiness, 'reasons'> & Partial<Readiness> & { problems?: ReportedProblem[] };
  metrics: Registry;
  /** Brings both up to date. They answer with what they have if it takes long. */
  refresh?(): Promise<void> | undefined;
}

interface Answer {
  status: number;
  body: string;
  type?: string;
}

/** Serves /healthz, /readyz and /metrics. */
export async function serve({ host, port }: { host: string; port: number }, endpoints: Endpoints): Promise<Server> {
  const server = createServer((request, response) => {
    void answer(request.method ?? '', request.url ?? '', endpoints)
      .catch((error: unknown) => json(500, { error: String(error) }))
      .then(({ status, body, type }) =>
        response.writeHead(status, { 'content-type': type ?? 'application/json', allow: 'GET, HEAD' }).end(body),
      );
  });
  server.maxConnections = MAX_HTTP_CONNECTIONS;
  server.timeout = IDLE_MILLIS;
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'the port is taken; set another as http.port' : message;
    throw new Error(`cannot serve HTTP on ${host}:${port}: ${cause}`, { cause: error });
  }
  return server;
}

async function answer(method: string, url: string, { readiness, metrics, refresh }: Endpoints): Promise<Answer> {
  if (method !== 'GET' && method !== 'HEAD') return json(405, { error: 'only GET and HEAD are served' });
  const [path, query] = url.split('?');
  if (path !== '/healthz') await Promise.race([refresh?.(), sleep(REFRESH_MILLIS, undefined, { ref: false })]);
  switch (path) {
    // A restart mends no outage of a server or a line, and would lose the queue. So health is only that we answer.
    case '/healthz':
      return json(200, { alive: true });
    case '/readyz': {
      const forRollout = new URLSearchParams(query).has('inStep');
      const { reasons, problems = [], ...state } = readiness(forRollout);
      // A closed market sends nothing by which a new replica could get in step.
      const mustBeInStep = forRollout && state.marketOpen !== false;
      const ready = reasons.length === 0 && (state.inStep || !mustBeInStep);
      const dated = problems.map((problem) => ({ ...problem, since: new Date(problem.since).toISOString() }));
      return json(ready ? 200 : 503, { ready, reasons, problems: dated, ...state });
    }
    case '/metrics':
      return { status: 200, body: await metrics.metrics(), type: metrics.contentType };
    default:
      return json(404, { error: 'the paths are /healthz, /readyz and /metrics' });
  }
}

function json(status: number, value: object): Answer {
  return { status, body: `${JSON.stringify(value)}\n` };
}
