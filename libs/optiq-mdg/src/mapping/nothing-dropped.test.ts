import { toExactJson } from '@tickbridge/events';
import { type FieldLayout, type MessageLayout, PRIMITIVES } from '@tickbridge/sbe';
import fc from 'fast-check';
import { MDG_SCHEMA } from '../wire/codec';
import { updateTrade } from './index';
import { Bench } from './testing/bench';

const OF_THE_CHANNEL = [1001, 1002, 1015, 1101, 1102, 1103, 2101, 2102];
const MAPPED = MDG_SCHEMA.messages.filter(({ templateId }) => !OF_THE_CHANNEL.includes(templateId));

/** The only fields that a mapper does not publish: the channel puts them in the envelope. */
const IN_THE_ENVELOPE = ['mDSeqNum', 'rebroadcastIndicator'];

/** Text that the mappers parse, so that its parsed path is tried as well as its fallback. */
const WELL_FORMED: [RegExp, string[]][] = [
  [/^mifid(Price|Quantity)$|NotionalAmount$/, ['12.5', '13']],
  [/DateTime$/, ['2026-06-04T08:00:00.000001Z', '2026-06-04T08:00:00.000002Z']],
  [/^(maturity|expiry)Date$/, ['20260619', '20260620', '20260600']],
  [/PriceNotation$/, ['MONE', 'PERC']],
  [/IdType$/, ['ISIN', 'OTHR']],
  [/ClearingFlag$/, ['true', 'false']],
];

/** Every value to try in a field. The first is the one that it has while the others are tried. */
function valuesOf(field: FieldLayout, place: number): unknown[] {
  const { name, kind, size, primitive, type } = field;
  if (kind === 'text') {
    const letter = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz'[place % 52];
    return [
      ...(WELL_FORMED.find(([pattern]) => pattern.test(name))?.[1] ?? []),
      `${letter}${place}`.slice(0, size),
      '#',
      '%',
    ];
  }
  if (kind === 'enum') {
    const known = Object.keys(MDG_SCHEMA.enums[type]);
    return primitive === 'char' ? [...known, '#', '%'] : [...known.map(Number), 250, 251];
  }
  const { min, max } = PRIMITIVES[primitive];
  const values = [BigInt(place + 2), BigInt(place + 3), max - 1n, max - 2n, min + 1n];
  return size === 8 ? values : values.map(Number);
}

const filled = (fields: FieldLayout[]) =>
  Object.fromEntries(fields.map((field, place) => [field.name, valuesOf(field, place)[0]]));

function output(message: MessageLayout, fields: object): string {
  return toExactJson(new Bench().send(message.name as never, fields as never).all);
}

describe('nothing that the exchange says is dropped', () => {
  test('twenty templates are mapped here', () => expect(MAPPED).toHaveLength(20));

  test.each(MAPPED.map((message) => [message.name, message] as const))(
    'each value of each field of %s gives other events',
    (_, message) => {
      const base = {
        ...filled(message.fields),
        ...Object.fromEntries(message.groups.map((group) => [group.name, [filled(group.fields)]])),
      };
      if (message.name === 'TechnicalNotification') base.technicalNotificationType = 10 as never;
      const lost: string[] = [];
      const check = (field: FieldLayout, place: number, withValue: (value: unknown) => object) => {
        const values = [...new Set(valuesOf(field, place))];
        if (new Set(values.map((value) => output(message, withValue(value)))).size < values.length)
          lost.push(field.name);
      };
      message.fields.forEach((field, place) => check(field, place, (value) => ({ ...base, [field.name]: value })));
      for (const { name, fields } of message.groups) {
        fields.forEach((field, place) =>
          check(field, place, (value) => ({ ...base, [name]: [{ ...filled(fields), [field.name]: value }] })),
        );
      }
      expect(lost).toEqual(IN_THE_ENVELOPE);
    },
  );

  test('each update type that is no trade and no clear gives one event, with all of its entry', () => {
    for (let updateType = 0; updateType < 254; updateType++) {
      const bench = new Bench().update({ updateType, price: 777_001n, quantity: 777_002n, numberOfOrders: 7773 });
      expect(bench.all).toHaveLength(1);
      for (const value of ['777001', '777002', '7773']) expect(toExactJson(bench.all)).toContain(value);
      expect(bench.events('trades')).toEqual([]);
    }
  });

  test('the trades are the update types whose name says so', () => {
    const names = MDG_SCHEMA.enums.MarketDataUpdateType_enum;
    for (let code = 0; code < 256; code++) {
      const isTrade = [79, 80, 112].includes(code) || /(^|_)Trade(_|$)/.test(names[code] ?? '');
      expect([code, updateTrade(code) !== undefined]).toEqual([code, isTrade]);
      expect([code, updateTrade(code)?.priceNotation === 'BASIS_POINTS']).toEqual([
        code,
        [72, 73, 82, 83, 84].includes(code),
      ]);
      expect(updateTrade(code)?.action === 'CANCEL').toBe(code === 50);
    }
  });

  test('every code in the template has a name, unless the template calls it Other', () => {
    const unnamed: string[] = [];
    for (const message of MAPPED) {
      for (const group of [null, ...message.groups]) {
        for (const field of (group ?? message).fields.filter(({ kind }) => kind === 'enum')) {
          for (const [text, name] of Object.entries(MDG_SCHEMA.enums[field.type])) {
            const value = { [field.name]: field.primitive === 'char' ? text : Number(text) };
            const json = output(message, { symbolIndex: 1, ...(group === null ? value : { [group.name]: [value] }) });
            const pair = new RegExp(`"(\\w+)":"OTHER","\\1Code":"?${text}\\b`);
            if (pair.test(json) && !name.includes('Other')) unnamed.push(`${field.name} ${name}`);
          }
        }
      }
    }
    expect(unnamed).toEqual([]);
  });
});

