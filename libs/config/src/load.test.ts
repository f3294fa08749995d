import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { applyServerFlags, ConfigError, loadConfig, loadIngestConfig } from '.';
import fc from 'fast-check';

const folder = mkdtempSync(join(tmpdir(), 'tickbridge-'));
const file = join(folder, 'c.yaml');
const EXAMPLE = join(__dirname, '../../../examples/ingest.yaml');
afterAll(() => rmSync(folder, { recursive: true }));

function load(text: string | Buffer, environment = {}, loader = loadConfig) {
  writeFileSync(file, text);
  return loader(file, environment);
}

function refusal(...args: Parameters<typeof load>) {
  try {
    return load(...args);
  } catch (error) {
    expect(error).toBeInstanceOf(ConfigError);
    return (error as Error).message.replaceAll(`${folder}/`, '');
  }
}

const line = (last: number, more = '') => `{ group: 239.255.1.${last}, port: 1000${more} }`;
const channel = (id: number, last: number, more = '') => `\n  - { id: ${id}, lines: [${line(last)}]${more} }`;
const sasl = (rest: string) => `kafka: { brokers: [a:1], sasl: { mechanism: ${rest} } }`;
const snapshot = (id: number, last: number) => `, snapshot: { id: ${id}, lines: [${line(last)}] }`;

describe('a good config', () => {
  it('is read from the example', () => {
    const config = loadIngestConfig(EXAMPLE, {});
    expect(config).toMatchObject({ prefix: 'md', group: 'cash', http: { port: 9400 }, imageInterval: 60_000 });
    expect(config.channels[0].snapshot?.lines[1]).toEqual({ group: '239.255.2.2', port: 20089, interface: 'eth2' });
  });

  it("takes its directories from its own folder, and sizes a recording's files by its limit", () => {
    expect(load('spool: { directory: s }\nrecord: { directory: r, maxBytes: 8MiB }')).toMatchObject({
      spool: { directory: join(folder, 's') },
      record: { directory: join(folder, 'r'), maxBytes: 8 << 20, fileBytes: 2 << 20 },
    });
    expect(refusal('record:\n  directory: r\n  fileBytes: 6GiB')).toMatch(
      /c.yaml:3.*record.fileBytes: must be at most half/,
    );
    expect(refusal('maxBytes: 1MiB\nholidays: []')).toMatch(/holidays: unknown key; .*schedule/);
  });

  it.each([
    ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['non-breaking spaces in a comment', (text) => `#\u00a0note:\u00a0x\n${text}`],
    ['CR alone', (text) => text.replaceAll('\n', '\r')],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['quoted numbers', (text) => text.replaceAll(/(port|id): (\d+)/g, '$1: "$2"')],
  ])('is the same with %s', (_, change) => {
    const text = readFileSync(EXAMPLE, 'utf8');
    expect(load(change(text))).toEqual(load(text));
  });

  it('takes times in seconds or with a unit', () => {
    const config = load(
      'imageInterval: 1.5\ngapWait: 50ms\nsilence: 7s\nkafka: { brokers: "a:1, b:2", retention: 2d }',
    );
    expect(config).toMatchObject({ imageInterval: 1500, gapWait: 50, silence: 7000 });
    expect(config.kafka).toEqual({ brokers: ['a:1', 'b:2'], retention: 172_800_000 });
  });

  it('finds files from its own folder', () => {
    writeFileSync(join(folder, 'ca.pem'), `\ufeff${rootCertificates[0].replaceAll('\n', '\r\n')}`);
    const config = load('standingData: cash.xml\nkafka: { brokers: [a:1], ssl: { ca: ca.pem } }');
    expect(config.standingData).toEqual([join(folder, 'cash.xml')]);
    expect(config.kafka?.ssl).toEqual({ ca: rootCertificates[0] });
  });

  it('reads short lines, and gives each the interface of its place unless it names one', () => {
    const [{ lines, snapshot }] = load(`
      interfaces: [eth1, 192.0.2.7]
      channels:
        - id: 1
          lines: [198.51.100.1@239.255.1.1:10, { group: 239.255.2.1, port: 11, interface: eth9 }, 127.0.0.1:12]
          snapshot: { id: 2, lines: [239.255.1.2:20, { group: 239.255.2.2, port: 21 }] }`).channels;
    expect([...lines, ...(snapshot?.lines ?? [])]).toEqual([
      { group: '239.255.1.1', port: 10, interface: 'eth1', source: '198.51.100.1' },
      { group: '239.255.2.1', port: 11, interface: 'eth9' },
      { group: '127.0.0.1', port: 12 },
      { group: '239.255.1.2', port: 20, interface: 'eth1' },
      { group: '239.255.2.2', port: 21, interface: '192.0.2.7' },
    ]);
  });

  it("takes the registry's credentials out of its URL", () => {
    expect(load('registry: { url: "https://u:p%40ss@r/api" }').registry).toEqual({
      url: 'https://r/api',
      auth: { username: 'u', password: 'p@ss' },
    });
  });

  it('turns TLS on and off with a word', () => {
    const ssl = (word: string) => load(`kafka: { brokers: [a:1], ssl: ${word} }`).kafka?.ssl;
    expect([ssl('true'), ssl('false')]).toEqual([{}, undefined]);
  });

  it('lets two speeds share a snapshot channel, and keeps an empty publish list', () => {
    const first = channel(10089, 1, `, snapshot: &s { id: 20089, lines: [${line(2)}] }`);
    const { channels } = load(`channels:${first}${channel(30089, 3, ', snapshot: { <<: *s }, publish: []')}`);
    expect(channels.map((one) => [one.snapshot?.id, one.publish])).toEqual([
      [20089, undefined],
      [20089, []],
    ]);
  });
});

