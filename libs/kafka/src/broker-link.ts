import { connect as connectTcp, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { KafkaError, LoginRefused, messageOf } from './kafka-error';
import { type ApiName, createSession, type KafkajsSession } from './kafkajs-internals';
import { oauthBearer } from './oauth';
import type { KafkaSettings } from './settings';

export const CONNECT_TIMEOUT_MILLIS = 5000;
export const REQUEST_TIMEOUT_MILLIS = 10_000;
const KEEP_ALIVE_MILLIS = 30_000;

export interface Address {
  host: string;
  port: number;
}

export interface Request {
  api: ApiName;
  /** For kafkajs's encoder of the request. */
  parameters: object;
  /** The body's pieces, already encoded, in place of that encoder's. */
  body?: readonly Buffer[];
  /** In place of kafkajs's decoder of the answer. */
  decode?: (payload: Buffer) => unknown;
  /** The oldest version whose layout `body` or `decode` fits. */
  minVersion?: number;
  /** How long the broker has been asked to hold its answer. */
  waitMillis?: number;
}

/**
 * One connection to one broker, with one request at a time. It never reconnects or resends: any fault ends it, so a
 * request is on the wire at most once. Answers come back with their error codes, for the caller to judge.
 */
export class BrokerLink {
  private readonly session: KafkajsSession;
  private socket: Socket | null = null;
  private fault: KafkaError | null = null;
  /** A broker reads nothing from a connection while it throttles its client. */
  private mutedUntil = 0;
  private interrupt: ((error: KafkaError) => void) | null = null;

  constructor(
    private readonly address: Address,
    private readonly settings: KafkaSettings,
    /** A login that has worked before may be refused for a while, as its password is changed. */
    private readonly hasLoggedIn: boolean,
  ) {
    const { sasl } = settings;
    this.session = createSession({
      ...address,
      clientId: settings.clientId ?? 'tickbridge',
      // kafkajs adds a function to this object, and ours must stay fit to pass between threads. A copy would miss a new password.
      sasl: sasl?.mechanism === 'oauthbearer' ? oauthBearer(sasl) : sasl && Object.create(sasl),
      connectionTimeout: CONNECT_TIMEOUT_MILLIS,
      socketFactory: ({ onConnect }) => this.openSocket(onConnect),
    });
  }

  get usable(): boolean {
    return this.fault === null;
  }

  /** How much longer the broker will leave a request on this connection unread. */
  get mutedMillis(): number {
    return Math.max(0, Math.ceil(this.mutedUntil - performance.now()));
  }

  connect(): Promise<void> {
    return this.within(CONNECT_TIMEOUT_MILLIS, () => this.session.connect());
  }

  send<Answer>({ api, parameters, body, decode, minVersion = 0, waitMillis = 0 }: Request): Promise<Answer> {
    return this.within(REQUEST_TIMEOUT_MILLIS + waitMillis + this.mutedMillis, async () => {
      const { request, response } = this.session.exchange(api, parameters);
      if (request.apiVersion < minVersion) {
        throw new KafkaError(`its ${api} API is too old: Kafka 3.0 or later is needed`, { permanent: true });
      }
      const payload = await this.session.send(request, body ?? [(await request.encode()).buffer]);
      // Not kafkajs's `parse`, which throws at the first error code without saying which topic or partition had it.
      const answer = await (decode ?? response.decode)(payload);
      const { clientSideThrottleTime = 0 } = answer as { clientSideThrottleTime?: number };
      this.mutedUntil = performance.now() + clientSideThrottleTime;
      return answer as Answer;
    });
  }

  close(): void {
    this.end('the connection was closed');
  }

  private openSocket(onConnect: () => void): Socket {
    if (this.fault !== null) throw this.fault;
    const { host, port } = this.address;
    const { ssl } = this.settings;
    const socket = ssl
      ? connectTls({ host, port, ...(isIP(host) ? {} : { servername: host }), ...(ssl === true ? {} : ssl) }, onConnect)
      : connectTcp({ host, port }, onConnect);
    socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MILLIS);
    socket.on('error', (error) => this.end(error));
    socket.on('end', () => this.end('it closed the connection'));
    this.socket = socket;
    return socket;
  }

  private within<T>(millis: number, work: () => Promise<T>): Promise<T> {
    if (this.fault !== null) return Promise.reject(this.fault);
    let timer: NodeJS.Timeout;
    return new Promise<T>((resolve, reject) => {
      this.interrupt = reject;
      timer = setTimeout(() => this.end(`no answer in ${millis / 1000} s`), millis);
      work().then(resolve, (error: unknown) => this.end(error));
    }).finally(() => {
      clearTimeout(timer);
      this.interrupt = null;
    });
  }

  private end(cause: unknown): void {
    if (this.fault !== null) return;
    const { name, permanent } = cause as { name?: string; permanent?: boolean };
    const lostConnection = /Connection (closed|error)|Not connected/.test(messageOf(cause));
    const isRefusal = name === 'KafkaJSSASLAuthenticationError' || cause instanceof LoginRefused;
    const isWrongLogin = isRefusal && !lostConnection && !this.hasLoggedIn;
    this.fault = new KafkaError(`Kafka broker ${this.address.host}:${this.address.port}: ${messageOf(cause)}`, {
      permanent: permanent === true || isWrongLogin,
    });
    this.session.stopTimers();
    // With an error, so that kafkajs clears its own timer and requests.
    this.socket?.destroy(this.fault);
    this.interrupt?.(this.fault);
  }
}
