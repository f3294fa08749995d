import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { onEthernet, pcap, sample, scratchFolder } from '../../libs/capture/src/testing/files';
import { FORMS } from '../../libs/capture/src/testing/forms';
import { version } from '../../package.json';
import { runCli, spawnCli } from '../support/cli';
import { describeShared, sharedPath } from '../support/shared';
import { until } from '../support/wait';
import { capturedMorning, CHANNEL, SYMBOL } from './feed';

jest.setTimeout(120_000);
const { save, path } = scratchFolder();
const morning = capturedMorning();
const captureOf = (sent) => pcap(onEthernet(sent));
const whole = save(captureOf(morning));
const PRICES = Array.from({ length: 10 }, (_, n) => String(100 + n));

async function replay(args: string[], env = {}) {
  const out = path();
  const result = await runCli(['replay', ...args, '--out', out], { env });
  const names = existsSync(out) ? readdirSync(out) : [];
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(out, name), 'utf8')]));
  const events = (topic: string) => (files[`md.${topic}.jsonl`]?.match(/.+/g) ?? []).map((line) => JSON.parse(line));
  return { ...result, files, events, prices: events('trades').map(({ price }) => price) };
}

let plain: Awaited<ReturnType<typeof replay>>;
beforeAll(async () => void (plain = await replay([whole], { TZ: 'UTC' })));

describe('replay to files', () => {
  it('writes events at their capture times, and only a summary on standard error', () => {
    expect(plain).toMatchObject({ code: 0, stdout: '', prices: PRICES });
    expect(plain.events('trades').map(({ receiveTime }) => receiveTime)).toEqual(
      morning.slice(3).map(({ time }) => `${time}`),
    );
    expect(plain.stderr).toMatch(
      /^13 packets gave \d+ events in .*\n {2}channel 10089 LIVE: 1 line, 13 messages, 1 book\n$/,
    );
  });

  it.each(Object.keys(FORMS))('gives the same files from %s', async (form) => {
    expect(await replay([save(FORMS[form](morning))])).toMatchObject({ code: 0, files: plain.files });
  });

  it.each(['America/New_York', 'Pacific/Pago_Pago'])('gives the same files in %s', async (TZ) => {
    expect((await replay([whole], { TZ })).files).toEqual(plain.files);
  });

  it('gives the same files at a set speed, and from two halves in the wrong order', async () => {
    expect((await replay([whole, '--speed', '5', '--protocol', 'mdg'])).files).toEqual(plain.files);
    const halves = [morning.slice(6), morning.slice(0, 6)].map((half) => save(captureOf(half)));
    expect((await replay(halves)).files).toEqual(plain.files);
  });

  it('takes decimals from several standing-data files, the later over the earlier', async () => {
    const [first, second] = [2, 4].map((decimals) => {
      const fields = `<SymbolIndex>${SYMBOL}</SymbolIndex><PriceDecimals>${decimals}</PriceDecimals>`;
      return save(`<File><StandingDataUnitary>${fields}</StandingDataUnitary></File>`, `${decimals}.xml`);
    });
    const { events } = await replay([whole, '--standing-data', first, '--standing-data', second]);
    expect(events('trades').map(({ priceDecimals }) => priceDecimals)).toEqual(Array(10).fill(4));
    expect(new Set(events('instruments').map(({ sequence }) => sequence)).size).toBe(2);
  });

  it("obeys a config's channels, but not its prefix or image interval", async () => {
    const channel = `{ id: ${CHANNEL}, lines: [{ group: 239.255.1.1, port: ${CHANNEL} }], publish: [depth] }`;
    const { events, prices } = await replay([
      whole,
      '--config',
      save(`prefix: x\nimageInterval: 0.2\nchannels: [${channel}]`),
    ]);
    expect(prices).toEqual([]);
    expect(events('depth')).toEqual(plain.events('depth'));
  });

  it('sends periodic images, and uses a prefix, when asked', async () => {
    const { files } = await replay([whole, '--image-interval', '0.2', '--prefix', 'x']);
    expect(files['x.depth.jsonl']).toContain('PERIODIC');
    expect(plain.files['md.depth.jsonl']).not.toContain('PERIODIC');
  });

  it('takes a lost packet for a fact of the feed', async () => {
    const result = await replay([save(captureOf(morning.toSpliced(5, 1)))]);
    expect(result).toMatchObject({ code: 0, prices: PRICES.toSpliced(2, 1) });
    expect(result.stderr).toContain('1 gap, 1 lost packet');
  });

  it('keeps what it has read when interrupted', async () => {
    const out = path();
    const slow = morning.map((one, n) => (n < 5 ? one : { ...one, time: one.time + 3_600_000_000_000n }));
    const child = spawnCli(['replay', save(captureOf(slow)), '--speed', '1', '--out', out]);
    await until(() => readFileSync(join(out, 'md.trades.jsonl'), 'utf8').includes('"101"'), 'the second trade');
    child.kill('SIGINT');
    expect(await child.result).toMatchObject({ code: 1, stderr: expect.stringContaining('stopped by SIGINT') });
    expect(readFileSync(join(out, 'books.jsonl'), 'utf8')).toContain('"price":"99"');
  });
});

