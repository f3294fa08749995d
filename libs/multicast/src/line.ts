import type { Socket } from 'node:dgram';
import type { Datagram } from '@tickbridge/feed';
import { addressOf, isMulticast } from './address';
import { type LineSettings, openLineSocket, sizeReceiveBuffer } from './line-socket';
import type { WallClock } from './wall-clock';

export const REJOIN_MILLIS = 1000;

export interface LineOptions {
  /** How messages speak of it, such as "channel 10089 line A". */
  name: string;
  clock: WallClock;
  receiveBufferBytes: number;
  onDatagram(datagram: Datagram): void;
  onWarning(text: string): void;
  /** `joined` or `fault` may have changed. */
  onChange?: () => void;
}

/** One line of a channel. It has a socket only while it is joined, so that nothing old waits in a buffer. */
export class Line {
  readonly name: string;
  /** Why it is not joined though it should be. */
  fault: string | null = null;
  private socket: Socket | null = null;
  private wanted = false;
  private settling: Promise<void> = Promise.resolve();
  private retry: NodeJS.Timeout | undefined;
  private readonly datagram: Datagram;

  constructor(
    private readonly settings: LineSettings,
    private readonly options: LineOptions,
  ) {
    const { group, port, interface: via } = settings;
    this.name = `${options.name} (${group}:${port}${via === undefined ? '' : ` on ${via}`})`;
    this.datagram = { seconds: 0, nanos: 0, bytes: Buffer.alloc(0), start: 0, end: 0, address: addressOf(group), port };
  }

  get joined(): boolean {
    return this.socket !== null;
  }

  /** Throws now most of what a later join would meet, without joining. Returns the receive buffer's real size. */
  async check(): Promise<number> {
    const socket = await this.open(false);
    const granted = sizeReceiveBuffer(socket, this.options.receiveBufferBytes);
    await closed(socket);
    return granted;
  }

  /** Never rejects: a failure sets `fault`, and is tried again until `leave`. */
  join(): Promise<void> {
    return this.want(true);
  }

  /** No datagram is handed over after this call. */
  leave(): Promise<void> {
    return this.want(false);
  }

  private want(joined: boolean): Promise<void> {
    this.wanted = joined;
    return (this.settling = this.settling.then(() => this.settle()).then(this.options.onChange));
  }

  private async settle(): Promise<void> {
    clearTimeout(this.retry);
    const { socket } = this;
    if (!this.wanted) {
      this.socket = this.fault = null;
      return socket === null ? undefined : closed(socket);
    }
    if (socket !== null) return;
    try {
      this.listen(await this.open(true));
      this.fault = null;
    } catch (error) {
      const { message } = error as Error;
      if (message !== this.fault) this.options.onWarning(message);
      this.fault = message;
      this.retry = setTimeout(() => void this.want(this.wanted), REJOIN_MILLIS);
    }
  }

  private async open(join: boolean): Promise<Socket> {
    try {
      return await openLineSocket(this.settings, { join });
    } catch (error) {
      throw new Error(`cannot join ${this.name}: ${(error as Error).message}`, { cause: error });
    }
  }

  private listen(socket: Socket): void {
    const { datagram, options, settings } = this;
    // The kernel filters a group's senders, but not those to a unicast address.
    const onlyFrom = isMulticast(settings.group) ? undefined : settings.source;
    this.socket = socket;
    sizeReceiveBuffer(socket, options.receiveBufferBytes);
    socket.on('error', (error) => options.onWarning(`${this.name}: ${error.message}`));
    socket.on('message', (bytes, sender) => {
      if (!this.wanted || (onlyFrom !== undefined && sender.address !== onlyFrom)) return;
      options.clock.read(datagram);
      datagram.bytes = bytes;
      datagram.end = bytes.length;
      options.onDatagram(datagram);
    });
  }
}

function closed(socket: Socket): Promise<void> {
  return new Promise((resolve) => socket.close(resolve));
}
