import { join } from 'node:path';
import { runCli } from '../support/cli';
import { spawnProgram } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { describeShared, sharedPath } from '../support/shared';

jest.setTimeout(300_000);
const scratch = scratchDirectories();

describeShared('UTP days with known answers', () => {
  async function expectNoFault(capture: string, truth: string) {
    const out = scratch();
    expect((await runCli(['replay', capture, '--out', out])).code).toBe(0);
    const { code, stdout } = await spawnProgram('python3', [sharedPath('tools', 'check-books'), truth, out]).result;
    expect(stdout).toMatch(/^0 faults in \d{3,} books, \d{2,} BBOs, \d{3,} trades$/m);
    expect(code).toBe(0);
  }

  it('utp-clean replays with no fault', () =>
    expectNoFault(
      sharedPath('data', 'days', 'utp-clean.pcap.gz'),
      sharedPath('data', 'days', 'utp-clean.truth.jsonl.gz'),
    ));

  it('so does a simulated day of faults', async () => {
    const directory = scratch();
    const [capture, truth] = ['day.pcap', 'truth.jsonl.gz'].map((name) => join(directory, name));
    const flags = '--protocol utp --duration 20 --rate 60 --instruments 5 --faults harsh,loss-both=0.005'.split(' ');
    expect((await runCli(['simulate', ...flags, '--out', capture, '--truth', truth])).code).toBe(0);
    await expectNoFault(capture, truth);
  });
});

it('decode prints a UTP capture, with its compressed refreshes', async () => {
  const capture = join(scratch(), 'day.pcap');
  await runCli(['simulate', '--protocol', 'utp', '--duration', '1', '--instruments', '1', '--out', capture]);
  const { code, stdout, stderr } = await runCli(['decode', capture]);
  const lines = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([code, stderr]).toEqual([0, expect.stringContaining('0 corrupt packets; 0 messages of unknown templates')]);
  expect(lines[0]).toMatchObject({
    packet: { sequence: 1, flags: 0 },
    templateId: 1,
    name: 'SequenceReset',
    version: null,
    fields: { nextSeqNumber: 2 },
  });
  expect(lines.find(({ packet, templateId }) => packet.flags === 17 && templateId === 230)).toMatchObject({
    packet: { channel: 204 },
    fields: { symbolIndex: 1000001, actionType: 'Y' },
  });
});
