import { createHash } from 'node:crypto';
import { type Cluster, Command, type Redis } from 'ioredis';
import { type Argument, roomFor, writeBulkStrings } from './bulk-strings';

/** Of all the buffers that are kept for later calls. */
const KEPT_BYTES = 16 * 1024 * 1024;
/** For the count of arguments, and the count of keys. */
const COUNTS_BYTES = 64;

/** ioredis sends these bytes as they are, and routes them by the one key that it is shown. */
class EncodedCall extends Command {
  constructor(
    name: string,
    key: string,
    private readonly encoded: Buffer,
  ) {
    super(name, ['', 1, key], { replyEncoding: 'utf8' });
  }

  override toWritable(): Buffer {
    return this.encoded;
  }
}

/**
 * A Lua script for calls with hundreds of arguments, on each of which ioredis would spend as long as we do on a book.
 * Calls are encoded in buffers that are used again: every 64 MB of fresh ones would cost a full garbage collection.
 */
export class RedisScript {
  private readonly byDigest: Argument[];
  /** By the logarithm of their size. */
  private readonly free: Buffer[][] = [];
  private keptBytes = 0;

  constructor(
    private readonly redis: Pick<Redis | Cluster, 'sendCommand'>,
    private readonly lua: string,
  ) {
    this.byDigest = ['evalsha', createHash('sha1').update(lua).digest('hex')];
  }

  /** There is at least one key. The arguments are copied before this returns. */
  async run(keys: readonly string[], args: readonly Argument[]): Promise<unknown> {
    const room = COUNTS_BYTES + roomFor(this.byDigest) + roomFor(keys) + roomFor(args);
    const size = 32 - Math.clz32(room);
    const kept = (this.free[size] ??= []).pop();
    this.keptBytes -= kept?.length ?? 0;
    const bytes = kept ?? Buffer.allocUnsafeSlow(2 ** size);
    const nameAt = bytes.write(`*${3 + keys.length + args.length}\r\n`);
    const restAt = writeBulkStrings(bytes, nameAt, this.byDigest);
    let end = restAt;
    for (const part of [[`${keys.length}`], keys, args]) end = writeBulkStrings(bytes, end, part);
    let answer: unknown;
    try {
      answer = await this.redis.sendCommand(new EncodedCall('evalsha', keys[0], bytes.subarray(0, end)));
    } catch (error) {
      if (!(error as Error).message.startsWith('NOSCRIPT')) throw error;
      const whole = Buffer.concat([bytes.subarray(0, nameAt), this.bySource(), bytes.subarray(restAt, end)]);
      answer = await this.redis.sendCommand(new EncodedCall('eval', keys[0], whole));
    }
    // Not after a failure: a command that has timed out may yet be sent.
    if (this.keptBytes + bytes.length > KEPT_BYTES) return answer;
    this.keptBytes += bytes.length;
    this.free[size].push(bytes);
    return answer;
  }

  private bySource(): Buffer {
    const args = ['eval', this.lua];
    const bytes = Buffer.allocUnsafe(roomFor(args));
    return bytes.subarray(0, writeBulkStrings(bytes, 0, args));
  }
}