describe('variables', () => {
  const passwordOf = (written: string, environment = {}) =>
    load(`registry: { url: http://r, auth: { username: u, password: ${written} } }`, environment).registry?.auth
      ?.password;

  it.each(['007', 'null', 'a" }, b: #c\nprefix: x', '${OTHER}', '$&', ' spaced '])('pass on %j untouched', (secret) => {
    expect(passwordOf('${SECRET}', { SECRET: secret })).toBe(secret);
  });

  it('fill numbers and parts of text, and are ignored in comments', () => {
    const config = load('http: { port: ${PORT} } # ${UNSET}\nredis: { url: "redis://${HOST}:${PORT}" }', {
      PORT: '81',
      HOST: 'cache',
    });
    expect([config.http?.port, config.redis?.url]).toEqual([81, 'redis://cache:81']);
  });

  it.each(['a $b#', 'a $b#\n', '\ufeffa $b#\r\n', Buffer.from('\ufeffa $b#\r\n', 'utf16le')])(
    'come from a file: %j',
    (saved) => {
      writeFileSync(join(folder, 'my password'), saved);
      expect(passwordOf('${file:my password}')).toBe('a $b#');
    },
  );

  it('can be escaped', () => {
    expect(passwordOf('a$${B}')).toBe('a${B}');
  });
});