describe('input that cannot be read', () => {
  const offset = captureOf(morning.slice(0, -1)).length;

  it.each([
    ['a pcap', captureOf(morning).subarray(0, -5)],
    ['a gzip', gzipSync(captureOf(morning), { level: 0 }).subarray(0, -13)],
  ])('gives all that %s cut short holds, names the place and exits 1', async (_, content) => {
    const file = save(content);
    const result = await replay([file]);
    expect(result).toMatchObject({ code: 1, prices: PRICES.slice(0, -1) });
    expect(result.stderr).toContain(`tickbridge: ${file}: cut short at offset ${offset}`);
  });

  it('names each bad file, reads the good one and exits 1', async () => {
    const others = sample(3).map((one, n) => ({ ...one, time: morning[n].time }));
    const bad = [save('a,b,c\n'), save(''), path('absent'), save(captureOf(others)), save(captureOf([]))];
    const result = await replay([...bad, whole]);
    expect(result).toMatchObject({ code: 1, files: plain.files });
    ['not a pcap', 'the file is empty', 'no such file', 'holds no feed', 'holds no feed'].forEach((cause, n) =>
      expect(result.stderr).toContain(`tickbridge: ${n < 3 ? '' : 'warning: '}${bad[n]}: ${cause}`),
    );
  });

  it('says that a snap length is why there is no feed', async () => {
    const result = await replay([save(pcap(onEthernet(morning), { snap: 64 }))]);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/13 packets cut by the snap.*\n.*no feed/) });
  });

  it('writes nothing where the standing data is missing', async () => {
    const result = await replay([whole, '--standing-data', path('absent.xml')]);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('absent.xml: no such file') });
    expect(result.files).toEqual({});
  });
});

describe('usage', () => {
  const out = ['--out', path()];

  it.each([
    ['Usage: tickbridge', []],
    ['Did you mean replay', ['repaly']],
    ['missing required argument', ['replay', ...out]],
    ['say where the events go', ['replay', whole]],
    ['add --registry', ['replay', whole, '--kafka', '127.0.0.1:1']],
    ['cannot be used with', ['replay', whole, '--kafka', '127.0.0.1:1', ...out]],
    ['a number above 0', ['replay', whole, '--speed', '0', ...out]],
    ['--prefix must be', ['replay', whole, '--prefix', '../x', ...out]],
    ['--image-interval must be', ['replay', whole, '--image-interval', 'often', ...out]],
    ['bad.yaml:2: kafak: unknown key', ['replay', whole, '--config', save('\nkafak: 1', 'bad.yaml'), ...out]],
    ['required option', ['ingest']],
    ['absent.yaml: no such file', ['ingest', '--config', path('absent.yaml')]],
  ])('says "%s" and exits 2', async (message, args) => {
    expect(await runCli(args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  });

  it('prints help and the version on standard output', async () => {
    expect(await runCli(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
    expect(await runCli(['replay', '--help'])).toMatchObject({ code: 0, stdout: expect.stringContaining('--speed') });
  });
});

describeShared('the real packets', () => {
  it('merge by time into one trade', async () => {
    const names = ['trade-and-book', 'order-update', 'health-status'];
    const { code, events } = await replay(names.map((name) => sharedPath('data', 'real-packets', `${name}.pcap`)));
    expect(code).toBe(0);
    expect(events('trades')).toMatchObject([{ price: '3090500000', quantity: '500', aggressor: 'SELL' }]);
  });
});
