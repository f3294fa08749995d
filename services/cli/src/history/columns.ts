/** Every format has the archive's columns: a price is scaled, and its exact integer stands beside it. */
import { type Column, columnsOf } from '@tickbridge/archive';
import type { HistoryKind } from '@tickbridge/client';
import { ALL_TOPICS, formatDecimal, type Topic } from '@tickbridge/events';

export type Row = Record<string, unknown>;

/** A column, and where its value is in one of the client's rows. */
export interface Output extends Column {
  read(row: Row): unknown;
}

const TOP_LEVELS = 10;

const plain = (name: string, kind: Column['kind'], nullable = false): Column => ({ name, kind, nullable });
const scaled = (name: string, decimals: string): Column[] => [
  { ...plain(name, 'double', true), decimals },
  plain(`${name}Raw`, 'long', true),
];

/** A file of its own has no folder to name the day. */
function ofTopic(topic: Topic): Column[] {
  const [id, emm, ...others] = columnsOf(...ALL_TOPICS.flatMap((each) => (each.topic === topic ? each.schema : [])));
  return [id, emm, plain('tradingDay', 'date'), ...others];
}

function some(topic: Topic, names: RegExp): Column[] {
  return ofTopic(topic).filter(({ name }) => names.test(name));
}

const MARKS = [plain('inDoubt', 'boolean'), plain('ambiguous', 'boolean')];

export function outputsOf(kind: HistoryKind): Output[] {
  if (kind === 'top') return [...named(topHeading()), ...topLevels()];
  if (kind === 'trades-bbo') {
    return named([
      ...some('trades', /^(?!action|original|extras|partition|offset)/),
      ...some('bbo', /^(bid|ask)/),
      ...MARKS,
    ]);
  }
  if (kind !== 'bars') return named(ofTopic(kind));
  return named([
    ...some('trades', /^(instrumentId|emm|tradingDay)$/),
    plain('start', 'timestamp'),
    ...['open', 'high', 'low', 'close'].flatMap((name) => scaled(name, 'priceDecimals')),
    ...scaled('volume', 'quantityDecimals'),
    plain('vwap', 'double', true),
    plain('trades', 'int'),
    ...MARKS,
    ...some('trades', /Decimals$/),
  ]);
}

function topHeading(): Column[] {
  const heading = /^(instrumentId|emm|tradingDay|channel|epoch|marketSequence|eventTime)$|Decimals$/;
  return [...some('depth', heading), plain('state', 'string')];
}

/** `bidPrice1` is the best bid's. */
function topLevels(): Output[] {
  const level = [
    ...scaled('price', 'priceDecimals'),
    ...scaled('quantity', 'quantityDecimals'),
    plain('orders', 'int', true),
  ];
  return Array.from({ length: TOP_LEVELS }, (_, rank) =>
    ['bid', 'ask'].flatMap((side) =>
      level.map((column): Output => {
        const [list, read] = [`${side}s`, readerOf(column)];
        const name = column.name.replace(
          /^(.)([a-z]+)/,
          (_all, first, rest) => `${side}${first.toUpperCase()}${rest}${rank + 1}`,
        );
        return { ...column, name, read: (row) => read((row[list] as Row[])[rank] ?? {}, row) };
      }),
    ),
  ).flat();
}

function named(columns: readonly Column[]): Output[] {
  return columns.map((column) => {
    const read = readerOf(column);
    return { ...column, read: (row) => read(row, row) };
  });
}

/** A scaled number, which text can give exactly. */
export class Amount {
  constructor(
    readonly value: bigint,
    readonly decimals: number,
  ) {}

  toString(): string {
    return formatDecimal(this.value, this.decimals);
  }

  toJSON(): number {
    return Number(this.toString());
  }
}

/** Reads a column of `record`, which is the event or a record within it. */
function readerOf({ name, kind, decimals, children = [] }: Column): (record: Row, event: Row) => unknown {
  if (kind === 'list' && children[0].kind === 'struct') {
    const members = (children[0].children ?? []).map((member) => [member.name, readerOf(member)] as const);
    return (record, event) =>
      (record[name] as Row[]).map((item) => Object.fromEntries(members.map(([key, read]) => [key, read(item, event)])));
  }
  const field = name.replace(/Raw$/, '');
  if (kind !== 'double') return (record) => record[field] ?? null;
  return (record, event) => {
    const value = record[field] ?? null;
    if (typeof value !== 'bigint') return value;
    const scale = decimals === undefined ? null : (decimals in record ? record : event)[decimals];
    return typeof scale === 'number' ? new Amount(value, scale) : null;
  };
}
