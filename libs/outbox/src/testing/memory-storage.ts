import type { Clock } from '../clock';
import type { Storage } from '../spool/storage';

/** A disk in memory, on a simulated clock. */
export class MemoryStorage implements Storage {
  readonly place = 'memory';
  /** A call takes up to this long. */
  latencyMillis = 3;
  capacityBytes = Infinity;
  /** Says whether a call fails. */
  fails: (call: 'read' | 'write' | 'remove', name: string) => boolean = () => false;
  isClosed = false;
  private readonly writing = new Map<string, Buffer>();

  constructor(
    private readonly clock: Clock,
    readonly files = new Map<string, Buffer>(),
  ) {}

  get bytes(): number {
    return [...this.files.values()].reduce((sum, { length }) => sum + length, 0);
  }

  /** The disk as the next process finds it, if this one is killed now. Nothing more that this one does reaches it. */
  afterCrash(): MemoryStorage {
    const files = new Map(this.files);
    for (const [name, bytes] of this.writing) files.set(name, bytes.subarray(0, bytes.length * this.clock.random()));
    return new MemoryStorage(this.clock, files);
  }

  async list(): Promise<string[]> {
    return [...this.files.keys()];
  }

  async read(name: string): Promise<Buffer> {
    await this.begin('read', name);
    const bytes = this.files.get(name);
    if (bytes === undefined) throw new Error('ENOENT: no such file or directory');
    return Buffer.from(bytes);
  }

  async write(name: string, bytes: Buffer): Promise<void> {
    this.writing.set(name, bytes);
    await this.begin('write', name).finally(() => this.writing.delete(name));
    this.files.delete(name);
    const room = Math.max(0, this.capacityBytes - this.bytes);
    this.files.set(name, Buffer.from(bytes.subarray(0, Math.min(room, bytes.length))));
    if (room < bytes.length) throw new Error('ENOSPC: no space left on device');
  }

  async remove(name: string): Promise<void> {
    await this.begin('remove', name);
    this.files.delete(name);
  }

  async close(): Promise<void> {
    this.isClosed = true;
  }

  private async begin(call: 'read' | 'write' | 'remove', name: string): Promise<void> {
    await new Promise<void>((resolve) => this.clock.after(this.latencyMillis * this.clock.random(), resolve));
    if (this.fails(call, name)) throw new Error('EIO: i/o error');
  }
}
