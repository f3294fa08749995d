import { readdir, readFile, readlink } from 'node:fs/promises';
import { endianness } from 'node:os';
import { addressOf, type ChannelLines } from '@tickbridge/multicast';

const COLUMN = { localAddress: 1, inode: 9, drops: 12 } as const;

export interface LineDrops {
  readonly channel: number;
  /** 0 for A. */
  readonly line: number;
  /** Over every socket that the line has had. */
  drops: number;
}

interface Watched extends LineDrops {
  socket: { inode: string; drops: number } | null;
}

/** The datagrams that Linux dropped at each line's socket, nearly always because its buffer was full. */
export class KernelDrops {
  private readonly byAddress = new Map<string, Watched>();
  /** Other processes' sockets on our groups, such as a standby's on this host. */
  private foreign = new Set<string>();
  private reading: Promise<LineDrops[]> | null = null;

  constructor(channels: readonly ChannelLines[]) {
    for (const { id: channel, lines } of channels) {
      for (const [line, { group, port }] of lines.entries())
        this.byAddress.set(tableAddress(group, port), { channel, line, drops: 0, socket: null });
    }
  }

  /** Empty where the system has no such table. */
  read(): Promise<LineDrops[]> {
    return (this.reading ??= this.update()
      .catch(() => [])
      .finally(() => (this.reading = null)));
  }

  private async update(): Promise<LineDrops[]> {
    const foreign = new Set<string>();
    let ours: Set<string> | undefined;
    for (const row of (await readFile('/proc/net/udp', 'latin1')).split('\n')) {
      const columns = row.trim().split(/\s+/);
      const line = this.byAddress.get(columns[COLUMN.localAddress]);
      if (line === undefined) continue;
      const inode = columns[COLUMN.inode];
      if (line.socket?.inode !== inode) {
        if (this.foreign.has(inode) || !(ours ??= await openFiles()).has(`socket:[${inode}]`)) {
          foreign.add(inode);
          continue;
        }
        line.socket = { inode, drops: 0 };
      }
      const drops = Number(columns[COLUMN.drops]);
      // The kernel's count has 32 bits.
      line.drops += (drops - line.socket.drops) >>> 0;
      line.socket.drops = drops;
    }
    this.foreign = foreign;
    return [...this.byAddress.values()].map(({ channel, line, drops }) => ({ channel, line, drops }));
  }
}

/** The table prints an address's four bytes as one number of the host's byte order. */
function tableAddress(group: string, port: number): string {
  const bytes = Buffer.alloc(4);
  bytes[`writeUInt32${endianness()}`](addressOf(group));
  return `${bytes.readUInt32BE().toString(16).padStart(8, '0')}:${port.toString(16).padStart(4, '0')}`.toUpperCase();
}

async function openFiles(): Promise<Set<string>> {
  const descriptors = await readdir('/proc/self/fd');
  return new Set(await Promise.all(descriptors.map((each) => readlink(`/proc/self/fd/${each}`).catch(() => ''))));
}
