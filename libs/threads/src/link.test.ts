import { Link } from './link';
import { portsInMemory } from './testing';

function linked(far: object) {
  const waiting: (() => void)[] = [];
  const later = (deliver: () => void) => void waiting.push(deliver);
  const [port, farPort] = portsInMemory(later, later);
  const ends: string[] = [];
  new Link(farPort, far);
  const deliver = async () => {
    for (let next; (next = waiting.pop()); await new Promise(setImmediate)) next();
  };
  return {
    link: new Link<Record<string, () => unknown>>(port, {}, ({ message }) => ends.push(message)),
    deliver,
    ends,
  };
}

it('calls in order, and moves the memory that it is given', async () => {
  const heard = [];
  const { link, deliver } = linked({ take: (bytes) => heard.push([...bytes]), count: () => heard.length });
  const [moved, copied] = [Uint8Array.of(1), Uint8Array.of(2)];
  link.give([moved.buffer], 'take', moved);
  link.tell('take', copied);
  const [count] = await Promise.all([link.ask('count'), deliver()]);
  expect([count, heard, moved.length, copied.length]).toEqual([2, [[1], [2]], 0, 1]);
});

it("gives a failure's name and plain fields, though the rest of it cannot be copied", async () => {
  const error = Object.assign(new RangeError('too far'), { permanent: true, retry: () => undefined });
  const { link, deliver } = linked({ fail: () => Promise.reject(error) });
  const [failure] = await Promise.all([link.ask('fail').catch((each) => each), deliver()]);
  expect(failure).toMatchObject({ name: 'RangeError', message: 'too far', permanent: true });
});

it('ends, and fails its questions, only after an unbroken silence', async () => {
  const { link, deliver, ends } = linked({ pulse: () => undefined });
  const watch = (times: number) => Array.from({ length: times }, () => link.watch('cache', 3));
  watch(3);
  await Promise.all([link.ask('pulse'), deliver()]);
  watch(3);
  expect(ends).toEqual([]);
  const unanswered = link.ask('pulse');
  watch(2);
  await expect(unanswered).rejects.toThrow('The cache has hung');
  expect(ends).toEqual(['The cache has hung']);
});
