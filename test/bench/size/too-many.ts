/** Three million symbols, from a file, the topic and the wire. */
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Envelope, EventLog, WRITERS } from '@tickbridge/events';
import { encodeMessage } from '@tickbridge/optiq-mdg';
import { uniquePrefix } from '../../support/servers';
import { Service, type ServiceOptions } from '../live/service';
import type { Rig } from '../rig';
import { channelOf, Stream } from './exchange';
import { openLiveSink, roomIn } from './live-sink';

const SYMBOLS = 3_000_000;
const CHANNEL = 10_200;
const REFUSAL = /(it holds|there are) more (instruments|listings) than the [\d,]+ that one process keeps/g;

export interface Refusal {
  said: string[];
  peakMegabytes: number;
}

const refusalsOf = ({ program }: Service): string[] => [...new Set(program.output.stderr.match(REFUSAL))];

function* symbols<T>(step: number, make: (first: number) => T): Iterable<T> {
  for (let first = 1; first <= SYMBOLS; first += step) yield make(first);
}

function* xml(): Iterable<string> {
  const record = (symbol: number): string => `<StandingDataUnitary SymbolIndex="${symbol}" PriceDecimals="2"/>\n`;
  yield '<StandingDataFile>\n';
  yield* symbols(1000, (first) => Array.from({ length: 1000 }, (_, at) => record(first + at)).join(''));
  yield '</StandingDataFile>\n';
}

export async function fromFile(rig: Rig, options: ServiceOptions): Promise<Refusal> {
  const path = join(rig.scratch, 'too-many.xml');
  await pipeline(xml(), createWriteStream(path));
  const config = { standingData: [path] };
  const service = await Service.spawn(rig, { ...options, channels: [channelOf(CHANNEL + 1)], config });
  let peakMegabytes = 0;
  const watch = setInterval(() => (peakMegabytes = service.megabytes('VmHWM') || peakMegabytes), 100);
  const { code } = await service.program.result;
  clearInterval(watch);
  return { said: code === 1 ? refusalsOf(service) : [], peakMegabytes };
}

/** One service meets both: the symbols on the wire are others than those on the topic, and each has a book and a BBO. */
export async function fromTopicAndWire(rig: Rig, today: number, options: ServiceOptions): Promise<Refusal> {
  const prefix = uniquePrefix();
  const sink = await openLiveSink(rig.servers, prefix);
  const log = new EventLog((batch) => sink.write(batch));
  const envelope = Object.assign(new Envelope(), { tradingDay: today, priceDecimals: 2 });
  envelope.receiveTime.setTime(Math.floor(Date.now() / 1000), 0);
  for (const symbol of symbols(1, (first) => SYMBOLS + first)) {
    envelope.instrumentId = `optiq:${symbol}`;
    log.append(WRITERS.instruments, envelope, { symbolIndex: BigInt(symbol) });
    log.boundary();
    if (symbol % 1000 === 0) await roomIn(sink);
  }
  log.flush();
  await sink.close();

  const service = await Service.start(rig, { ...options, prefix, channels: [channelOf(CHANNEL)] });
  const stream = await Stream.open(CHANNEL);
  stream.beginDay(today);
  const entries = (first: number): object[] =>
    Array.from({ length: 50 }, (_, at) => ({
      updateType: at & 1 ? 1 : 3,
      symbolIndex: first + (at >> 1),
      price: 100n,
      quantity: 1n,
    }));
  await stream.send(
    symbols(25, (first) => encodeMessage('MarketUpdate', { mDSeqNum: stream.next(), eMM: 1, Updates: entries(first) })),
  );
  await service.drained();
  const refusal = { said: refusalsOf(service), peakMegabytes: service.megabytes('VmHWM') };
  stream.close();
  await service.kill();
  return refusal;
}
