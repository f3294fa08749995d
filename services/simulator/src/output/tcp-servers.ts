import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import { MILLISECOND } from '../clock';
import type { Peer } from '../gateway/member-connection';
import type { Simulation } from '../simulation';
import type { UtpServers } from '../utp/servers';
import type { ServerConfig } from './destinations';
import { offsetOf } from './to-udp';

/** A client that leaves this much unread is hung up on. A whole day's resend of order entry fits. */
const MAX_UNREAD_BYTES = 64 * 1024 * 1024;
const MAX_CONNECTIONS = 64;
/** Orders are never taken from beyond this machine. */
export const GATEWAY_HOST = '127.0.0.1';

interface Connection {
  receive(bytes: Buffer): void;
  close(): void;
}

interface Service {
  name: string;
  host: string;
  port: number;
  /** Null refuses it. */
  connect(peer: Peer): Connection | null;
}

/** Puts simulated servers on real ports. */
export class TcpServers {
  private readonly listeners: Server[] = [];
  private readonly sockets = new Set<Socket>();

  /** UTP's retransmission and refresh servers. */
  static open(servers: UtpServers, config: ServerConfig): Promise<TcpServers> {
    return TcpServers.listen(
      (['retransmission', 'refresh'] as const).flatMap((link) =>
        (config[link] ?? []).map(({ host, port }, server) => ({
          ...{ name: `${link} server`, host, port },
          connect: (peer: Peer) => servers.connect(link, server, peer),
        })),
      ),
    );
  }

  /** The order entry gateway's endpoints, for a simulation that is about to run in real time. */
  static openGateway(simulation: Simulation, ports: readonly number[]): Promise<TcpServers> {
    const offset = offsetOf(simulation);
    const inTime = <T>(act: () => T): T => {
      simulation.idleUntil(performance.now() * MILLISECOND + offset);
      return act();
    };
    const connect = (endpoint: number, peer: Peer): Connection | null => {
      const connection = inTime(() => simulation.gateway?.connect(endpoint, peer));
      if (connection === undefined) return null;
      return {
        receive: (bytes) => inTime(() => connection.receive(bytes)),
        close: () => inTime(() => connection.close()),
      };
    };
    return TcpServers.listen(
      ports.map((port, at) => ({ name: 'gateway', host: GATEWAY_HOST, port, connect: (peer) => connect(at, peer) })),
    );
  }

  private static async listen(services: Service[]): Promise<TcpServers> {
    const tcp = new TcpServers();
    try {
      for (const service of services) {
        const { name, host, port } = service;
        const listener = createServer({ noDelay: true }, (socket) => tcp.serve(service, socket));
        listener.maxConnections = MAX_CONNECTIONS;
        tcp.listeners.push(listener);
        await once(listener.listen(port, host), 'listening').catch((error: Error) => {
          throw new Error(`the ${name} cannot listen on ${host}:${port}: ${error.message}`, { cause: error });
        });
      }
    } catch (error) {
      tcp.close();
      throw error;
    }
    return tcp;
  }

  close(): void {
    for (const listener of this.listeners) listener.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private serve(service: Service, socket: Socket): void {
    const connection = service.connect({
      write: (bytes) => void (socket.writableLength > MAX_UNREAD_BYTES ? socket.destroy() : socket.write(bytes)),
      hangUp: () => void socket.destroy(),
    });
    // A client that vanishes is no fault of the exchange's, and the close follows.
    socket.on('error', () => undefined);
    if (connection === null) return void socket.destroy();
    this.sockets.add(socket);
    socket.on('data', (bytes: Buffer) => connection.receive(bytes));
    socket.on('close', () => {
      this.sockets.delete(socket);
      connection.close();
    });
  }
}
