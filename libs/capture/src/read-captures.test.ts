import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { readCaptures } from './read-captures';
import { MAX_PARTIAL_DATAGRAMS } from './reassembler';
import { onEthernet, pcap, pcapng, readAll, sample, scratchFolder } from './testing/files';
import { FORMS, WRAPPERS } from './testing/forms';
import { ethernet, fragments, hex, ipUdp, ipv4 } from './testing/frames';

jest.setTimeout(120_000);
const { save, path } = scratchFolder();
const sent = sample(40);

describe('every form of capture', () => {
  it.each(Object.keys(FORMS))('gives the same datagrams and times from %s', async (form) => {
    const { got, report } = await readAll(save(FORMS[form](sent)));
    expect(got).toEqual(sent);
    expect(report).toMatchObject({ fault: null, datagrams: 40, snapped: 0, malformed: 0, incomplete: 0 });
  });

  it.each(['nanosecond pcap', 'pcapng in two gzip members, then zeros'])('reads %s across many reads', async (form) => {
    const many = sample(6000);
    const digest = (all) => all.map(({ time, payload }) => `${time} ${payload}`);
    expect(digest((await readAll(save(FORMS[form](many)))).got)).toEqual(digest(many));
  });

  it('keeps every nanosecond of a pcapng time', async () => {
    const ng = pcapng();
    const ticks = fc.sample(fc.bigInt(0n, 9_000_000_000_000_000_000n), { seed: 1, numRuns: 2000 });
    ticks.sort((a, b) => Number(a - b));
    const packets = ticks.map((time) => ng.packet(0, time, ethernet(ipUdp(sent[0]))));
    const { got } = await readAll(save(Buffer.concat([ng.section(), ng.interface({ resolution: 9 }), ...packets])));
    expect(got.map(({ time }) => time)).toEqual(ticks);
  });

  it('gives a simple packet block the time of the packet before, and counts it', async () => {
    const ng = pcapng();
    const [first, second] = onEthernet(sent);
    const blocks = [
      ng.interface({ resolution: 9 }),
      ng.packet(0, first.time, first.frame),
      ng.simplePacket(second.frame),
    ];
    const { got, report } = await readAll(save(Buffer.concat([ng.section(), ...blocks])));
    expect(got).toEqual([sent[0], { ...sent[1], time: sent[0].time }]);
    expect(report.untimed).toBe(1);
  });

  it.each(Object.keys(WRAPPERS))('finds TCP behind %s', async (name) => {
    const segment = hex('9c40 0050 00000001 00000000 5018 ffff 0000 0000 6869');
    const file = save(pcap([{ time: sent[0].time, frame: WRAPPERS[name](ipv4(1, segment, { protocol: 6 })) }]));
    const payloads = [];
    await readCaptures([file], { onDatagram() {}, onSegment: ({ payload }) => void payloads.push(`${payload}`) });
    expect(payloads).toEqual(['hi']);
  });

  it("leaves a feed on VXLAN's port as it is", async () => {
    const feed = [{ ...sent[1], port: 4789, payload: hex('0860d8a060cd7717 01000000 0000 6927') }];
    expect((await readAll(save(pcap(onEthernet(feed))))).got).toEqual(feed);
  });

  it('reads a pipe, also beside a file', async () => {
    const pipe = path();
    execFileSync('mkfifo', [pipe]);
    const writing = writeFile(pipe, FORMS['gzipped pcap'](sent.slice(10)));
    expect((await readAll(pipe, save(pcap(onEthernet(sent.slice(0, 10)))))).got).toEqual(sent);
    await writing;
  });
});

