/** Carries TCP into a network namespace by way of Unix sockets, which belong to none. */
import { once } from 'node:events';
import { connect, createServer, type ListenOptions, type NetConnectOpts } from 'node:net';
import { LOOPBACK } from '../../deploy/local-stack/ports';

export async function relay(from: ListenOptions, to: NetConnectOpts) {
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ ...to, noDelay: true });
    near
      .on('error', () => far.destroy())
      .pipe(far.on('error', () => near.destroy()))
      .pipe(near);
  });
  await once(server.listen(from), 'listening');
  return server;
}

// The inner half: a directory, then the ports.
if (require.main === module) {
  const [directory, ...ports] = process.argv.slice(2);
  const relays = ports.map((port) => relay({ host: LOOPBACK, port: Number(port) }, { path: `${directory}/${port}` }));
  void Promise.all(relays).then(() => console.log('bridged'));
}
