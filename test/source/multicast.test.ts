import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describeInNamespace, runInNamespace } from '../support/namespace';
import { describeUnless } from '../support/skip';

jest.setTimeout(120_000);

async function play(scene: string) {
  const { code, stdout, stderr } = await runInNamespace(join(__dirname, 'multicast-scenes.ts'), [scene]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

function vethObstacle() {
  const script = 'PATH="$PATH:/usr/sbin:/sbin" ip link add one type veth peer name two';
  const { status, stderr } = spawnSync('unshare', ['-rn', 'sh', '-c', script], { encoding: 'utf8' });
  return status === 0 ? null : `no veth pair can be made: ${stderr}`;
}

describeInNamespace('multicast lines', () => {
  it('hear only their own group on a shared port', async () => {
    expect((await play('onePort')).heard).toEqual([
      '1A first to 239.255.1.1',
      '1A last to 239.255.1.1',
      '1B first to 239.255.2.1',
      '1B last to 239.255.2.1',
    ]);
  });

  it('give each replica on a host its copy', async () => {
    expect((await play('replicas')).heard).toEqual(['1A shared', '1A shared']);
  });

  it('refuse another source', async () => {
    expect((await play('source')).heard).toEqual(['1A exchange to 239.255.1.1', '1B exchange to 127.0.0.1']);
  });

  it('are members of a snapshot group only between a join and a leave', async () => {
    expect(await play('snapshots')).toEqual({
      heard: ['2A round 1', '2A round 2'],
      result: [false, true, false, true, false],
      warnings: [],
    });
  });

  it("pass the kernel's limit of 20 groups a socket", async () => {
    expect((await play('manyLines')).result).toBe(30);
  });

  it('lose nothing while the main thread is stuck', async () => {
    expect((await play('stuckThread')).result).toEqual({ count: 5000, inOrder: true, dropped: 0 });
  });

  it('count what a full receive queue drops', async () => {
    const { count, inOrder, dropped } = (await play('fullQueue')).result;
    expect({ inOrder, dropped }).toEqual({ inOrder: true, dropped: 5000 - count });
    // A mebibyte holds 740, less the room of the clock's ticks: those of a minute would take that of 34.
    expect(count).toBeLessThanOrEqual(740);
    expect(count).toBeGreaterThan(700);
  });

  it('name the line and the remedy in each error', async () => {
    const { result, warnings } = await play('errors');
    expect(result).toEqual([
      expect.stringMatching(
        /channel 1 line B \(239.255.2.1:10089 on eth9\): no interface named eth9.*lo \(127.0.0.1\)/,
      ),
      expect.stringMatching(/line B .*: no interface has the address 192.0.2.9; this host has lo/),
      expect.stringMatching(/line B .*: no route leads to the group: set "interface"/),
      expect.stringMatching(/line B .*: 192.0.2.9 is neither a multicast group nor our address/),
    ]);
    expect(warnings.at(-1)).toMatch(/caps receive buffers at \d+ bytes.*net.core.rmem_max=1000000000/);
  });

  describeUnless(vethObstacle(), 'on several interfaces', () => {
    it('hear only the one that is named', async () => {
      expect((await play('interfaces')).heard).toEqual(['1A by name', '1B by address']);
    });

    it('keep trying a snapshot line until its interface is back', async () => {
      const { result, warnings } = await play('returningInterface');
      expect(result).toEqual([expect.stringContaining('no interface named feed-a'), []]);
      expect(warnings[0]).toBe(result[0]);
    });
  });
});
