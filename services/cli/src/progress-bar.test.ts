import { ProgressBar } from './progress-bar';

function drawn(terminal: object, totalBytes: number) {
  const written: string[] = [];
  let now = 0;
  const bar = new ProgressBar(
    { isTTY: true, columns: 80, write: (text) => written.push(text), ...terminal },
    () => now,
  );
  for (now of [1, 30_000, 30_001]) bar.update({ bytesRead: 1e6, totalBytes }, '7 events');
  bar.clear();
  return written.map((text) => text.replace('\r\x1b[K', ''));
}

it('draws the share and the time left, not too often, and erases itself', () => {
  expect(drawn({}, 4e6)).toEqual(['[######------------------] 25%  1.0 MB  7 events  1:30 left', '']);
});

it('draws no share of an unknown total', () => expect(drawn({}, 0)).toEqual(['1.0 MB  7 events', '']));
it('never wraps', () => expect(drawn({ columns: 11 }, 4e6)).toEqual(['[######---', '']));
it('writes nothing to a pipe', () => expect(drawn({ isTTY: false }, 4e6)).toEqual([]));
