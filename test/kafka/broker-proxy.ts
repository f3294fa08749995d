import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export const API = { produce: 0, endTxn: 26 } as const;

/** Stands before a broker on loopback, and cuts a connection at a chosen request. */
export class BrokerProxy {
  largestRequest = 0;
  private plan: { api: number; lose: 'request' | 'answer'; done(): void } | null = null;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer({ noDelay: true }, (client) => this.serve(client));

  constructor(private readonly brokerPort: number) {}

  async listen(): Promise<string> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** Resolves once the next such request, or the broker's answer to it, has been lost. */
  lose(lose: 'request' | 'answer', api: number): Promise<void> {
    return new Promise((done) => (this.plan = { api, lose, done }));
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private serve(client: Socket): void {
    const broker = connect({ port: this.brokerPort, host: '127.0.0.1', noDelay: true });
    const cut = () => [client, broker].forEach((socket) => (socket.destroy(), this.sockets.delete(socket)));
    for (const socket of [client, broker]) this.sockets.add(socket.on('error', cut).on('close', cut));
    let onAnswer: (() => void) | null = null;
    let left = 0;
    broker.on('data', (chunk) => (onAnswer === null ? client.write(chunk) : (cut(), onAnswer())));
    // The clients under test wait for each answer, so a request always starts a chunk.
    client.on('data', (chunk: Buffer) => {
      if (left <= 0) {
        left = 4 + chunk.readInt32BE(0);
        this.largestRequest = Math.max(this.largestRequest, left);
        const { plan } = this;
        if (plan !== null && chunk.length >= 6 && plan.api === chunk.readInt16BE(4)) {
          this.plan = null;
          if (plan.lose === 'request') return void (cut(), plan.done());
          onAnswer = plan.done;
        }
      }
      left -= chunk.length;
      broker.write(chunk);
    });
  }
}
