import type { MdgMessage } from '@tickbridge/optiq-mdg';
import { hear } from '../testing/hear';
import { lineOf, WireBooks } from '../testing/wire-books';
import type { TradeWindow } from '../truth/truth';
import { mifidDecimal } from './trade-report';
import { Simulation } from '../simulation';

const REAL_TIME = [10089, 10090, 10091, 10092, 10093];
const PULSES = ['StartOfDay', 'HealthStatus', 'EndOfDay'];
const day = hear({ seed: 5, retail: true, mirror: true, rate: 400 });
const restarting = hear({
  seed: 6,
  mirror: true,
  instruments: 5,
  durationSeconds: 16,
  rate: 30,
  faults: { restartSeconds: 1.7 },
});

const mdsnOf = ({ fields }: MdgMessage) => ('mDSeqNum' in fields ? fields.mDSeqNum : null);
const numbered = (messages: MdgMessage[]) =>
  messages.filter((each) => !PULSES.includes(each.name) && mdsnOf(each) !== null);
const only = <Name extends MdgMessage['name']>(name: Name, messages: MdgMessage[]) =>
  messages.filter((each): each is Extract<MdgMessage, { name: Name }> => each.name === name);

test.each(REAL_TIME.flatMap((id) => [id, id + 10_000]))('channel %i counts from 1, from 1101 to 1102', (id) => {
  const packets = day.packets(id);
  expect(packets.map(({ psn }) => psn)).toEqual(packets.map((_, place) => place + 1));
  expect(day.packets(id, 1).map(({ bytes }) => bytes.toString('hex'))).toEqual(
    packets.map(({ bytes }) => bytes.toString('hex')),
  );
  const pulses = packets.filter(({ flags }) => flags & 512);
  expect(pulses.map(({ messages }) => messages?.map(({ name }) => name[0]).join('')).join('')).toMatch(/^S+H{5,}E+$/);
  const beats = pulses.filter(({ messages }) => messages?.[0].name === 'HealthStatus');
  expect(new Set(beats.slice(1).map(({ time }, place) => Math.round((time - beats[place].time) / 1e4)))).toEqual(
    new Set([200]),
  );
  expect(day.messages(id)[0].fields).toEqual({ mDSeqNum: 0n, sessionTradingDay: 20_458 });
});

test('packets are filled up to 1,400 bytes, and a compressed channel has both kinds', () => {
  const { heard } = hear({ instruments: 300, rate: 20_000, durationSeconds: 0.1 });
  const largest = heard.reduce((most, { bytes }) => Math.max(most, bytes.length), 0);
  expect(largest).toBeGreaterThan(1350);
  expect(largest).toBeLessThanOrEqual(1400);
  const kinds = (id: number) => [...new Set(day.packets(id).map(({ flags }) => flags & 1))].sort();
  expect([kinds(10089), kinds(10090), kinds(20089)]).toEqual([[0], [0, 1], [0, 1]]);
});

test('channels share one MDSN, which rises on each, has holes, and is repeated by 1102', () => {
  const each = REAL_TIME.map((id) => numbered(day.messages(id)).map((message) => Number(mdsnOf(message))));
  for (const own of each) expect(own).toEqual([...own].sort((a, b) => a - b));
  const all = each.flat();
  expect(new Set(all).size).toBe(all.length);
  expect(Math.max(...all)).toBeGreaterThan(all.length);
  expect(only('EndOfDay', day.messages(10092))[0].fields.mDSeqNum).toBe(BigInt(Math.max(...all)));
});

test('the morning is timetable, standing data, status, then a clear, the book and 1106 for each', () => {
  const reference = numbered(day.messages(10091));
  const names = [...new Set(reference.map(({ name }) => name))].slice(0, 5).join(' ');
  expect(names).toBe('Timetable StandingData ContractStandingData OutrightStandingData StrategyStandingData');
  const words = day.messages(10089).map((message) => {
    if (message.name === 'MarketStatusChange') return `state${message.fields.MarketStates[0].bookState}`;
    if (message.name === 'OrderUpdate')
      return `order${message.fields.Orders[0].actionType}/${message.fields.rebroadcastIndicator}`;
    if (message.name === 'MarketUpdate')
      return `update${message.fields.Updates[0].updateType}/${message.fields.rebroadcastIndicator}`;
    return String(message.templateId);
  });
  expect(words.join(' ')).toMatch(
    /^1101 state1 (order3\/0 update254\/0 (order5\/1 )*update1\/1 update63\/1 1106 ){7}state2 state3 /,
  );
});

