import { connect, type Socket } from 'node:net';
import type { UtpConfig } from '@tickbridge/config';
import type { LinkEvent, LinkName, LinkRequest } from '@tickbridge/feed';

/** The sockets to the exchange's TCP servers. When to connect, where, and what to say is the feed's to decide. */
export class ExchangeLinks {
  private readonly sockets = new Map<LinkName, Socket>();

  constructor(
    private readonly config: UtpConfig | undefined,
    private readonly onEvent: (event: LinkEvent) => void,
  ) {}

  request(request: LinkRequest): void {
    const { link } = request;
    if (request.action === 'send') return void this.sockets.get(link)?.write(request.bytes);
    this.drop(link);
    if (request.action === 'connect') this.connect(link, request.server);
  }

  close(): void {
    for (const link of this.sockets.keys()) this.drop(link);
  }

  private connect(link: LinkName, server: number): void {
    const address = this.config?.[link]?.[server];
    if (address === undefined) throw new RangeError(`config has no ${link} server ${server + 1}`);
    const socket = connect({ ...address, noDelay: true });
    const tell = (event: LinkEvent): void => (this.sockets.get(link) === socket ? this.onEvent(event) : undefined);
    let cause = 'it hung up';
    this.sockets.set(link, socket);
    socket.on('connect', () => tell({ kind: 'connected', link }));
    socket.on('data', (bytes: Buffer) => tell({ kind: 'data', link, bytes }));
    socket.on('error', (error) => (cause = error.message));
    socket.on('close', () => tell({ kind: 'closed', link, cause }));
  }

  private drop(link: LinkName): void {
    this.sockets.get(link)?.destroy();
    this.sockets.delete(link);
  }
}
