import { RedisScript } from '@tickbridge/redis';
import fc from 'fast-check';
import { type Command, Redis } from 'ioredis';
import { servers, uniquePrefix } from '../support/servers';

let redis: Redis;
beforeAll(() => void (redis = new Redis(servers().redis)));
afterAll(() => redis.disconnect());

/** A script that Redis has never seen, and that returns its keys and arguments in hexadecimal. */
const echo = () =>
  new RedisScript(
    redis,
    `-- ${uniquePrefix()} é
     local function hex(list)
       local out = {}
       for i, text in ipairs(list) do out[i] = (text:gsub('.', function(c) return ('%02x'):format(c:byte()) end)) end
       return out
     end
     return { hex(KEYS), hex(ARGV) }`,
  );
const hex = (list: (string | Buffer)[]) => list.map((each) => Buffer.from(each).toString('hex'));

test('Redis gets every key and argument byte for byte', async () => {
  const script = echo();
  const text = fc.oneof(fc.string({ size: 'large' }), fc.string({ unit: 'binary' }), fc.constant('\r\n$1\r\n'));
  const bytes = fc.uint8Array({ maxLength: 1200, size: 'max' }).map((each) => Buffer.from(each));
  const calls = [fc.array(text, { minLength: 1 }), fc.array(fc.oneof(text, bytes), { maxLength: 120 })] as const;
  await fc.assert(
    fc.asyncProperty(...calls, async (keys, args) => {
      expect(await script.run(keys, args)).toEqual([hex(keys), hex(args)]);
    }),
  );
});

test.each([0, 9, 10, 20_000, 1_100_000])('a call that must load its script keeps its %d bytes', async (size) => {
  const value = Buffer.alloc(size, 1);
  const wanted = [hex(['key']), hex([value])];
  const answer = echo().run(['key'], [value]);
  value.fill(2);
  expect(await answer).toEqual(wanted);
});

test("a script's own error is passed on, and the script is not run again", async () => {
  const key = uniquePrefix();
  const script = new RedisScript(redis, "redis.call('INCR', KEYS[1]) return redis.error_reply('ERR on purpose')");
  for (let call = 0; call < 2; call++) await expect(script.run([key], [])).rejects.toThrow('on purpose');
  expect(await redis.get(key)).toBe('2');
});

test('a buffer is used again, but never while its call is unanswered, or after a failure', async () => {
  const sent: Buffer[] = [];
  let outcome: Promise<unknown>;
  const sendCommand = (command: Command) => (sent.push(command.toWritable({}) as Buffer), outcome);
  const script = new RedisScript({ sendCommand }, 'return 1');
  const run = (fill: number, answer: Promise<unknown>) => {
    outcome = answer;
    return script.run(['key'], [Buffer.alloc(20_000, fill)]);
  };
  await run(0, Promise.resolve());
  await expect(run(1, Promise.reject(new Error('timed out')))).rejects.toThrow('timed out');
  void run(2, new Promise(() => undefined));
  await run(3, Promise.resolve());
  expect(sent[1].buffer).toBe(sent[0].buffer);
  expect(sent.slice(1).map((bytes) => bytes[10_000])).toEqual([1, 2, 3]);
});
