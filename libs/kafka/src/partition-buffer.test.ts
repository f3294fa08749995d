import Encoder from 'kafkajs/src/protocol/encoder';
import { NO_SCHEMA, PartitionBuffer } from './partition-buffer';
import { recordOf } from './record-set';

/** A record in kafkajs's own varints. */
function expected(key, value, timestampDelta, offsetDelta) {
  const body = new Encoder().writeInt8(0).writeVarLong(timestampDelta).writeVarInt(offsetDelta);
  body.writeVarIntBytes(Buffer.from(key)).writeVarIntBytes(value).writeVarInt(0);
  return new Encoder().writeVarIntBytes(body.buffer).buffer.toString('hex');
}

function written(key, value, timestampDelta, offsetDelta) {
  const buffer = new PartitionBuffer();
  buffer.writeRecord(recordOf(key, value), NO_SCHEMA, timestampDelta, offsetDelta);
  return buffer.bytes.toString('hex', 0, buffer.position);
}

const counting = (length) => Buffer.from(Array.from({ length }, (_, at) => (at % 251) + 1));

test('keys and values of every length are copied whole', () => {
  const lengths = [...Array(600).keys(), ...Array.from({ length: 80 }, (_, at) => 8120 + at)];
  for (const length of lengths) {
    const record = ['optiq:0123456789abcdefghijklmnopqrstuvwxyz'.slice(0, length % 41), counting(length), 0, 0];
    expect(written(...record)).toBe(expected(...record));
  }
});

test('deltas are right on both sides of each size of varint', () => {
  for (const edge of [2 ** 6, 2 ** 13, 2 ** 20, 2 ** 27, 2 ** 31, 2 ** 34, 2 ** 41]) {
    for (const delta of [edge - 1, edge, edge + 1, -edge, -edge - 1]) {
      const record = ['key', counting(5), delta, Math.abs(delta) % 2 ** 21];
      expect(written(...record)).toBe(expected(...record));
    }
  }
});
