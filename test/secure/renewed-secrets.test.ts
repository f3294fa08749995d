import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { openLog } from '@tickbridge/log';
import { applyServerFlags } from '../../libs/config/src/flags';
import { loadConfig } from '../../libs/config/src/load';
import { RENEWAL_MILLIS, secretFaults } from '../../libs/config/src/renewed-secrets';

const CONFIG = `
kafka: { brokers: [a:1], ssl: { ca: ca.pem }, sasl: { mechanism: plain, username: u, password: '\${file:word}' } }
registry: { url: 'https://u:\${file:word}@r', ssl: { ca: ca.pem } }
redis: { url: 'redis://r', password: '\${file:word}' }
`;
let folder: string;

function put(files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  jest.advanceTimersByTime(RENEWAL_MILLIS);
}

beforeEach(() => {
  jest.useFakeTimers();
  folder = mkdtempSync(join(tmpdir(), 'secrets-'));
  put({ 'c.yaml': CONFIG, word: 'first-word', 'ca.pem': rootCertificates[0] });
});
afterEach(() => (jest.useRealTimers(), jest.restoreAllMocks(), rmSync(folder, { recursive: true })));

it('gives what the files now hold, under flags too, and keeps the old and the new out of the log', () => {
  const config = loadConfig(join(folder, 'c.yaml'));
  const flagged = applyServerFlags({ kafka: 'b:2', registry: 'https://s', redis: 'redis://s' }, config);
  const lines: string[] = [];
  const { log } = openLog(config, { write: (line) => lines.push(line) });
  put({ 'c.yaml': 'not: a config', word: 'second-word\n', 'ca.pem': rootCertificates[1] });
  for (const { kafka, registry, redis } of [config, flagged]) {
    expect([kafka?.sasl?.password, registry?.auth?.password, redis?.password]).toEqual(Array(3).fill('second-word'));
    expect([kafka?.ssl?.ca, registry?.ssl?.ca]).toEqual([rootCertificates[1], rootCertificates[1]]);
  }
  expect(flagged.redis?.url).toBe('redis://s');
  log.warn('first-word second-word');
  expect(lines.join()).toContain('[hidden] [hidden]');
});

it("keeps a server's last good secrets while its files are bad, and says why and since when", () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation();
  const config = loadConfig(join(folder, 'c.yaml'));
  put({ word: 'second-word', 'ca.pem': 'half a file' });
  const since = Date.now();
  expect([config.kafka?.ssl?.ca, config.redis?.password]).toEqual([rootCertificates[0], 'second-word']);
  put({});
  const text = expect.stringMatching(/c.yaml:2: kafka.ssl.ca: is not a PEM certificate/);
  expect(secretFaults(config)).toMatchObject([{ server: 'kafka', text, since }, { server: 'registry' }]);
  expect(warn).toHaveBeenCalledTimes(2);
  put({ 'ca.pem': rootCertificates[1] });
  expect([secretFaults(config), config.kafka?.ssl?.ca]).toEqual([[], rootCertificates[1]]);
});