test('an execution summary names the resting side, the deepest price and the whole quantity of its trades', () => {
  const entries = only('MarketUpdate', day.messages(10089)).flatMap(({ fields }) =>
    fields.Updates.map((entry) => ({ ...entry, time: fields.eventTime })),
  );
  const truth = day.truth.flatMap(({ channel, records }) =>
    channel === 10089 ? records.flatMap((r) => r.trades) : [],
  );
  const summaries = entries.filter(({ updateType }) => updateType === 90 || updateType === 97);
  expect(summaries.length).toBeGreaterThan(50);
  for (const { time, updateType, price, quantity } of summaries) {
    const trades = entries.filter((each) => each.time === time && each.updateType === 24);
    expect([price, quantity]).toEqual([trades.at(-1)?.price, trades.reduce((sum, t) => sum + (t.quantity ?? 0n), 0n)]);
    expect(truth.find((trade) => trade.time === time)?.aggressor).toBe(updateType === 90 ? 'SELL' : 'BUY');
  }
  const apart = day.truth.filter(({ psn, records }) => records.some(({ summaryPsn }) => summaryPsn === psn - 1));
  expect(apart.length).toBeGreaterThan(10);
});

test('every trade comes as 1001 and as 1004, but a wholesale one as 1004 alone', () => {
  const { messages } = hear({ durationSeconds: 30, instruments: 6 });
  const short = only('MarketUpdate', [...messages(10089), ...messages(10090)]).flatMap(({ fields }) =>
    fields.Updates.filter(({ updateType }) => [24, 37, 50, 56].includes(updateType ?? 0)).map(
      (each) => `${fields.eventTime} ${fields.eMM} ${each.symbolIndex} ${each.price} ${each.quantity}`,
    ),
  );
  const integer = (text: string | null) => BigInt(text?.replace('.', '') ?? '');
  const full = only('FullTradeInformation', messages(10091)).map(({ fields }) => fields);
  const lines = full.map(
    (each) =>
      `${each.eventTime} ${each.eMM} ${each.symbolIndex} ${integer(each.mifidPrice)} ${integer(each.mifidQuantity)}`,
  );
  expect(lines.filter((_, place) => full[place].eMM !== 4).sort()).toEqual(short.sort());
  expect([...new Set(full.map(({ eMM }) => eMM))].sort()).toEqual([1, 4, 7]);
  const made = full.filter(({ tradeType }) => tradeType !== 24).map(({ mifidExecutionID }) => mifidExecutionID);
  const cancelled = full.filter(({ tradeType }) => tradeType === 24).map(({ mifidExecutionID }) => mifidExecutionID);
  expect(new Set(made).size).toBe(made.length);
  expect(cancelled.length).toBeGreaterThan(0);
  expect(made).toEqual(expect.arrayContaining(cancelled));
});

test('MiFID numbers are zero-padded text', () => {
  expect([mifidDecimal(-50n, 2), mifidDecimal(7n, 0)]).toEqual(['-0000000000000000.50', '00000000000000000007']);
});

describe.each([
  ['a day', hear({ seed: 4, mirror: true, instruments: 8, rate: 100 })],
  ['a day with restarts', restarting],
])('%s', (_, run) => {
  test.each([10089, 10090, 10093])('on channel %i the wire, the truth and the snapshots agree', (id) => {
    const wire = new WireBooks();
    const truth = new Map<string, string>();
    const sent = run.truth.filter(({ channel }) => channel === id);
    const history: { epoch: number; mdsn: bigint; lines: string }[] = [];
    run.packets(id).forEach(({ messages, psn }, number) => {
      const { epoch, records } = sent[number];
      expect(sent[number].psn).toBe(psn);
      messages?.forEach((message, place) => {
        wire.apply(message);
        let lines;
        for (const record of records.filter((each) => each.place === place && each.book === 'MAIN')) {
          const { symbol } = record.instrument;
          if (record.clear) for (const key of truth.keys()) if (key.startsWith(`${symbol} `)) truth.delete(key);
          for (const level of record.levels) {
            if (level.quantity) truth.set(`${symbol} ${level.side} ${level.price}`, lineOf(symbol, level));
            else truth.delete(`${symbol} ${level.side} ${level.price}`);
          }
          history.push({ epoch, mdsn: record.mdsn, lines: (lines ??= wire.lines().join()) });
          expect(record.mdsn).toBe(mdsnOf(message));
        }
        if (history.length > 0 && place === messages.length - 1)
          expect(history.at(-1)?.lines).toBe([...truth.values()].sort().join());
      });
    });

    let [image, checked] = [new WireBooks(), 0];
    const parts = run.truth.filter(({ channel }) => channel === id + 10_000);
    run.packets(id + 10_000).forEach(({ messages }, number) => {
      const { epoch } = parts[number];
      for (const message of messages ?? []) {
        if (message.name === 'StartOfSnapshot') image = new WireBooks();
        image.apply(message);
        if (message.name !== 'EndOfSnapshot') continue;
        const last = message.fields.lastMDSeqNum ?? -1n;
        const then = history.findLast((each) => each.epoch < epoch || (each.epoch === epoch && each.mdsn <= last));
        expect(image.lines().join()).toBe(then?.lines ?? '');
        checked++;
      }
    });
    expect(checked).toBeGreaterThan(3);
  });
});