describe('a bad config', () => {
  it.each([
    ['prefix: md\nkafak: {}', 'c.yaml:2: kafak: unknown key; did you mean kafka?'],
    ['colour: red', 'c.yaml:1: colour: unknown key; the keys here are kafka, registry,'],
    ['gap_wait: 1s', 'gap_wait: unknown key; did you mean gapWait?'],
    ['kafka: { brokers: [a:1], tls: true }', 'kafka.tls: unknown key; did you mean ssl?'],
    ['redis: { url: redis://r, pasword: x }', 'redis.pasword: unknown key; did you mean password?'],
    ['kafka:\n  brokers: [a:1]\npartitions: 3', 'c.yaml:3: partitions: unknown key; it belongs directly under kafka'],
    ['kafka:\n  brokers: [a:1]\n  prefix: md', 'c.yaml:3: kafka.prefix: unknown key; it belongs at the top level'],
    ['kafka: { brokers: [SSL://a:1] }', 'leave out the protocol'],
    [sasl('plain, username: u'), 'kafka.sasl.password: is missing'],
    [sasl('oauthbearer'), 'kafka.sasl.tokenUrl: is missing; or give token'],
    [sasl('oauthbearer, token: t, password: p'), 'kafka.sasl.password: does not go with oauthbearer and token'],
    [sasl('oauthbearer, tokenUrl: "https://u:p@h", clientId: u, clientSecret: p'), 'must have no user or password'],
    ['logLevel: wanr', 'did you mean warn?'],
    ['gapWait: 50', 'did you mean 50ms?'],
    ['prefix: ${file:absent}', 'c.yaml:1: prefix: absent: no such file'],
    ['redis: { url: redis://r, ssl: true }', 'redis.url: must start with rediss://, since redis.ssl is set'],
    ['registry: { url: http://r, ssl: true }', 'registry.url: must start with https://'],
    ['registry: { url: https://r, ssl: { ca: c.yaml } }', 'registry.ssl.ca: is not a PEM certificate'],
    ['channels:\n  - id: 1\n    lines: [239.255.1.1]', 'c.yaml:3: channels[0].lines[0]: must be GROUP:PORT'],
    ['channels:\n  - id: 1\n    lines: [239.255.1.1:0]', 'c.yaml:3: channels[0].lines[0].port: must be a whole'],
    [
      'interfaces: eth1\nchannels: [{ id: 1, lines: [239.255.1.1:1, 239.255.2.1:1] }]',
      'c.yaml:2: channels[0].lines[1]: interfaces has none for line B',
    ],
    ['\nprefix: ${NOPE}', 'c.yaml:2: prefix: the environment variable NOPE is not set'],
    ['prefix: ${A:-md}', 'c.yaml:1: prefix: a variable is written ${NAME}'],
    ['prefix: a\nprefix: b', 'c.yaml:2:1: not valid YAML: the key is given twice'],
    ['http:\n\tport: 1', 'c.yaml:2:1: not valid YAML: indent with spaces'],
    ['http:\n  port: 70000', 'c.yaml:2: http.port: must be a whole number from 0 to 65535'],
    ['http:\u00a0\n  port: 1', 'c.yaml:1:6: not valid YAML: replace the non-breaking'],
    ['http:\n\u00a0 port: 1', 'c.yaml:2:1: not valid YAML: replace the non-breaking'],
    ['```yaml\nprefix: md\n```', 'c.yaml:1:1: not valid YAML: remove the Markdown fence'],
    ['gapWait: 200', 'c.yaml:1: gapWait: must be a time from 1ms to 10s'],
    ['\nkafka:\n  partitions: 3', 'c.yaml:2: kafka.brokers: is missing'],
    ['kafka: { brokers: [kafka] }', 'kafka.brokers[0]: must be HOST:PORT'],
    ['kafka: { brokers: [a:1], ssl: { ca: none.pem } }', 'kafka.ssl.ca: must be PEM text or a file: no such file'],
    ['utp: { sourceId: [] }', 'utp.sourceId: must name a source id'],
    ['utp: { sourceId: "A B" }', 'utp.sourceId[0]: must be up to 20 ASCII characters'],
    ['utp: { sourceId: A, refresh: [primary] }', 'utp.refresh[0]: must be HOST:PORT'],
    ['redis:', 'c.yaml:1: redis: has no value'],
    ['redis: { url: "localhost:6379" }', 'redis.url: must be a URL that starts with redis://'],
    ['prefix: md.', 'underscores; remove the stray dot'],
    ['redis:\n  password: “word”', 'c.yaml:2:13: not valid YAML: replace the curly quotes'],
    ['prefix: "a:b"', 'prefix: must be up to 100 letters'],
    ['# nothing', 'c.yaml: the file holds no settings'],
    ['- a', 'c.yaml:1: the file: must be a mapping'],
    ['channels: &a [*a]', 'c.yaml:1:15: not valid YAML'],
    [`channels:${channel(1, 1)}${channel(2, 256)}`, 'c.yaml:3: channels[1].lines[0].group: must be an IPv4 address'],
    [`channels:${channel(1, 1, ', publish: [trade]')}`, 'channels[0].publish[0]: must be one of'],
    [`channels:${channel(1, 1, ', publish: ')}`, 'channels[0].publish: has no value'],
    [`channels:${channel(1, 1)}${channel(1, 2)}`, 'c.yaml:3: channels[1].id: 1 is already the id of channels[0]'],
    [`channels:${channel(1, 1, snapshot(1, 2))}`, 'channels[0].snapshot.id: 1 is already the id of channels[0]'],
    [`channels:${channel(1, 1, snapshot(2, 2))}${channel(2, 3)}`, '2 is already the id of channels[0].snapshot'],
    [`channels:${channel(1, 1)}${channel(2, 1)}`, '239.255.1.1:1000 is already channels[0].lines[0]'],
    [`channels:${channel(1, 1, snapshot(9, 2))}${channel(2, 3, snapshot(9, 4))}`, 'snapshot.lines: must be the same'],
    [`channels: [{ id: 1, lines: [${line(1, ', source: 239.255.0.1')}] }]`, "source: must be the sender's address"],
  ])('%j is refused with its place and cause', (text, expected) => {
    expect(refusal(text)).toContain(expected);
  });

  it('has all its problems listed in the order of the file', () => {
    expect(refusal('silence: x\nhttp: { port: y }')).toMatch(/^c.yaml:1: silence: .*\nc.yaml:2: http.port: .*$/);
  });

  it.each([
    'password: *hunter2',
    'password: !hunter2 x',
    'password: "\\hunter2"',
    'password: "a" hunter2',
    'password: @hunter2',
    'password:hunter2',
    'password: a,hunter2',
    'password: [hunter2]',
    'password: a,passhunter2',
  ])('never has its secret repeated: %s', (written) => {
    for (const text of [
      `registry:\n  url: http://r\n  auth: { username: u, ${written} }`,
      `\n\nredis: { url: redis://r, ${written} }`,
    ]) {
      expect(refusal(text)).toMatch(/^c.yaml:3:/);
      expect(refusal(text)).not.toContain('unter2');
    }
  });

  it('never has a URL repeated', () => {
    expect(refusal('redis: { url: "${URL}" }', { URL: 'tcp://:hunter2@host' })).not.toContain('hunter2');
  });

  it.each(['redis://u:12/hunter2@r', 'redis://u:12#hunter2@r', 'redis://u:hunter2%@r', 'redis://u:hunter2?@r'])(
    'is told to escape the password in %s',
    (URL) => expect(refusal('redis: { url: "${URL}" }', { URL })).toMatch(/^(?!.*hunter2).*percent-encode/),
  );

  it('is refused with a place, however it is damaged', () => {
    const example = readFileSync(EXAMPLE, 'utf8');
    const pieces = [...':,@[]{}#&*!|>-"\'\n\t 0', '${', '${file:}', 'lines: ', '__proto__: ', 'constructor: '];
    const edit = fc.tuple(fc.nat(example.length), fc.nat(12), fc.constantFrom('', ...pieces));
    const check = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const outcome = refusal(
        edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), example),
      );
      if (typeof outcome === 'string') expect(outcome).toMatch(/^c.yaml:/);
    });
    fc.assert(check, { seed: 1, numRuns: 300 });
  });

  it('is refused by ingest for the sections that it lacks', () => {
    expect(refusal('kafka: { brokers: [a:1] }', {}, loadIngestConfig)).toBe(
      'c.yaml: registry: is missing, and ingest needs it\nc.yaml: channels: is missing, and ingest needs it',
    );
  });
});

it("lets a flag change a server's address and keep its other settings", () => {
  const config = load('kafka: { brokers: [a:1], partitions: 3 }\nprefix: live');
  expect(applyServerFlags({ kafka: 'b:2,c:3' }, config)).toEqual({
    kafka: { brokers: ['b:2', 'c:3'], partitions: 3 },
    prefix: 'live',
  });
  expect(() => applyServerFlags({ registry: 'r:8081' })).toThrow('--registry must be a URL');
});

it('takes interfaces without brackets, and a receive buffer with a unit', () => {
  expect(load('interfaces: eth1, eth2\nreceiveBuffer: 8MiB')).toMatchObject({
    interfaces: ['eth1', 'eth2'],
    receiveBuffer: 2 ** 23,
  });
});
