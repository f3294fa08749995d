import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { FileContent } from './file-content';

const folder = mkdtempSync(join(tmpdir(), 'tickbridge-'));
afterAll(() => rmSync(folder, { recursive: true }));

const ROWS = Array.from({ length: 40_000 }, (_, n) => `row ${n % 40};`).join('');
const fixture = (name) => readFileSync(join(__dirname, 'testing', name));
/** The files are ROWS through `zstd -19`, `lz4 -9` and `lz4 -9 -B4 -BD -BX --content-size`. */
const PACKED = {
  gzip: gzipSync(ROWS),
  zstd: fixture('rows.zst'),
  LZ4: fixture('rows.lz4'),
  'LZ4 in linked blocks': fixture('rows-linked.lz4'),
};

async function readPath(path) {
  let text = '';
  try {
    for await (const chunk of new FileContent(path)) text += chunk.toString('latin1');
  } catch (error) {
    return { text, fault: error.kind ?? error };
  }
  return { text, fault: null };
}

function read(...parts) {
  writeFileSync(join(folder, 'file'), Buffer.concat(parts));
  return readPath(join(folder, 'file'));
}

describe.each(Object.entries(PACKED))('%s', (name, packed) => {
  it('is unpacked, also where files were joined', async () => {
    expect(await read(packed, packed)).toEqual({ text: ROWS + ROWS, fault: null });
  });

  it('is unpacked from a pipe that gives a byte at a time', async () => {
    const pipe = join(folder, name);
    execFileSync('mkfifo', [pipe]);
    const reading = readPath(pipe);
    const file = await open(pipe, 'w');
    for (const byte of packed) await file.write(Buffer.of(byte));
    await file.close();
    expect(await reading).toEqual({ text: ROWS, fault: null });
  });

  it('gives a true beginning and a fault, wherever it is cut', async () => {
    for (let length = packed.length - 1; length > 4; length -= 23) {
      const { text, fault } = await read(packed, packed.subarray(0, length));
      expect([fault, text.length >= ROWS.length, (ROWS + ROWS).startsWith(text)]).toEqual(['cut-short', true, true]);
    }
  });

  it('never passes for whole with a changed byte that changes its content', async () => {
    for (let at = 4; at < packed.length; at += Math.ceil(packed.length / 12)) {
      const changed = Buffer.from(packed);
      changed[at] ^= 4;
      const { text, fault } = await read(changed);
      expect(text === ROWS || fault === 'damaged' || fault === 'cut-short').toBe(true);
    }
  });

  it('gives all its content before it reports what follows it', async () => {
    expect(await read(packed, Buffer.from('40 packets captured'))).toEqual({ text: ROWS, fault: 'damaged' });
  });
});

it('skips the frames that pzstd adds', async () => {
  const skippable = Buffer.from('502a4d180400000001020304', 'hex');
  expect(await read(skippable, PACKED.zstd, skippable, PACKED.zstd)).toEqual({ text: ROWS + ROWS, fault: null });
});

it('gives any other file as it is', async () => {
  for (const text of ['', 'a', ROWS]) expect(await read(Buffer.from(text))).toEqual({ text, fault: null });
  expect(await readPath(join(folder, 'absent'))).toEqual({ text: '', fault: 'unreadable' });
});
