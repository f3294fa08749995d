import { Codec } from './codec';
import { js } from './codegen/unit';
import { parseTemplate } from './template/parse-template';
import { hex, quoteFrame, SAMPLE_TEMPLATE } from './testing/sample-template';

const schema = parseTemplate(SAMPLE_TEMPLATE, 'sample.xml');
const codec = new Codec(schema);
const fieldsOf = (frame: Buffer) => codec.decode(frame, 0)?.fields;

const BLOCK_1 = '0100000000002000 02 47 01 414243000000';
const BLOCK_2 = `${BLOCK_1} 10000000`;
const LEVELS = '0a02 fbffffffffffffff 0300 ffffffffffffff7f fdff';
const FIELDS = {
  id: 2n ** 53n + 1n,
  side: 2,
  grade: 'G',
  marks: 1,
  label: 'ABC',
  time: 16,
  Levels: [
    { price: -5n, step: 3 },
    { price: 2n ** 63n - 1n, step: -3 },
  ],
  Notes: [{ story: 'Hi' }],
};
const WHOLE = quoteFrame(3, BLOCK_2, `${LEVELS} 2c0101 4869${'00'.repeat(298)}`);
const NULLS = quoteFrame(3, 'ffffffffffffffff ff 00 00 000000000000 00000000', '0a01 0000000000000080 0080 2c0100');

describe('decoding', () => {
  it('reads every kind of field, wherever the frame lies', () => {
    const bytes = Buffer.concat([hex('aabbcc'), WHOLE, hex('ddee')]);
    expect(codec.decode(bytes, 3)).toEqual({ templateId: 1, name: 'Quote', version: 3, fields: FIELDS });
  });

  it('gives 64-bit integers as text when asked', () => {
    expect(new Codec(schema, { longsAsText: true }).decode(WHOLE, 0)?.fields).toMatchObject({
      id: '9007199254740993',
      time: 16,
      Levels: [{ price: '-5' }, { price: '9223372036854775807' }],
    });
  });

  it("reads each type's null value as null", () => {
    expect(fieldsOf(NULLS)).toEqual({
      ...{ id: null, side: null, grade: null, marks: 0, label: null, time: null },
      Levels: [{ price: null, step: null }],
      Notes: [],
    });
  });

  it('passes on unknown enum codes, and a set with every bit', () => {
    const frame = quoteFrame(3, '0000000000000000 63 3f ff');
    expect(fieldsOf(frame)).toMatchObject({ id: 0n, side: 99, grade: '?', marks: 255 });
  });

  it('keeps an enum code that has taken the null value, and any value of a required primitive', () => {
    const taken = new Codec(parseTemplate(SAMPLE_TEMPLATE.replace('"Sell">2', '"Sell">255'), 'sample.xml'));
    expect(taken.decode(NULLS, 0)?.fields.side).toBe(255);
    expect(fieldsOf(hex('1200 0800 0200 0700 0300 ff000000 0080 0000'))).toMatchObject({ plain: 255, aligned: -32768 });
  });

  it.each([
    ['UTF-8', '43c3a9 000000', 'Cé'],
    ['Latin-1', '43e9 00000000', 'Cé'],
    ['mixed padding', '2041 20002000', ' A'],
    ['a full field', '414243444546', 'ABCDEF'],
    ['only spaces', '202020202020', ''],
    ['leftovers after its NUL', '410042000000', 'A'],
  ])('reads text with %s', (_, label, text) => {
    expect(fieldsOf(quoteFrame(3, `0000000000000000 01 47 00 ${label}`))?.label).toBe(text);
  });

  it('steps over what a newer version appended: fields, entry fields and whole groups', () => {
    const levels = '0d02 fbffffffffffffff 0300 aaaaaa ffffffffffffff7f fdff bbbbbb';
    const frame = quoteFrame(9, `${BLOCK_2} cccccccccc`, `${levels} 2d0101 4869${'00'.repeat(298)}dd 0202 eeeeeeee`);
    expect(codec.frameFault(frame, 0)).toBeNull();
    expect(fieldsOf(frame)).toEqual(FIELDS);
  });

  const older = { ...FIELDS, time: null, Levels: FIELDS.Levels.map(({ price }) => ({ price, step: null })), Notes: [] };

  it('gives null for what is beyond the block or entry, and no entries for a group beyond the frame', () => {
    const frame = quoteFrame(3, `${BLOCK_1} 1000`, '0802 fbffffffffffffff ffffffffffffff7f');
    expect(fieldsOf(Buffer.concat([frame, WHOLE]))).toEqual(older);
  });

  it('ignores what is newer than the message, though bytes lie there', () => {
    expect(fieldsOf(quoteFrame(1, BLOCK_2, `${LEVELS} 2c0101 4869${'00'.repeat(298)}`))).toEqual(older);
  });

  it('does not read the rest of a cut entry as the next group', () => {
    expect(fieldsOf(quoteFrame(3, BLOCK_2, '0a01 000005'))).toMatchObject({ Levels: [], Notes: [] });
  });

  it.each([
    ['template', '0a00 0000 0900 0700 0300'],
    ['schema', '0a00 0000 0100 0800 0300'],
  ])('gives null for an unknown %s', (_, frame) => {
    expect(codec.decode(hex(frame), 0)).toBeNull();
  });

  it('names enum codes', () => {
    expect([codec.enumName('Side', 2), codec.enumName('Grade', 'G')]).toEqual(['Sell', 'Good']);
    expect(codec.enumName('Side', 3)).toBeUndefined();
    expect(codec.enumName('Side', 'constructor')).toBeUndefined();
    expect(codec.enumName('constructor', 'name')).toBeUndefined();
  });
});

