import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SAMPLE_TEMPLATE } from '../testing/sample-template';
import { MAX_MEMBERS, parseTemplate } from './parse-template';
import { MAX_TEMPLATE_BYTES, readTemplate } from './read-template';

const directory = mkdtempSync(join(tmpdir(), 'tickbridge-template-'));
const path = join(directory, 'sample.xml');
afterAll(() => rmSync(directory, { recursive: true }));

function read(content: string | Buffer) {
  writeFileSync(path, content);
  return readTemplate(path);
}

it('lays out fields, groups, enums and sets', () => {
  const { messages, ...schema } = read(SAMPLE_TEMPLATE);
  expect(schema).toEqual({
    id: 7,
    version: 3,
    enums: { Side: { 1: 'Buy', 2: 'Sell' }, Grade: { G: 'Good' } },
    sets: { Marks: { 0: 'Urgent' } },
  });
  expect(messages[0].fields.map(({ kind, offset, nullValue }) => [kind, offset, nullValue])).toEqual([
    ['integer', 0, 2n ** 64n - 1n],
    ['enum', 8, 255n],
    ['enum', 9, 0n],
    ['set', 10, null],
    ['text', 11, null],
    ['integer', 17, 0n],
  ]);
  expect(messages[0].groups).toMatchObject([
    { name: 'Levels', blockLength: 10, lengthSize: 1, countSize: 1, since: 0 },
    { name: 'Notes', blockLength: 300, lengthSize: 2, countSize: 1, since: 3 },
  ]);
});

const accented = SAMPLE_TEMPLATE.replace('"Buy"', '"Acheté"');

it.each([
  ['a byte order mark', `\ufeff${accented}`],
  ['CRLF', accented.replaceAll('\n', '\r\n')],
  ['blank lines first', `\n \n${accented}`],
  ['Latin-1', Buffer.from(accented, 'latin1')],
  ['UTF-16LE', Buffer.from(`\ufeff${accented}`, 'utf16le')],
  ['UTF-16BE without a mark', Buffer.from(accented, 'utf16le').swap16()],
  ['another namespace prefix', accented.replaceAll('sbe:', 'ns2:')],
  ['spaced values, comments and CDATA', accented.replace('>2<', '>\n <!-- two --><![CDATA[2]]>\n<')],
  [
    'an unused type that is not supported',
    accented.replace('<types>', '<types><type name="F" primitiveType="float"/>'),
  ],
])('reads a file with %s', (_, content) => {
  expect(read(content)).toEqual(parseTemplate(accented, 'sample.xml'));
});

it.each([
  ['type="Side"', 'type="Sides"', '36: <field name="side"> has type "Sides", which is not defined'],
  [' type="Side"', '', '36: <field name="side"> has no type'],
  ['id="2" name="side" type="Side"', '\n name="side"\n', '36: <field name="side"> has no type'],
  ['type="Side"', 'type="messageHeader"', '36: <field name="side"> has the <composite> type'],
  ['name="side"', 'name="id"', '36: <field name="id"> repeats the name id of line 35'],
  ['name="side"', 'name="a;b"', '36: <field name="a;b"> needs a name of letters'],
  ['name="side"', 'name="__proto__"', '36: <field name="__proto__"> has a reserved name'],
  ['type="Side"', 'type="Side" presence="constant"', '36: <field name="side"> has presence "constant"'],
  ['type="Side"', 'type="Side" offset="7"', '36: <field name="side"> has offset 7, inside the field before'],
  ['"Padded" id="2"', '"Padded" id="1"', '49: <message name="Padded"> repeats the id 1 of line 34'],
  ['"Padded" id="2"', '"Padded" id="2.0"', '49: <message name="Padded"> has id "2.0", which is not a whole number'],
  ['blockLength="8"', 'blockLength="5"', '49: <message name="Padded"> has blockLength 5, but its fields take 6'],
  [' version="3"', '', '40: <field name="time"> has sinceVersion 2, later than'],
  ['littleEndian', 'bigEndian', '2: <messageSchema> has byteOrder "bigEndian"'],
  ['"templateId" primitiveType="uint16"', '"templateId" primitiveType="uint8"', '2: <messageSchema> needs a message'],
  ['name="schemaId"', 'name="schema"', '4: <composite name="messageHeader"> must hold exactly'],
  ['"int64"', '"double"', '19: <type name="Price"> has primitiveType "double"'],
  ['"int64"', '"int64" length="2"', '19: <type name="Price"> is an array of int64'],
  ['name="Price"', 'name="Id"', '19: <type name="Id"> is already defined on line 18'],
  ['nullValue="0"', 'nullValue="-1"', '20: <type name="Time"> has nullValue "-1"'],
  ['"Sell">2', '"Sell">256', '25: <validValue name="Sell"> has the value "256"'],
  ['>G<', '>GG<', '28: <validValue name="Good"> has the value "GG"'],
  ['"Urgent">0', '"Urgent">8', '31: <choice name="Urgent"> has the bit "8"'],
  [' dimensionType="groupSizeEncoding16"', '', '45: <group name="Notes"> takes 300 bytes, but its header allows 255'],
  ['Type="groupSizeEncoding16"', 'Type="wide"', '45: <group name="Notes"> needs the composite "wide"'],
  ['"Unused"/>', '"Unused"><group name="Inner"/></group>', '52: <group name="Inner"> is not supported inside <group>'],
  ['"Unused"/>', '"Unused"/><data name="blob"/>', '52: <data name="blob"> is not supported inside <message>'],
  ['"Unused"/>', '"Unused"/><field name="late" type="Id"/>', '52: <field name="late"> follows a group'],
  ['</types>', '</type>', '33: malformed XML'],
  ['</sbe:messageSchema>\n', '', '54: malformed XML: unclosed tag'],
])('names the line and cause when %s becomes %j', (good, bad, message) => {
  expect(() => read(SAMPLE_TEMPLATE.replace(good, bad))).toThrow(`${path}:${message}`);
});

it.each([
  ['', ': the file is empty'],
  ['\nid,name\n', ':2: not XML'],
  ['\n\n<html></html>', ':3: <html> is not the root of an SBE template'],
  ['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', ':1: malformed XML: undefined entity'],
  ['<a>'.repeat(10_000), ':1: <a> is nested more than 16 deep'],
  [
    SAMPLE_TEMPLATE.replace('<group', '<field/>'.repeat(MAX_MEMBERS) + '<group'),
    ':34: <message name="Quote"> has more',
  ],
  [Buffer.alloc(MAX_TEMPLATE_BYTES + 1), ': is larger than'],
])('refuses a file that is no template (%#)', (content, message) => {
  expect(() => read(content)).toThrow(path + message);
});

it('says why a file cannot be read', () => {
  expect(() => readTemplate(join(directory, 'absent.xml'))).toThrow('absent.xml: cannot be read: no such file');
  expect(() => readTemplate(directory)).toThrow('cannot be read: illegal operation on a directory');
});