describe('any value', () => {
  function anyValue({ kind, primitive, size }: FieldLayout): fc.Arbitrary<unknown> {
    if (primitive === 'char') {
      const odd = [
        'PNDG',
        '-',
        'CANC',
        '99999999999999999999',
        '-.',
        '9999-12-31T23:59:59.999999Z',
        '20260231',
        '__proto__',
        'U',
      ];
      return fc.option(
        fc.oneof(
          fc.string({ minLength: 1, maxLength: size }),
          fc.constantFrom(...odd.filter((text) => text.length <= size)),
        ),
      );
    }
    const { min, max } = PRIMITIVES[primitive];
    const whole = fc.oneof(
      fc.bigInt({ min, max }),
      fc.bigInt({ min: 0n, max: 4n }),
      fc.constantFrom(min, max - 1n, max / 2n + 1n),
    );
    const value: fc.Arbitrary<unknown> = size === 8 ? whole : whole.map(Number);
    return kind === 'set' ? value : fc.option(value);
  }
  const anyFields = (fields: FieldLayout[]) => Object.fromEntries(fields.map((field) => [field.name, anyValue(field)]));
  const anyMessage = fc.oneof(
    ...MAPPED.map(({ name, fields, groups }) =>
      fc.record({
        name: fc.constant(name),
        source: fc.constantFrom('realtime', 'late', 'snapshot'),
        fields: fc.record({
          ...anyFields(fields),
          ...Object.fromEntries(
            groups.map((group) => [group.name, fc.array(fc.record(anyFields(group.fields)), { maxLength: 3 })]),
          ),
        }),
      }),
    ),
  );

  test('maps to events that encode, and that a later run can learn', () => {
    const topics = new Set<string>();
    fc.assert(
      fc.property(fc.array(anyMessage, { minLength: 10, maxLength: 20 }), (messages) => {
        const [bench, later] = [new Bench(), new Bench()];
        for (const { name, fields, source } of messages) bench.send(name as never, fields as never, { source });
        for (const event of bench.events('instruments')) later.learn(event);
        for (const event of bench.events('trade-reports')) later.mapper.learnReport(event);
        for (const { name, fields } of messages) later.send(name as never, fields as never, { source: 'snapshot' });
        for (const { topic } of bench.all) topics.add(topic);
        expect(later.events('trades')).toEqual([]);
        expect(later.events('trade-reports').filter(({ reportId }) => reportId !== null)).toEqual([]);
      }),
      { seed: 1007, numRuns: 300 },
    );
    expect(topics.size).toBe(9);
  }, 120_000);

  test.each(MAPPED.map(({ name, groups }) => [name, groups] as const))(
    '%s with every field null still gives an event',
    (name, groups) => {
      const fields = Object.fromEntries(groups.map((group) => [group.name, [{}]]));
      expect(new Bench().send(name as never, fields as never).all).toHaveLength(1);
    },
  );

  test('an unsigned value beyond a long is null, with its digits kept', () => {
    const huge = 2n ** 63n;
    const bench = new Bench().send('PriceUpdate', {
      eventTime: huge + 1n,
      Prices: [{ symbolIndex: 1, quantity: huge, imbalanceQty: huge - 1n }],
    });
    expect(bench.events('prices')).toMatchObject([
      {
        quantity: null,
        imbalanceQuantity: huge - 1n,
        extras: [
          { name: 'eventTime', value: '9223372036854775809' },
          { name: 'quantity', value: '9223372036854775808' },
        ],
      },
    ]);
  });
});
