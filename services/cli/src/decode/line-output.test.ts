import { Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { CHUNK_CHARACTERS, LineOutput } from './line-output';

function slowReader() {
  const read = { text: '' };
  const stream = new Writable({
    write(chunk, _, done) {
      read.text += chunk;
      setImmediate(done);
    },
  });
  return { read, stream };
}

it('holds a bounded amount for a slow reader, and loses nothing', async () => {
  const { read, stream } = slowReader();
  const output = new LineOutput(stream);
  const lines = Array.from({ length: 20_000 }, (_, index) => String(index).padEnd(99, '.'));
  let mostHeld = 0;
  for (const line of lines) {
    output.add(line);
    mostHeld = Math.max(mostHeld, stream.writableLength);
    await output.room();
  }
  output.flush();
  await new Promise((resolve) => stream.end(resolve));
  expect(mostHeld).toBeLessThan(3 * CHUNK_CHARACTERS);
  expect(read.text).toBe(`${lines.join('\n')}\n`);
});

it('writes a short line without waiting for more', async () => {
  const { read, stream } = slowReader();
  new LineOutput(stream).add('one');
  await nextTurn();
  expect(read.text).toBe('one\n');
});