describe('packets that give no datagram', () => {
  it('never hands over part of a snapped one', async () => {
    const { got, report } = await readAll(save(pcap(onEthernet(sent), { snap: 142 })));
    expect(got).toEqual(sent.filter(({ payload }) => payload.length <= 100));
    expect(report.snapped).toBe(sent.filter(({ payload }) => payload.length > 100).length);
  });

  it('counts other traffic by kind', async () => {
    const { report } = await readAll(save(FORMS['ARP, IPv6, TCP and IGMP between'](sent)));
    expect(Object.fromEntries(report.otherTraffic)).toEqual({ ARP: 40, IPv6: 40, TCP: 40, IGMP: 40 });
  });

  it('counts an unknown link type', async () => {
    const { report } = await readAll(save(pcap(onEthernet(sent), { linkType: 105 })));
    expect(report).toMatchObject({ datagrams: 0, unknownLink: { frames: 40, linkType: 105 } });
  });

  it('counts a UDP length beyond its IP packet as malformed', async () => {
    const [packet] = onEthernet([sent[1]]);
    packet.frame.writeUInt16BE(500, 38);
    expect((await readAll(save(pcap([packet])))).report).toMatchObject({ datagrams: 0, malformed: 1, snapped: 0 });
  });
});

describe('UDP checksums', () => {
  /** As RFC 768 has a sender compute it. */
  function summed({ time, frame }) {
    const udp = frame.subarray(34, 34 + frame.readUInt16BE(38));
    const words = Buffer.concat([frame.subarray(26, 34), hex('0011'), udp.subarray(4, 6), udp, hex('00')]);
    let sum = 0;
    for (let at = 0; at + 1 < words.length; at += 2) sum += words.readUInt16BE(at);
    while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
    udp.writeUInt16BE(~sum & 0xffff || 0xffff, 6);
    return { time, frame };
  }

  it('skips a datagram that the kernel would have thrown away', async () => {
    const packets = onEthernet(sent).map(summed);
    packets[7].frame[42] ^= 1;
    const { got, report } = await readAll(save(pcap(packets)));
    expect([got, report.damaged]).toEqual([sent.toSpliced(7, 1), 1]);
  });

  it('keeps all of a sender whose checksums are unfilled, though one is right by chance', async () => {
    const packets = onEthernet(sent).map(summed);
    for (const { frame } of packets.toSpliced(7, 1)) frame.writeUInt16BE(0xfe37, 40);
    expect((await readAll(save(pcap(packets)))).got).toEqual(sent);
  });
});

describe('fragments', () => {
  const [a, b] = [sent[4], sent[10]];
  const read = (pieces: Buffer[], timeOf = (n: number) => a.time + BigInt(n)) =>
    readAll(save(pcap(pieces.map((piece, n) => ({ time: timeOf(n), frame: ethernet(piece) })))));

  it('joins two datagrams whose pieces are mixed and repeated', async () => {
    const [[a0, a1, a2], [b0, b1, b2]] = [fragments(a, 64, 1), fragments(b, 64, 2)];
    const { got } = await read([a0, b2, a0, a2, b0, b1, a1]);
    expect(got.map(({ payload }) => payload)).toEqual([b.payload, a.payload]);
  });

  it('never fills a hole from a later datagram with the same id', async () => {
    const [[a0, , a2], [b0, b1, b2]] = [fragments(a, 64, 1), fragments(b, 64, 1)];
    const { got, report } = await read([a0, a2, b1, b0, b2], (n) => a.time + (n < 2 ? 0n : 1_000_000_000n));
    expect(got.map(({ payload }) => payload)).toEqual([b.payload]);
    expect(report.incomplete).toBe(1);
  });

  it('gives up the oldest beyond its limit', async () => {
    const all = Array.from({ length: MAX_PARTIAL_DATAGRAMS + 1 }, (_, id) => fragments(a, 80, id));
    const { report } = await read([...all.map(([first]) => first), ...all.map(([, last]) => last).reverse()]);
    expect(report.datagrams).toBe(MAX_PARTIAL_DATAGRAMS);
  });
});

