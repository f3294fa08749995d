import { join } from 'node:path';
import { decodeMessage, encodeMessage, frameFault } from '@tickbridge/optiq-mdg';
import * as oeg from '@tickbridge/optiq-oeg';
import { Codec, type Message, readTemplate } from '@tickbridge/sbe';
import { fetchJars, prerequisite } from '../../deploy/local-stack';
import { outputOf } from '../support/program';
import { describeShared, sharedPath } from '../support/shared';

/** Each template, and how many messages it has. */
const MDG = { 'mdg-203': 23, 'mdg-304': 28, 'mdg-325': 28, 'mdg-331': 28, 'mdg-356': 28, 'mdg-365': 28, 'mdg-367': 28 };
const OEG = { 'oeg-203': 51, 'oeg-325': 55, 'oeg-356': 55, 'oeg-367': 55 };
const ALL = { ...MDG, ...OEG };
const pathOf = (template: string) => sharedPath('data', 'templates', `${template}.xml`);

/** What a later layout must make of an earlier message: the same values, and nothing in the fields added since. */
function withLaterFields(earlier: object, later: object): object {
  const entries = Object.entries(later).map(([name, value]) => {
    const known = earlier[name];
    if (!Array.isArray(value)) return [name, known ?? null];
    return [name, (known ?? []).map((entry: object, index: number) => withLaterFields(entry, value[index]))];
  });
  return { ...earlier, ...Object.fromEntries(entries) };
}

describeShared("against Real Logic's sbe-tool", () => {
  let samples: { file: number; frame: string; message: Message }[];

  beforeAll(async () => {
    const jars = await fetchJars('sbe-tool', ['uk.co.real-logic:sbe-tool:1.30.0']);
    const program = ['-XX:TieredStopAtLevel=1', '-cp', join(jars, '*'), join(__dirname, 'SbeToolFrames.java')];
    const output = await outputOf(await prerequisite('java'), [...program, ...Object.keys(ALL).map(pathOf)]);
    const lines = output.trimEnd().split('\n');
    samples = lines.map((line) => JSON.parse(line, (_, value) => (value?.long ? BigInt(value.long) : value)));
  }, 900_000);

  function samplesOf(template: string, messages: number) {
    const own = samples.filter(({ file }) => file === Object.keys(ALL).indexOf(template));
    expect(new Set(own.map(({ message }) => message.templateId)).size).toBe(messages);
    return own.map(({ frame, message }) => ({ frame, bytes: Buffer.from(frame, 'hex'), message }));
  }

  it.each(Object.entries(ALL))('a codec made from %s reads and writes the same bytes', (template, messages) => {
    const codec = new Codec(readTemplate(pathOf(template)));
    for (const { frame, bytes, message } of samplesOf(template, messages)) {
      expect(codec.frameFault(bytes, 0)).toBeNull();
      expect(codec.decode(bytes, 0)).toEqual(message);
      expect(codec.encode(message.name, message.fields).toString('hex')).toBe(frame);
    }
  });

  it.each(Object.entries(MDG))('the built-in layout reads and writes the same bytes as %s', (template, messages) => {
    for (const { frame, bytes, message } of samplesOf(template, messages)) {
      const decoded = decodeMessage(bytes, 0);
      expect(frameFault(bytes, 0)).toBeNull();
      expect(decoded).toEqual({ ...message, fields: withLaterFields(message.fields, decoded.fields) });
      expect(encodeMessage(decoded.name, message.fields, message.version).toString('hex')).toBe(frame);
    }
  });

  it.each(Object.entries(OEG))(
    'the built-in OEG layout frames, reads and writes the same bytes as %s',
    (template, messages) => {
      const own = samplesOf(template, messages);
      const framed = [];
      new oeg.StreamFramer({ onFrame: (frame) => framed.push(frame.toString('hex')) }).push(
        Buffer.concat(own.map(({ bytes }) => bytes)),
      );
      expect(framed).toEqual(own.map(({ frame }) => frame));
      for (const { frame, bytes, message } of own) {
        const decoded = oeg.decodeMessage(bytes);
        expect(decoded).toEqual({ ...message, fields: withLaterFields(message.fields, decoded.fields) });
        expect(oeg.encodeMessage(decoded.name, message.fields, message.version).toString('hex')).toBe(frame);
      }
    },
  );

  it.each([
    ['mdg-203', 'mdg-367', 23],
    ['oeg-203', 'oeg-367', 51],
  ])('a codec made from %s reads its own fields in the longer messages of %s', (older, newer, shared) => {
    const codec = new Codec(readTemplate(pathOf(older)));
    const read = new Set();
    for (const { bytes, message } of samplesOf(newer, ALL[newer])) {
      expect(codec.frameFault(bytes, 0)).toBeNull();
      const decoded = codec.decode(bytes, 0);
      if (decoded === null) continue;
      expect(message.fields).toMatchObject(decoded.fields);
      read.add(decoded.templateId);
    }
    expect(read.size).toBe(shared);
  });
});
