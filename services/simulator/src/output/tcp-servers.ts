import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import type { LinkName } from '@tickbridge/feed';
import type { UtpServers } from '../utp/servers';
import type { ServerConfig } from './destinations';

/** A client that leaves this much unread is hung up on. */
const MAX_UNREAD_BYTES = 16 * 1024 * 1024;
const MAX_CONNECTIONS = 64;

/** Puts the simulated retransmission and refresh servers on real ports. */
export class TcpServers {
  private readonly listeners: Server[] = [];
  private readonly sockets = new Set<Socket>();

  static async open(servers: UtpServers, config: ServerConfig): Promise<TcpServers> {
    const tcp = new TcpServers();
    try {
      for (const link of ['retransmission', 'refresh'] as const) {
        for (const [server, { host, port }] of (config[link] ?? []).entries()) {
          const listener = createServer({ noDelay: true }, (socket) => tcp.serve(servers, link, server, socket));
          listener.maxConnections = MAX_CONNECTIONS;
          tcp.listeners.push(listener);
          await once(listener.listen(port, host), 'listening').catch((error: Error) => {
            throw new Error(`the ${link} server cannot listen on ${host}:${port}: ${error.message}`, { cause: error });
          });
        }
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

  private serve(servers: UtpServers, link: LinkName, server: number, socket: Socket): void {
    const connection = servers.connect(link, server, {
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