describe('a bad file', () => {
  it.each(['nanosecond pcap', 'pcapng in nanoseconds'])('gives all that %s holds, cut at any byte', async (form) => {
    const few = sent.slice(0, 3);
    const ends = [0, 1, 2, 3].map((count) => FORMS[form](few.slice(0, count)).length);
    const whole = FORMS[form](few);
    for (let length = ends[0]; length < whole.length; length++) {
      const file = save(whole.subarray(0, length), 'cut.cap');
      const { got, report } = await readAll(file);
      const count = ends.findLastIndex((end) => end <= length);
      expect(got).toEqual(few.slice(0, count));
      const message = expect.stringContaining(`${file}: cut short at offset ${ends[count]}`);
      expect(report.fault).toEqual(length === ends[count] ? null : { kind: 'cut-short', offset: ends[count], message });
    }
  });

  it('gives all that a cut gzip holds', async () => {
    const fiveAndABit = pcap(onEthernet(sent.slice(0, 5))).length + 9;
    // Stored without compression, the data follows 15 bytes of headers.
    const packed = gzipSync(pcap(onEthernet(sent)), { level: 0 });
    const { got, report } = await readAll(save(packed.subarray(0, 15 + fiveAndABit)));
    expect(got).toEqual(sent.slice(0, 5));
    expect(report.fault).toMatchObject({ kind: 'cut-short', offset: fiveAndABit - 9 });
  });

  it.each([
    ['without its last bytes', (packed) => packed.subarray(0, -3), 'cut-short'],
    ['with a wrong checksum', (packed) => packed.fill(0, packed.length - 8, packed.length - 4), 'damaged'],
    ['with text after it', (packed) => Buffer.concat([packed, Buffer.from('40 packets captured')]), 'damaged'],
  ])('gives every packet of a gzip %s, once, and reports it', async (_, spoil, kind) => {
    const packed = Buffer.concat([
      gzipSync(pcap(onEthernet(sample(450))), { level: 0 }),
      gzipSync(pcap(onEthernet(sent)).subarray(24)),
    ]);
    const { got, report } = await readAll(save(spoil(packed)));
    expect(got).toEqual([...sample(450), ...sent]);
    expect(report.fault?.kind).toBe(kind);
  });

  it('names the place where an earlier day follows a later one, and goes on with a day after both', async () => {
    const [monday, tuesday, wednesday] = [0n, 1n, 2n].map((day) =>
      sent.map((one) => ({ ...one, time: one.time + day * 86_400_000_000_000n })),
    );
    const file = save(pcap(onEthernet([...tuesday, ...monday, ...wednesday])));
    const { got, report } = await readAll(file);
    expect(got).toEqual([...tuesday, ...wednesday]);
    const offset = pcap(onEthernet(tuesday)).length;
    expect(report.fault).toMatchObject({ kind: 'out-of-order', offset });
    expect(report.fault.message).toMatch(`${offset}: its time goes back from 2023-08-04T11:16:45Z to 2023-08-03T`);

    let count = 0;
    const [{ fault }] = await readCaptures([file], { anyOrder: true, onDatagram: () => void count++ });
    expect([count, fault]).toEqual([120, null]);
  });

  it('is not out of order for one time far ahead', async () => {
    const odd = sent.with(5, { ...sent[5], time: sent[5].time * 2n });
    expect(await readAll(save(pcap(onEthernet(odd))))).toMatchObject({ got: odd, report: { fault: null } });
  });

  it('refuses an absurd record length at once', async () => {
    const file = pcap(onEthernet(sent));
    const offset = pcap(onEthernet(sent.slice(0, 2))).length;
    file.writeUInt32LE(0xffff_fff0, offset + 8);
    const { got, report } = await readAll(save(file));
    expect(got).toEqual(sent.slice(0, 2));
    expect(report.fault).toMatchObject({ kind: 'damaged', offset });
  });

  it('is named with its cause, and the others are still read', async () => {
    const bad = [save(''), save('price,quantity\n'), save('PK\x03\x04'), path('absent'), save(gzipSync('hi'))];
    const { got, reports } = await readAll(...bad, save(pcap(onEthernet(sent))));
    expect(got).toEqual(sent);
    expect(reports.map(({ fault }) => fault?.message)).toEqual([
      `${bad[0]}: the file is empty`,
      `${bad[1]}: not a pcap or pcapng capture: it starts with 0x70726963`,
      `${bad[2]}: not a pcap or pcapng capture: it is a zip file, so unpack it first`,
      `${bad[3]}: no such file`,
      `${bad[4]}: not a pcap or pcapng capture: it is too short`,
      undefined,
    ]);
  });

  it('never throws or hands over bytes out of bounds, whatever is changed in it', async () => {
    const files = Object.values(FORMS).map((form) => form(sent.slice(0, 4)).subarray(0, 2000));
    const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 8 });
    const faults = new Set();
    const property = fc.asyncProperty(fc.constantFrom(...files), changes, async (original, changed) => {
      const file = Buffer.from(original);
      for (const [at, byte] of changed) file[at % file.length] = byte;
      const [report] = await readCaptures([save(file, 'fuzz.cap')], {
        onDatagram({ start, end, bytes, nanos, seconds }) {
          expect(start <= end && end <= bytes.length && end - start < file.length).toBe(true);
          expect(Number.isSafeInteger(seconds) && Number.isInteger(nanos) && nanos >= 0 && nanos < 1e9).toBe(true);
        },
      });
      faults.add(report.fault?.kind);
    });
    await fc.assert(property, { seed: 20_230_803, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) });
    expect([...faults]).toEqual(expect.arrayContaining([undefined, 'not-a-capture', 'cut-short', 'damaged']));
  });
});

