/** A million orders in 100,000 books: the memory that they take, and their recovery beside channels that are busy. */
import { setTimeout as sleep } from 'node:timers/promises';
import { MILLIS_PER_DAY } from '@tickbridge/events';
import { encodeMessage, encodePacket } from '@tickbridge/optiq-mdg';
import type { ChannelConfig } from '@tickbridge/simulator';
import { until } from '../../support/wait';
import { CHANNELS } from '../days';
import type { Sending, Sent } from '../live/sender';
import { Service } from '../live/service';
import { socketTo, wallMillis } from '../live/sockets';
import { repeat, show } from '../report';
import { clearServers, type Rig, runApart } from '../rig';

const BOOKS = 100_000;
const ORDERS_A_BOOK = 10;
const BOOKS_A_PACKET = 3;
const PACKETS_A_MILLI = 4;
const FIRST_SYMBOL = 50_000_000;
const lineOf = (port: number): ChannelConfig['lines'] => [{ group: '239.255.9.1', port, interface: '127.0.0.1' }];
const LARGE = {
  protocol: 'mdg',
  id: 10_001,
  lines: lineOf(22_001),
  snapshot: { id: 20_001, lines: lineOf(22_002) },
} as const;

/** Every order is at a price of its own, which is the dearest case. */
function bookMessage(book: number, mDSeqNum: bigint, again: boolean): Buffer {
  const Orders = Array.from({ length: ORDERS_A_BOOK }, (_, order) => ({
    symbolIndex: FIRST_SYMBOL + book,
    actionType: again ? 5 : 1,
    orderPriority: 1_700_000_000_000_000_000n + BigInt(book * ORDERS_A_BOOK + order),
    orderType: 2,
    orderPx: BigInt(1_000_000 + order * 100),
    orderSide: order < ORDERS_A_BOOK / 2 ? 1 : 2,
    orderQuantity: 100n,
  }));
  return encodeMessage('OrderUpdate', { mDSeqNum, rebroadcastIndicator: Number(again), eMM: 1, Orders });
}

async function streamOf({
  id,
  lines,
}: Pick<ChannelConfig, 'id' | 'lines'>): Promise<(messages: Buffer[], lose?: number) => void> {
  const socket = await socketTo(lines[0]);
  let sequence = 0;
  return (messages, lose = 0) =>
    socket.send(
      encodePacket(
        { channel: id, sequence: (sequence += 1 + lose), sendTime: BigInt(Math.round(wallMillis())) * 1_000_000n },
        messages,
      ),
    );
}

async function sendBooks(send: (messages: Buffer[]) => void, messageOf: (book: number) => Buffer): Promise<void> {
  for (let book = 0; book < BOOKS; book += BOOKS_A_PACKET) {
    send(Array.from({ length: Math.min(BOOKS_A_PACKET, BOOKS - book) }, (_, at) => messageOf(book + at)));
    if (book % (BOOKS_A_PACKET * PACKETS_A_MILLI) === 0) await sleep(1);
  }
}

async function run(rig: Rig): Promise<Record<'resting' | 'peak' | 'recoverySeconds' | 'lost', number>> {
  const service = await Service.start(rig, { channels: [...CHANNELS, LARGE] });
  const [realTime, snapshot] = [await streamOf(LARGE), await streamOf(LARGE.snapshot)];
  const hasAllBooks = async (recoveries: number): Promise<boolean> =>
    (await service.channels()).some(
      (each) => each.books === BOOKS && each.staleBooks === 0 && each.recoveries === recoveries,
    );
  realTime([encodeMessage('StartOfDay', { mDSeqNum: 0n, sessionTradingDay: Math.floor(Date.now() / MILLIS_PER_DAY) })]);
  await sendBooks(realTime, (book) => bookMessage(book, BigInt(book + 1), false));
  const heartbeat = [encodeMessage('HealthStatus', { mDSeqNum: BigInt(BOOKS) })];
  const beating = setInterval(() => realTime(heartbeat), 1000);
  await until(() => hasAllBooks(0), 'every book');
  await service.drained();
  await sleep(10_000);
  const resting = service.megabytes();

  const sending: Sending = { capture: rig.days[0].capture, seconds: 30, rate: { megabits: 25 } };
  const sent = runApart<Sent>('live/sender', sending);
  await sleep(5000);
  realTime(heartbeat, 1);
  await until(async () => (await service.channels()).some(({ staleBooks }) => staleBooks === BOOKS), 'the loss');
  await sleep(1000);
  const edge = { lastMDSeqNum: BigInt(BOOKS), snapshotTime: BigInt(Date.now()) * 1_000_000n };
  snapshot([encodeMessage('StartOfSnapshot', edge)]);
  await sendBooks(snapshot, (book) => bookMessage(book, BigInt(BOOKS), true));
  snapshot([encodeMessage('EndOfSnapshot', edge)]);
  const whole = performance.now();
  await until(() => hasAllBooks(1), 'the recovery');
  const recoverySeconds = (performance.now() - whole) / 1000;
  const { packets } = await sent;
  await service.drained();
  const others = (await service.channels()).filter(({ id }) => id !== LARGE.id);
  const lost = others.reduce((left, each) => left - each.packets + each.gaps, packets);
  const peak = service.megabytes('VmHWM');
  clearInterval(beating);
  await service.stop();
  await clearServers(rig);
  return { resting, peak, recoverySeconds, lost };
}

export async function memory(rig: Rig): Promise<void> {
  const runs = await repeat(rig.runs, () => run(rig));
  console.log(`${BOOKS * ORDERS_A_BOOK} orders in ${BOOKS} books, with Kafka and Redis`);
  show(
    'resident memory',
    runs.map(({ resting }) => resting),
    'MB',
  );
  console.log('Their recovery, while three other channels carry 25 Mbps');
  show(
    'from the snapshot to live books',
    runs.map(({ recoverySeconds }) => recoverySeconds),
    's',
  );
  show(
    'peak memory',
    runs.map(({ peak }) => peak),
    'MB',
  );
  show("the others' lost packets, at worst", [Math.max(...runs.map(({ lost }) => lost))], '');
}
