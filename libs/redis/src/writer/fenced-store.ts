import { nullIfDenied } from '../access';
import type { Argument } from '../bulk-strings';
import type { RedisClient } from '../connection';
import { RedisScript } from '../script';
import { infoOfMasters, mastersOf, type ServerInfo } from '../server-info';
import { mayEvictValues } from './evictions';
import { hashTagOf, type Keys } from './keys';
import { appendWrites, DRAW_TERM_SCRIPT, type Outcome, type Write, WRITE_SCRIPT } from './write-script';

/** Files have no leader: every publisher's standing data comes as channel 0, so that one has no term. */
export const FILES_CHANNEL = 0;
/** Names the indexes of standing data. What was written with others is gone through again. */
const INDEXES = 'names,list';
export const MEMBERS_PER_SCAN = 500;
const KEYS_PER_SCAN = 1000;
/** On a cluster each instrument has a fence, which must not outlive it for ever. The next write sets it again. */
const SLOT_FENCE_SECONDS = 7 * 86_400;

export interface Answer {
  readonly channel: number;
  readonly refused: boolean;
  /** The term that Redis held before. */
  readonly heldTerm: number;
}

/** Redis may no longer hold all that was written to it. */
export class ContentLost extends Error {}

/**
 * Writes to Redis under each channel's term, in passes. A pass is a run of writes that have all landed in one server's memory:
 * whatever casts doubt on that ends it, with `ContentLost` or the connection's own error.
 */
export class FencedStore {
  private redis!: RedisClient;
  private script!: RedisScript;
  private pass = 0;
  private interrupted = true;
  private masters = '';
  private readonly terms = new Map<number, number>();
  private readonly fences = new Map<number, string>();

  constructor(private readonly keys: Keys) {}

  /** Comes before all else, and ends the pass. */
  connect(redis: RedisClient): void {
    this.redis = redis;
    this.script = new RedisScript(redis, WRITE_SCRIPT);
    this.endPass();
  }

  async beginPass(now: number): Promise<void> {
    this.pass = Math.max(this.pass + 1, now);
    this.interrupted = false;
    this.masters = await this.describeMasters();
  }

  /** Nothing more is sent until the next pass. */
  endPass(): void {
    this.interrupted = true;
  }

  /** Takes the channel for this pass, and with that makes these writes, whose keys are in the slot of its `alive`. */
  claim(channel: number, term: number, writes: readonly Write[]): Promise<Answer> {
    this.terms.set(channel, term);
    return this.call(channel, this.claimedFence(channel), false, writes);
  }

  /** It disturbs nobody until a claim uses it. */
  async drawTerm(above: number): Promise<number> {
    return Number(await this.redis.eval(DRAW_TERM_SCRIPT, 1, this.keys.lastTerm, above));
  }

  /** One script call for each fence. The channels must have been claimed. */
  write(writes: readonly Write[]): Promise<Answer[]> {
    const byFence = new Map<string, Write[]>();
    for (const write of writes) {
      const fence = this.fenceOf(write.channel, write.key);
      const group = byFence.get(fence);
      if (group === undefined) byFence.set(fence, [write]);
      else group.push(write);
    }
    return Promise.all(
      [...byFence].map(([fence, group]) => {
        const { channel } = group[0];
        return this.call(channel, fence, fence === this.claimedFence(channel), group);
      }),
    );
  }

  /** Throws `ContentLost` if any server has been flushed or replaced during this pass. */
  async verify(channels: readonly number[]): Promise<Answer[]> {
    if ((await this.describeMasters()) !== this.masters) throw new ContentLost('a node was flushed or replaced');
    return Promise.all(channels.map((channel) => this.call(channel, this.claimedFence(channel), true, [])));
  }

  get(key: string): Promise<string | null> {
    return this.redis.get(key);
  }

  getAll(keys: string[]): Promise<(string | null)[]> {
    return this.redis.isCluster ? Promise.all(keys.map((key) => this.redis.get(key))) : this.redis.mget(keys);
  }

  /** Whether one `write` lands each channel's writes in their order. */
  get keepsOrder(): boolean {
    return !this.redis.isCluster;
  }

  /** It changes when a server restarts or evicts, a cluster's node is flushed, or an outsider is found to have written. */
  async history(): Promise<string> {
    const servers = (await this.info()).map((info) => `${info.run_id} ${mayEvictValues(info) ? info.evicted_keys : 0}`);
    return `${INDEXES} ${await this.describeMasters()} ${servers.sort().join()} ${await this.get(this.keys.lastTerm)}`;
  }

  async exists(key: string): Promise<boolean> {
    return (await this.redis.exists(key)) === 1;
  }

  scoredBelow(key: string, score: number, limit: number): Promise<string[]> {
    return this.redis.zrangebyscore(key, '-inf', `(${score}`, 'LIMIT', 0, limit);
  }

  members(key: string): AsyncGenerator<string[]> {
    return pages((cursor) => this.redis.sscan(key, cursor, 'COUNT', MEMBERS_PER_SCAN));
  }

  /** None if the user may not SCAN. */
  async *keysLike(pattern: string): AsyncGenerator<string[]> {
    for (const master of mastersOf(this.redis)) {
      yield* pages((cursor) => master.scan(cursor, 'MATCH', pattern, 'COUNT', KEYS_PER_SCAN).catch(nullIfDenied));
    }
  }

  /** None if the user may not ask for INFO. */
  async info(): Promise<ServerInfo[]> {
    return (await infoOfMasters(this.redis).catch(nullIfDenied)) ?? [];
  }

  private async call(channel: number, fence: string, claimed: boolean, writes: readonly Write[]): Promise<Answer> {
    if (this.interrupted) throw new ContentLost('the connection was lost');
    const keys = [fence];
    for (const { key } of writes) keys.push(key);
    const args: Argument[] = channel === FILES_CHANNEL ? ['0', '0'] : [`${this.terms.get(channel)}`, `${this.pass}`];
    args.push(claimed ? '1' : '0', fence === this.claimedFence(channel) ? '0' : `${SLOT_FENCE_SECONDS}`);
    appendWrites(args, writes);
    const [outcome, heldTerm] = (await this.script.run(keys, args)) as [Outcome, string];
    if (outcome === 'lost') throw new ContentLost('it was flushed');
    return { channel, refused: outcome === 'refused', heldTerm: Number(heldTerm) };
  }

  private claimedFence(channel: number): string {
    return this.fenceOf(channel, this.keys.channel('alive', channel));
  }

  /** On a cluster a script's keys share a slot, so each hash tag has a fence of its own. */
  private fenceOf(channel: number, key: string): string {
    let fence = this.fences.get(channel);
    if (fence === undefined) this.fences.set(channel, (fence = this.keys.channel('term', channel)));
    return this.redis.isCluster ? `${fence}:{${hashTagOf(key)}}` : fence;
  }

  /** A channel's fence shows a flush of its own node only, so a cluster's masters are each asked for their history. */
  private async describeMasters(): Promise<string> {
    if (!this.redis.isCluster) return '';
    const callsOf = (stats = ''): string => stats.split(',')[0];
    const histories = (await infoOfMasters(this.redis, 'all')).map((info) =>
      [info.run_id, info.role, callsOf(info.cmdstat_flushall), callsOf(info.cmdstat_flushdb)].join(),
    );
    return histories.sort().join();
  }
}

async function* pages(ask: (cursor: string) => Promise<[string, string[]] | null>): AsyncGenerator<string[]> {
  let cursor = '0';
  do {
    const [next, page] = (await ask(cursor)) ?? ['0', []];
    cursor = next;
    yield page;
  } while (cursor !== '0');
}