describe('several files', () => {
  const saveAll = (...parts) => parts.map((part) => save(pcap(onEthernet(part))));

  it('are merged by time, whatever their order and form', async () => {
    const thirds = [2, 0, 1].map((rest) => sent.filter((_, n) => n % 3 === rest));
    const forms = ['gzipped pcap', 'pcapng in binary fractions', 'Linux cooked v2'];
    expect((await readAll(...thirds.map((part, n) => save(FORMS[forms[n]](part))))).got).toEqual(sent);
  });

  it('are found in a folder at any depth, where only what is named as a capture must be one', async () => {
    mkdirSync(path('day/late'), { recursive: true });
    symlinkSync(path('day'), path('day/late/loop'));
    save(pcap(onEthernet(sent.slice(0, 20))), 'day/unnamed');
    save(gzipSync(pcap(onEthernet(sent.slice(20)))), 'day/late/b.pcap.gz');
    for (const name of ['README', 'a.pcap.md5', 'bad.pcap1', '.hidden.pcap']) save('some text', `day/${name}`);
    const { got, reports } = await readAll(path('day'));
    expect(got).toEqual(sent);
    expect(reports.map((report) => [report.path, report.passedOver, report.fault?.kind])).toEqual([
      [path('day/README'), true, undefined],
      [path('day/a.pcap.md5'), true, undefined],
      [path('day/bad.pcap1'), false, 'not-a-capture'],
      [path('day/late/b.pcap.gz'), false, undefined],
      [path('day/unnamed'), false, undefined],
    ]);
  });

  it("keep the order of the paths at equal times, and each file's own order", async () => {
    const at = (time: number, port: number) => ({ ...sent[1], time: BigInt(time), port });
    const files = saveAll([at(5, 2), at(5, 3), at(9, 6), at(8, 7)], [at(1, 1), at(5, 4), at(5, 5), at(9, 8)]);
    expect((await readAll(...files)).got.map(({ port }) => port)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });

  it('are open only when due, and progress reaches their total', async () => {
    const files = saveAll(...sent.map((one) => [one]).reverse());
    const open = () => readdirSync('/dev/fd').length;
    const before = open();
    let most = 0;
    let progress;
    await readCaptures(files, {
      onDatagram: () => void (most = Math.max(most, open())),
      onProgress: (latest) => (progress = latest),
    });
    const size = files.reduce((sum, file) => sum + statSync(file).size, 0);
    expect(most - before).toBe(1);
    expect(progress).toEqual({ bytesRead: size, totalBytes: size });
  });

  it("wait for a handler's promise, stop on a signal, and pass on a handler's error", async () => {
    const files = saveAll(sent);
    const stop = new AbortController();
    const steps: string[] = [];
    const onDatagram = async () => {
      steps.push('begin');
      await new Promise(setImmediate);
      if (steps.push('end') === 4) stop.abort();
    };
    await readCaptures(files, { onDatagram, signal: stop.signal });
    expect(steps).toEqual(['begin', 'end', 'begin', 'end']);
    await expect(readCaptures(files, { onDatagram: () => Promise.reject(new Error('full')) })).rejects.toThrow('full');
  });
});
