import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cliCommand, runCli, spawnCli } from './support/cli';
import { describeInNamespace, runInNamespace } from './support/namespace';
import { until } from './support/wait';

jest.setTimeout(120_000);

const folder = mkdtempSync(join(tmpdir(), 'tickbridge-simulate-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const simulate = (flags: string, env = {}) => runCli(['simulate', ...flags.split(' ')], { cwd: folder, env });

test('a seed gives the same files, in any time zone', async () => {
  const written = async (name: string, seed: number, TZ: string) => {
    const flags = `--seed ${seed} --duration 3 --faults harsh --out ${name}.pcap.gz --truth ${name}.jsonl`;
    expect(await simulate(flags, { TZ })).toMatchObject({ code: 0, stdout: '' });
    return ['pcap.gz', 'jsonl'].map((ending) => readFileSync(join(folder, `${name}.${ending}`)));
  };
  const [first, again, other] = [
    await written('a', 1, 'UTC'),
    await written('b', 1, 'Pacific/Apia'),
    await written('c', 2, 'UTC'),
  ];
  expect(first.map((bytes, place) => bytes.equals(again[place]))).toEqual([true, true]);
  expect(first.map((bytes, place) => bytes.equals(other[place]))).toEqual([false, false]);
});

test.each([
  ['--rate fast', 'It must be a number'],
  ['--instruments 0', 'instruments must be a whole number from 1 to 20000, not 0'],
  ['--port 65530', 'port must be a whole number from 1 to 65524'],
  ['--start 2026-02-30T08:00:00Z', 'a date and time with a zone'],
  ['--faults los=1', '"los=1" is no fault'],
  ['--interface lo', '--interface needs --multicast'],
  ['--truth day.pcap', '--out and --truth both name day.pcap'],
  ['--config absent.yaml', 'absent.yaml'],
])('%s exits 2', async (flags, message) => {
  expect(await simulate(`--out day.pcap ${flags}`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

test.each(['SIGINT', 'SIGTERM'] as const)("it trades on a config's lines until %s ends the day", async (signal) => {
  const sockets = [createSocket('udp4'), createSocket('udp4')];
  const templates: number[][] = [[], []];
  for (const [line, socket] of sockets.entries()) {
    await once(socket.bind(0, '127.0.0.1'), 'listening');
    socket.on('message', (bytes) => templates[line].push(bytes.readUInt16LE(20)));
  }
  const lines = sockets.map((socket) => ({ group: '127.0.0.1', port: socket.address().port }));
  writeFileSync(join(folder, 'lines.yaml'), JSON.stringify({ channels: [{ id: 10091, lines }] }));
  const child = spawnCli(['simulate', '--config', 'lines.yaml'], { cwd: folder });
  try {
    await until(() => templates.every((heard) => heard.includes(1004)), 'a trade report on both lines');
    child.kill(signal);
    expect(await child.result).toMatchObject({ code: 0 });
    await until(() => templates.every((heard) => heard.at(-1) === 1102), 'the end of the day on both lines');
    expect(templates.map((heard) => heard[0])).toEqual([1101, 1101]);
  } finally {
    child.kill('SIGKILL');
    for (const socket of sockets) socket.close();
  }
});

/** Joins the order channel's two groups, runs the command that it is given, and prints each line's first and last. */
const LISTENER = `
  const heard = [[], []];
  const sockets = heard.map((templates, line) => {
    const group = '239.255.' + (line + 1) + '.1';
    const socket = require('node:dgram').createSocket('udp4');
    socket.on('message', (bytes) => templates.push(bytes.readUInt16LE(20)));
    return socket.bind(21000 + line, group, () => socket.addMembership(group, '127.0.0.1'));
  });
  const [command, ...args] = process.argv.slice(1);
  require('node:child_process').spawn(command, args, { stdio: 'inherit' }).on('exit', async (code) => {
    // The last packets may still be in the sockets.
    while (code === 0 && heard.some((all) => all.at(-1) !== 1102)) await new Promise((next) => setTimeout(next, 10));
    console.log(JSON.stringify({ code, ends: heard.map((all) => [all[0], all.at(-1)]) }));
    for (const socket of sockets) socket.close();
  });`;

describeInNamespace('multicast', () => {
  test('goes to its groups on loopback, and a day with a duration ends by itself', async () => {
    const command = [...cliCommand(), 'simulate', '--multicast', '--duration', '0.5'];
    const { stdout } = await runInNamespace(process.execPath, ['-e', LISTENER, ...command]);
    const ends = [1101, 1102];
    expect(JSON.parse(stdout)).toEqual({ code: 0, ends: [ends, ends] });
  });

  test('an unknown interface is refused, with those that there are', async () => {
    const [node, ...args] = cliCommand();
    const result = await runInNamespace(node, [...args, 'simulate', '--multicast', '--interface', 'absent0']);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('there are: lo (127.0.0.1)') });
  });
});
