import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { TCP_FLAG } from '@tickbridge/capture';
import { Random } from '../../services/simulator/src/random';
import { MILLISECOND, tcpRecords, Wire } from './captured-wire';

/** Stands between a client and a gateway on loopback, shows what a mirror port would, and cuts at seeded bytes. */
export class CuttingRelay {
  cutting = true;
  cuts = 0;
  private readonly random: Random;
  private readonly wire = new Wire();
  private readonly servers = [];

  constructor(
    seed: number,
    private readonly mirror: (records: Buffer) => void,
  ) {
    this.random = new Random(seed, 'cuts');
  }

  async before(port: number) {
    const server = createServer({ noDelay: true }, (client) => this.relay(client, port));
    this.servers.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return { host: '127.0.0.1', port: (server.address() as AddressInfo).port };
  }

  close() {
    for (const server of this.servers) server.close();
  }

  private relay(client: Socket, port: number) {
    const gateway = connect({ host: '127.0.0.1', port, noDelay: true });
    const connection = this.show(() => this.wire.connect());
    const victim = this.random.pick([client, gateway]);
    let left = this.random.between(100, 3000);
    const pass = (from: Socket, to: Socket, show: (bytes: Buffer) => unknown) => {
      from.on('error', () => undefined).on('close', () => to.end());
      from.on('data', (bytes: Buffer) => {
        // The mirror sees all of it, so what the client misses comes past the tap twice.
        this.show(() => show(bytes));
        if (!this.cutting || from !== victim || (left -= bytes.length) > 0) return void to.write(bytes);
        this.cuts++;
        to.write(bytes.subarray(0, bytes.length + left));
        for (const socket of [from, to]) socket.destroy();
      });
    };
    pass(client, gateway, (bytes) => connection.request(bytes));
    pass(gateway, client, (bytes) => connection.send(bytes));
    client.on('close', () => this.show(() => connection.close(TCP_FLAG.rst)));
  }

  private show<T>(act: () => T): T {
    const { wire } = this;
    const now = BigInt(Date.now()) * MILLISECOND;
    if (now > wire.now) wire.now = now;
    const result = act();
    this.mirror(tcpRecords(wire.packets.splice(0)));
    return result;
  }
}
