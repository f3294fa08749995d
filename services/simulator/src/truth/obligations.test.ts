import { Obligations } from './obligations';
import type { TruthPacket, TruthRecord } from './truth';

/** Times in milliseconds. */
function packet(psn: number, sent: number, arrival: number | null = sent + 1, more: Partial<TruthPacket> = {}) {
  const records = [{ mdsn: BigInt(sent) } as TruthRecord];
  const times = { sentAt: sent * 1000, arrival: arrival === null ? null : arrival * 1000 };
  const mdg = { bare: false, firstMdsn: BigInt(sent), latestMdsn: null, announcements: [] };
  return { channel: 10089, day: 1, epoch: 0, psn, ...times, snapshot: null, records, mdg, ...more };
}

function heartbeat(psn: number, sent: number) {
  const made = packet(psn, sent, sent + 1, { records: [] });
  return { ...made, mdg: { ...made.mdg, firstMdsn: null, latestMdsn: BigInt(sent) } };
}

function trailing(id: number, sent: number, lastMdsn: bigint) {
  const made = snapshot(sent);
  return { ...made, snapshot: { ...made.snapshot, id, lastMdsn } };
}

function snapshot(sent: number, arrival: number | null = sent + 1, first = true, last = true) {
  const part = { id: 1, time: BigInt(sent) * 1_000_000n, lastMdsn: BigInt(sent), first, last };
  return packet(1, sent, arrival, { channel: 20089, snapshot: part });
}

function verdicts(...packets: TruthPacket[]) {
  const words: string[] = [];
  const obligations = new Obligations((_, { lost, late, due }) =>
    words.push(lost ? 'lost' : late ? 'late' : due ? 'due' : 'free'),
  );
  for (const each of packets) obligations.add(each);
  obligations.finish();
  return words.join(' ');
}

const gap = [packet(1, 0), packet(2, 10, null), packet(3, 20)];
const quietGap = [packet(1, 0), packet(2, 10, null), heartbeat(3, 20)];
const bare = { epoch: 1, mdg: { ...packet(1, 30).mdg, bare: true } };

test.each([
  ['a short reordering changes nothing', [packet(1, 0), packet(2, 10, 90), packet(3, 20)], 'due due due'],
  ['a long one is a gap', [packet(1, 0), packet(2, 10, 900), packet(3, 20)], 'due late free'],
  ['a later snapshot ends a gap', [...gap, snapshot(1000), packet(4, 1100), packet(5, 2000)], 'due lost free free due'],
  ['one from before the join does not', [...gap, snapshot(100), packet(4, 2000)], 'due lost free free'],
  [
    'nor one with a hole',
    [...gap, snapshot(1000, null, true, false), snapshot(1001, 1002, false), packet(4, 2000)],
    'due lost free free',
  ],
  [
    'a second loss moves the bar',
    [...gap, snapshot(1000), packet(4, 1100, null), packet(5, 2000)],
    'due lost free lost free',
  ],
  ['nor one whose number trails the loss', [...gap, trailing(1, 1000, 5n), packet(4, 2000)], 'due lost free free'],
  ['nor one such on a quiet channel', [...quietGap, trailing(1, 1000, 10n), packet(4, 4000)], 'due lost free free'],
  ['but two do', [...quietGap, trailing(1, 1000, 10n), trailing(2, 3000, 10n), packet(4, 4000)], 'due lost free due'],
  ['a restart that resends no book needs a snapshot', [packet(1, 0), packet(1, 30, 31, bare)], 'due free'],
  ['a restart heard from PSN 1 needs no snapshot', [...gap, packet(1, 30, 31, { epoch: 1 })], 'due lost free due'],
  ['nobody waits for an ended run', [packet(1, 0), packet(2, 10, 50), packet(1, 20, 21, { epoch: 1 })], 'due late due'],
])('%s', (_, packets, expected) => {
  expect(verdicts(...packets)).toBe(expected);
});
