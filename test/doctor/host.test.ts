import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKS } from '@tickbridge/doctor';
import { SYMBOL } from '../source/feed';
import { eventsIn } from '../source/topics';
import { cliCommand } from '../support/cli';
import { describeInNamespace } from '../support/namespace';
import { scratchDirectories } from '../support/scratch';
import { uniquePrefix } from '../support/servers';
import { until } from '../support/wait';
import { CrossConnect, SENDERS } from './cross-connect';
import { linesOf, matching, writeConfig } from './findings';

jest.setTimeout(600_000);

describeInNamespace('doctor, on a host with two cables to an exchange', () => {
  const scratch = scratchDirectories();
  const site = new CrossConnect();
  const interfaces = ['eth1', 'eth2'];
  const BOOKS = {
    id: 10089,
    lines: ['239.255.1.1:10089', '239.255.2.1:10089'],
    snapshot: { id: 20089, lines: ['239.255.1.2:20089', '239.255.2.2:20089'] },
  };
  const REFERENCE = { id: 10091, lines: ['239.255.1.3:10091'] };
  const only = (line: string, channel = {}) => ({ channels: [{ id: 10089, lines: [line], publish: [], ...channel }] });

  beforeAll(() => site.start(scratch()));
  afterAll(() => site.stop());

  async function doctor(checks: readonly string[], settings: object, listen = '200ms', before: string[] = []) {
    const config = writeConfig(scratch(), { interfaces, ...settings });
    const skip = CHECKS.filter((check) => !checks.includes(check)).flatMap((check) => ['--skip', check]);
    const command = [...before, ...cliCommand(), 'doctor', '--config', config, '--json', '--listen', listen, ...skip];
    const { code, stdout, stderr } = await site.spawn(command).result;
    if (stdout === '') throw new Error(stderr);
    const { faults, findings } = JSON.parse(stdout);
    expect(code).toBe(faults > 0 ? 1 : 0);
    return linesOf(findings);
  }
  /** It ends as soon as every line has given its sample. */
  const hearing = (checks: readonly string[], settings: object) => doctor(checks, settings, '2m');

  it('finds no fault beside a running ingest, which loses nothing and keeps its lead', async () => {
    const prefix = uniquePrefix();
    const spool = { directory: join(scratch(), 'spool'), maxBytes: '1MiB' };
    const http = { host: '127.0.0.1', port: 9400 };
    const settings = { interfaces, prefix, spool, http, silence: '1h', gapWait: '10s', channels: [BOOKS, REFERENCE] };
    const ingest = site.spawn([...cliCommand(), 'ingest', '--config', writeConfig(scratch(), settings)]);
    const prices = async () => (await eventsIn(prefix, 'trades')).map(({ price }) => price as bigint);
    await until(async () => ingest.exitCode !== null || (await prices()).length > 0, 'a trade', 240_000);
    await until(() => ingest.output.stderr.includes('leaving snapshot'), 'the books');
    const logged = ingest.output.stderr.length;

    const said = await hearing(CHECKS, settings);
    expect(said.filter((line) => line.startsWith('fault'))).toEqual([]);
    expect(said).toEqual(
      expect.arrayContaining(
        matching(
          /^ok interfaces: eth2 is up, as 192.0.2.130, for 2 lines/,
          /^ok lines: Heard channel 10089 line A \(239.255.1.1:10089 on eth1\): 200 packets from 192.0.2.1\./,
          /^ok lines: Heard channel 20089 line B .*: 3 packets from 192.0.2.129/,
          /^ok reference: Channel 10091 carries reference data/,
          /^ok reference: There is standing data for the 1 instrument heard/,
          /^ok topics: 1\d topics under t\w+ fit/,
          /^ok registry: .* has (\d+) of \1 subjects/,
          /^ok redis/,
          /storage: spool.directory/,
          /^ok http: An ingest runs on port 9400, ready, as leader/,
        ),
      ),
    );
    const seen = (await prices()).length;
    const all = await until(async () => (await prices()).length > seen && prices(), 'more trades');
    expect(all).toEqual(all.map((_, at) => all[0] + BigInt(at)));
    expect(ingest.output.stderr.slice(logged)).not.toMatch(/fenc|stand|lead|join|"error"/i);
    ingest.kill('SIGTERM');
    expect(await ingest.result).toMatchObject({ code: 0 });
  });

  it('tells another channel, another protocol, rubbish and damage apart', async () => {
    const channels = [
      { id: 10090, lines: ['239.255.1.1:10089'] },
      { id: 101, lines: ['239.255.1.4:10101'] },
      { id: 7, protocol: 'utp', lines: ['239.255.1.3:10091'] },
      { id: 8, lines: ['239.255.1.5:10089'] },
      { id: 10089, lines: ['239.255.1.9:10089'] },
    ];
    expect(await hearing(['lines'], { channels })).toEqual(
      matching(
        /^fault.*channel 10090 line A .* is MDG channel 10089, from 192.0.2.1.* write "id: 10089"\.$/,
        /^fault.* is UTP channel 101.* write "protocol: utp"\.$/,
        /^fault.* is MDG channel 10091.* write "protocol: mdg" and "id: 10091"/,
        /^fault.*channel 8 line A .* is not MDG: /,
        /^warning lines: 100 of 200 datagrams .* do not add up/,
        /^warning lines: Channel 10089 carries books and has no snapshot channel/,
      ),
    );
  });

  it('counts the packets that a line loses', async () => {
    expect(await hearing(['lines'], only('239.255.1.10:10089'))).toEqual(
      matching(/^warning lines: \d+ of \d+ packets on channel 10089 line A .* did not come/),
    );
  });

  it('calls a silent line a fault only if its twin is alive', async () => {
    // Line B's group is sent on the other cable.
    const channels = [
      { ...BOOKS, snapshot: undefined, publish: [] },
      { id: 9, lines: ['239.255.9.9:9000'] },
    ];
    const once = () => doctor(['lines'], { interfaces: ['eth1', 'eth1'], channels });
    const said = await until(() => once().then((lines) => lines[0].startsWith('ok') && lines), 'line A to be heard');
    expect(said.slice(1)).toEqual(
      matching(
        /^fault.*Nothing came on channel 10089 line B .*other line is alive/,
        /^warning.*channel 9 line A.*market is closed/,
      ),
    );
  });

  it.each([
    ['MDG', only('239.255.1.6:10089'), /is at least 3[56]\d\d\.\d s behind/],
    ['MDG', only('239.255.1.7:10089'), /is 36\d\d\.\d s ahead/],
    ['UTP', only('239.255.1.4:10101', { protocol: 'utp', id: 101 }), /is 36\d\d\.\d s ahead/],
  ])("measures an hour between the clock and %s's", async (_, settings, offset) => {
    expect(await hearing(['lines', 'clock'], settings)).toEqual(matching(/^ok lines/, offset));
  });

  it('misses the reference channel, and with a file only its trade reports', async () => {
    const reference = async (settings: object) =>
      (await hearing(['lines', 'kafka', 'reference'], { channels: [BOOKS], ...settings })).filter((line) =>
        line.includes(' reference:'),
      );
    expect(await reference({})).toEqual(
      matching(/^warning.* defines 1 of the 1 instrument heard \(1110\).*-> Add the segment's reference channel/),
    );
    const file = join(scratch(), 'cash.xml');
    writeFileSync(file, `<File><StandingDataUnitary><SymbolIndex>${SYMBOL}</SymbolIndex></StandingDataUnitary></File>`);
    expect(await reference({ standingData: [file] })).toEqual(
      matching(/^ok.*has 1 record/, /^ok.*is standing data/, /^warning.*wholesale trades/),
    );
  });

  it('catches rp_filter dropping a line, and its remedy brings the line back', async () => {
    const settings = only('239.255.1.8:10089');
    await site.sysctl({ 'conf/all/rp_filter': 1 });
    const caught = await until(
      async () => (await doctor(['lines', 'rp_filter'], settings)).find((line) => /^fault rp/.test(line)),
      'a drop',
    );
    expect(caught).toMatch(/strict on eth1, which has 1 line silent, and it dropped \d+ packet/);
    expect(caught).toContain('"sysctl -w net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.eth1.rp_filter=0"');

    // With nothing heard, it goes by the routes.
    await site.shell('ip route add default dev eth2');
    const channels = [{ id: 10089, lines: [`${SENDERS[2]}@239.255.1.8:10089`, `${SENDERS[1]}@239.255.2.1:10089`] }];
    expect(await doctor(['rp_filter'], { channels })).toEqual(
      matching(
        /^warning.*strict on eth1.* back to 198.51.100.7.*"sysctl -w net.ipv4.conf.eth1.rp_filter=2"/,
        /^ok.*strict on eth2/,
      ),
    );
    await site.sysctl({ 'conf/eth1/rp_filter': 2 });
    expect(await hearing(['lines', 'rp_filter'], settings)).toEqual(
      matching(/^ok rp_filter: It is loose/, /^ok lines.*from 198.51.100.7/),
    );
  });

  it('names each interface that is missing, down or left to the routing table', async () => {
    await site.shell('ip link add name eth3 type veth peer name eth4');
    const line = (n: number, via?: string) => ({ group: `239.255.9.${n}`, port: 9000, interface: via });
    const channels = [
      { id: 1, lines: [line(1, 'eht1'), line(2, 'eth3'), line(3, '192.0.2.99'), line(4)] },
      { id: 2, lines: [line(5, 'eth1'), line(6, '192.0.2.2')] },
    ];
    expect(await doctor(['interfaces'], { interfaces: undefined, channels })).toEqual(
      matching(
        /^fault.*No interface is named eht1.*this host has lo \(127.0.0.1\), eth1 \(192.0.2.2\), eth2/,
        /^fault.*eth3, which 1 line would use, is down.*"ip link set eth3 up"/,
        /^fault.*No interface is up with the address 192.0.2.99/,
        /^ok.*eth1 is up/,
        /^ok.*eth1 is up/,
        /^warning.*the routing table picks lo/,
        /^warning.*One interface carries all of channel 2,/,
      ),
    );
  });

  it('finds a broker that answers at first, and then names an address that is out of reach', async () => {
    await site.moveKafka(9092);
    expect(await doctor(['kafka'], { kafka: { brokers: ['127.0.0.1:9092'] }, channels: [BOOKS] })).toEqual(
      matching(/^fault kafka: Broker \d gives its address as 127.0.0.1:\d+.*advertised.listeners/),
    );
  });

  it("finds the kernel's limits on buffers, memberships and open files", async () => {
    await site.sysctl({ igmp_max_memberships: 0, 'conf/eth1/force_igmp_version': 2 });
    const settings = { receiveBuffer: '1023MiB', ...only(`${SENDERS[0]}@239.255.1.1:10089`) };
    expect(await doctor(['buffers', 'memberships', 'lines'], settings, '200ms', ['prlimit', '--nofile=200'])).toEqual(
      matching(
        /^warning buffers: The kernel caps .*"sysctl -w net.core.rmem_max=1072693248"/,
        /^fault memberships.*"sysctl -w net.ipv4.igmp_max_memberships=20"/,
        /^warning memberships: net.ipv4.conf.eth1.force_igmp_version is 2/,
        /^warning memberships: A process may open 200 files/,
        /^fault lines: Cannot join channel 10089 line A/,
      ),
    );
  });
});
