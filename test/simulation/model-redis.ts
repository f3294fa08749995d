import type { RedisWriterOptions } from '@tickbridge/redis';

type Connection = Awaited<ReturnType<RedisWriterOptions['connect']>>;

/** A call's arguments, from the bytes that would go to the server. */
function argumentsOf(bytes: Buffer): string[] {
  const text = bytes.toString('latin1');
  const args: string[] = [];
  for (let at = text.indexOf('$'); at < text.length;) {
    const start = text.indexOf('\n', at) + 1;
    const end = start + Number(text.slice(at + 1, start - 2));
    args.push(text.slice(start, end));
    at = end + 2;
  }
  return args;
}

/** One server, with the commands that the writer uses. Its two scripts are rendered here: test/redis runs the real ones. */
export class ModelRedis {
  isDown = false;
  /** Called after each run of the write script, with the keys that it was given. */
  onWritten: (keys: string[]) => void = () => undefined;
  private readonly strings = new Map<string, string>();
  private readonly expiries = new Map<string, number>();
  /** Each member with its score, which in a plain set is 0. */
  private readonly sets = new Map<string, Map<string, number>>();

  constructor(private readonly now: () => number) {}

  get(key: string): string | null {
    return this.expiries.get(key) <= this.now() ? null : (this.strings.get(key) ?? null);
  }

  values(): Map<string, string> {
    return new Map(this.strings);
  }

  flush(): void {
    for (const table of [this.strings, this.expiries, this.sets]) table.clear();
  }

  /** `travel` carries a command to the server, in order, and `answer` its outcome back. */
  connect(travel: (arrive: () => void) => void, answer: (hear: () => void) => void): Connection {
    const call = <T>(effect: () => T): Promise<T> =>
      new Promise((resolve, reject) =>
        travel(() => {
          const value = this.isDown ? null : effect();
          if (this.isDown) connection.isOpen = false;
          answer(() => (connection.isOpen ? resolve(value) : reject(new Error('Connection is closed'))));
        }),
      );
    const members = (key: string) => [...(this.sets.get(key) ?? [])];
    const redis = {
      info: async () => 'run_id:model\nevicted_keys:0',
      get: (key: string) => call(() => this.get(key)),
      mget: (keys: string[]) => call(() => keys.map((key) => this.get(key))),
      exists: (key: string) => call(() => Number(this.get(key) !== null || members(key).length > 0)),
      sscan: (key: string) => call(() => ['0', members(key).map(([member]) => member)]),
      scan: (_cursor, _match, pattern: string) =>
        call(() => ['0', [...this.strings.keys()].filter((key) => key.startsWith(pattern.slice(0, -1)))]),
      zrangebyscore: (key: string, _from, below: string) =>
        call(() => members(key).flatMap(([member, score]) => (score < Number(below.slice(1)) ? member : []))),
      // With two keys it only asks whether it may write.
      eval: (_lua, keys: number, key: string, above: number) => call(() => (keys > 1 ? 1 : this.drawTerm(key, above))),
      sendCommand: (command) => {
        const [, , count, ...rest] = argumentsOf(command.toWritable());
        return call(() => this.write(rest.splice(0, Number(count)), rest));
      },
    };
    const connection = { redis, isOpen: true, reasonFor: String, close: () => void (connection.isOpen = false) };
    return connection as unknown as Connection;
  }

  private drawTerm(key: string, above: number): string {
    this.set(key, `${Math.max(Number(this.get(key)), above) + 1}`);
    return this.get(key);
  }

  private write([fence, ...keys]: string[], [term, pass, isClaimed, , forms, ...args]: string[]): string[] {
    const [heldTerm, heldPass] = (this.get(fence) ?? '0 0').split(' ');
    if (this.get(fence) !== `${term} ${pass}`) {
      if ((+heldTerm - +term || +heldPass - +pass) > 0) return ['refused', heldTerm];
      if (isClaimed === '1') return ['lost', heldTerm];
      this.set(fence, `${term} ${pass}`);
    }
    let value: string;
    keys.forEach((key, at) => {
      if ('sr'.includes(forms[at])) value = args.shift();
      if ('sS'.includes(forms[at])) return this.set(key, value);
      if ('rR'.includes(forms[at])) return this.change(key, 'restore', '', value);
      const [action, extra, last] = args.splice(0, 3);
      for (value of forms[at] === 'm' ? args.splice(0, Number(last)) : [last]) this.change(key, action, extra, value);
    });
    this.onWritten(keys);
    return ['written', heldTerm];
  }

  private change(key: string, action: string, extra: string, value: string): void {
    const [held, set] = [this.get(key), this.sets.get(key)];
    if (action === 'lease') this.set(key, value, this.now() + Number(extra));
    else if (action === 'restore') {
      const [theirs, ours] = [held, value].map((text) => JSON.parse(text));
      const isLater = Number(theirs?.position.offset) > Number(ours.position.offset);
      if (!(isLater && theirs.channel !== ours.channel && theirs.tradingDay >= ours.tradingDay)) this.set(key, value);
    } else if (action === 'delete' || action === 'discard') {
      if (action === 'delete' || held === value) this.strings.delete(key);
    } else if (action === 'swap') {
      if ((held ?? '') === extra) this.set(key, value);
    } else if (action === 'add' || action === 'score') this.sets.set(key, (set ?? new Map()).set(value, Number(extra)));
    else if (action === 'remove' || action === 'unscore') {
      if (action === 'remove' || set?.get(value) < Number(extra)) set?.delete(value);
    } else if (action === 'disown') {
      const book = JSON.parse(held);
      if (book?.channel !== Number(extra) || (book.closed && book.tradingDay >= value)) return;
      this.set(key, JSON.stringify({ ...book, state: 'STALE', closed: false }));
    } else throw new Error(`the model of Redis has no ${action}`);
  }

  private set(key: string, value: string, expiry = Infinity): void {
    this.strings.set(key, value);
    this.expiries.set(key, expiry);
  }
}