describe('checking a frame', () => {
  const strict = new Codec(schema, { baseVersion: 2 });

  it.each([
    [hex('0a00 0000'), 'the data ends inside a message header'],
    [hex('0900 0000 0100 0700 0300'), 'a frame is shorter than a message header'],
    [WHOLE.subarray(0, -1), 'a frame overruns the data'],
    [hex('0a00 0000 0100 0800 0300'), 'Quote: the schema id is not 7'],
    [hex('0b00 0200 0100 0700 0300 00 00'), 'Quote: the block overruns the frame'],
    [quoteFrame(3, BLOCK_2, '0a'), "Quote.Levels: the frame ends inside the group's header"],
    [quoteFrame(3, BLOCK_2, LEVELS.slice(0, -2)), 'Quote.Levels: the entries overrun the frame'],
    [quoteFrame(3, BLOCK_2, `${LEVELS} 2c0101 00`), 'Quote.Notes: the entries overrun the frame'],
  ])('finds lengths that do not add up (%#)', (frame, fault) => {
    expect(codec.frameFault(frame, 0)).toBe(fault);
  });

  it.each([
    [quoteFrame(3, `${BLOCK_1} 100000`, LEVELS), 'Quote: the block is too short'],
    [quoteFrame(3, BLOCK_2), 'Quote.Levels: the frame ends before the group'],
    [quoteFrame(3, BLOCK_2, '0901 fbffffffffffffff 03'), 'Quote.Levels: the entries are too short'],
  ])('asks for the fields of a base version only where one is given (%#)', (frame, fault) => {
    expect([strict.frameFault(frame, 0), codec.frameFault(frame, 0)]).toEqual([fault, null]);
  });

  it.each([
    ['a whole message', WHOLE],
    ['a message older than the base', quoteFrame(1, BLOCK_1, '0801 fbffffffffffffff')],
    ['a missing group that is newer than the base', quoteFrame(3, BLOCK_2, LEVELS)],
    ['an empty group with no entry length', quoteFrame(3, BLOCK_2, '0000')],
    ['an unknown template', hex('0a00 ffff 0900 0700 0300')],
  ])('accepts %s', (_, frame) => {
    expect(strict.frameFault(frame, 0)).toBeNull();
  });
});

describe('encoding', () => {
  it('writes every kind of field', () => {
    expect(codec.encode('Quote', FIELDS)).toEqual(WHOLE);
  });

  it('writes what is absent as null', () => {
    expect(codec.encode('Quote', { side: null, Levels: [{}] })).toEqual(NULLS);
  });

  it('leaves out what an older version lacks', () => {
    expect(codec.encode('Quote', FIELDS, 1)).toEqual(quoteFrame(1, BLOCK_1, '0802 fbffffffffffffff ffffffffffffff7f'));
  });

  it('keeps explicit offsets and padding, and the header of a group without fields', () => {
    const frame = hex('1400 0800 0200 0700 0300 01000000 0200 0000 0000');
    expect(codec.encode('Padded', { plain: 1, aligned: 2 })).toEqual(frame);
  });

  it.each([
    [{ side: 256 }, 'Quote.side: 256 is not a whole number from 0 to 255'],
    [{ side: 1.5 }, 'Quote.side: 1.5 is not'],
    [{ id: 2 ** 53 }, 'Quote.id: 9007199254740992 is not an exact whole number'],
    [{ id: -1n }, 'Quote.id: -1n is not'],
    [{ grade: 'GG' }, "Quote.grade: 'GG' is not one Latin-1 character"],
    [{ label: 'ABCDEé' }, "Quote.label: 'ABCDEé' is not text of at most 6 bytes"],
    [{ Levels: [{ price: 2n ** 63n }] }, 'Quote.Levels.price: 9223372036854775808n is not'],
    [{ Levels: Array(256).fill({}) }, 'is not a list of at most 255 entries'],
    [{ Notes: Array(255).fill({}) }, 'Quote: 76536 bytes do not fit a frame'],
  ])('refuses a value that does not fit (%#)', (fields, message) => {
    expect(() => codec.encode('Quote', fields)).toThrow(message);
  });

  it('refuses a message that the schema or the version lacks', () => {
    expect(() => codec.encode('Order', {})).toThrow('no message named Order');
    expect(() => codec.encode('Padded', {}, 1)).toThrow('the version of Padded: 1 is not a whole number from 2');
  });
});

describe('generated code', () => {
  it('holds no text from the schema, even one that the template reader never saw', () => {
    const name = '\'"`]; throw 1; //${x}\n';
    const odd = parseTemplate(SAMPLE_TEMPLATE, 'sample.xml');
    odd.messages[0].name = odd.messages[0].fields[1].name = name;
    const oddCodec = new Codec(odd);
    expect(oddCodec.decode(oddCodec.encode(name, { [name]: 2 }), 0)?.fields[name]).toBe(2);
  });

  it('takes no string in place of a number', () => {
    expect(() => js`${'1' as never}`).toThrow('only whole numbers can become code');
  });
});