test("the wire's last books are the matching engine's", () => {
  const simulation = new Simulation({ seed: 5, durationSeconds: 6, rate: 400 });
  let engine: string[] = [];
  simulation.listeners.onMarketEvent = ({ kind }) => {
    if (kind !== 'close') return;
    engine = simulation.listings.flatMap(({ instrument, book }) =>
      book.levels().map((l) => lineOf(instrument.symbol, l)),
    );
  };
  simulation.run();
  const wire = new WireBooks();
  for (const message of [...day.messages(10089), ...day.messages(10090)]) wire.apply(message);
  expect(engine.length).toBeGreaterThan(100);
  expect(wire.lines()).toEqual(engine.sort());
});

test('real time runs on while a snapshot is sent', () => {
  const parts = day.truth.filter(({ channel, snapshot }) => channel === 20089 && snapshot?.id === 6);
  const [from, to] = [parts[0].sentAt, parts[parts.length - 1].sentAt];
  expect(day.truth.filter(({ channel, sentAt }) => channel === 10089 && sentAt > from && sentAt < to)).not.toEqual([]);
});

test('a restart raises the count, which wraps, and starts the PSN and the MDSN again', () => {
  const firsts = restarting.packets(10089).filter(({ psn }) => psn === 1);
  expect(firsts.map(({ restarts }) => restarts).slice(0, 10)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 0, 1]);
  const zeros = [10089, 10090, 10091, 10093].flatMap((id) =>
    numbered(restarting.messages(id)).filter((m) => mdsnOf(m) === 0n),
  );
  expect(zeros).toHaveLength(firsts.length - 1);
  expect(new Set(zeros.map(({ name }) => name))).toEqual(new Set(['OrderUpdate', 'TechnicalNotification']));
});

test('a trade retransmission resends each report in its window, except those that it voids', () => {
  const windows: TradeWindow[] = [];
  new Simulation(restarting.simulation.settings, { onTradeWindow: (window) => windows.push(window) }).run();
  const standing = new Map<string, bigint>();
  let before = 0;
  const dropped = [];
  for (const message of restarting.messages(10091)) {
    if (message.name === 'FullTradeInformation') {
      standing.set(`${message.fields.mifidExecutionID} ${message.fields.tradeType}`, message.fields.eventTime ?? 0n);
    } else if (message.name === 'TechnicalNotification' && message.fields.technicalNotificationType === 10) {
      before = standing.size;
      for (const [key, time] of standing)
        if (time >= (message.fields.retransmissionStartTime ?? 0n)) standing.delete(key);
    } else if (message.name === 'TechnicalNotification') {
      dropped.push(before - standing.size);
    }
  }
  expect(dropped).toEqual(windows.map(({ voided }) => voided.length));
  expect(new Set(dropped)).toEqual(new Set([0, 1]));
});

test('the PSN passes 32 bits, and each day starts again', () => {
  const { packets, messages } = hear({ firstPsn: 2 ** 32 - 20, days: 2, durationSeconds: 1 });
  const psns = packets(10089).map(({ psn }) => psn - 2 ** 32);
  expect(psns.filter((psn, place) => psn !== psns[place - 1] + 1)).toEqual([-20, -20]);
  expect(psns.filter((psn) => psn === 20)).toHaveLength(2);
  expect(only('StartOfDay', messages(10089)).map(({ fields }) => fields.sessionTradingDay)).toEqual([20_458, 20_459]);
});
