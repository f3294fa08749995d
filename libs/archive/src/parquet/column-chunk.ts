import { gzipSync } from 'node:zlib';
import { crc32 } from '@node-rs/crc32';
import type { ColumnChunk, ColumnMetaData, Encoding, PageHeader, ParquetType } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import type { NewFile } from '../new-file';
import type { Leaf } from './leaf';
import { intDictionary, longRange } from './numbers';
import { PageWriter } from './page-writer';

/** Gzip is in every Node and every reader. Packed differences gain too little from it to pay. */
const GZIP = { level: 1, fromBytes: 256 };
const page = new PageWriter();

interface Encoded {
  type: ParquetType;
  encoding: Encoding;
  dictionary?: { entries: number; bytes: Uint8Array };
  range?: [bigint, bigint] | [number, number] | [string, string];
}

/** Writes a row group's values of one column as one page, after its dictionary. `doubles` is that of a scaled column. */
export function writeChunk(file: NewFile, leaf: Leaf, doubles: Float64Array | undefined): ColumnChunk {
  if (leaf.depth > 0) page.levels(leaf.repetitions, leaf.slots, leaf.depth);
  page.levels(leaf.definitions, leaf.slots, leaf.present);
  const { type, encoding, dictionary, range } = encodeValues(leaf, doubles);
  const data = page.take();
  const isZipped = type !== 'INT64' && data.length + (dictionary?.bytes.length ?? 0) >= GZIP.fromBytes;
  const start = file.size;
  let unzippedBytes = 0;
  const writePage = (bytes: Uint8Array, header: Partial<PageHeader> & Pick<PageHeader, 'type'>): void => {
    const body = isZipped ? gzipSync(bytes, GZIP) : bytes;
    const head = new ByteWriter(64);
    const sizes = { uncompressed_page_size: bytes.length, compressed_page_size: body.length };
    writePageHeader(head, { ...header, ...sizes, crc: crc32(body) | 0 });
    file.write(head.getBytes());
    file.write(body);
    unzippedBytes += head.offset + bytes.length;
  };
  if (dictionary !== undefined) {
    const header = { num_values: dictionary.entries, encoding: 'PLAIN' } as const;
    writePage(dictionary.bytes, { type: 'DICTIONARY_PAGE', dictionary_page_header: header });
  }
  const dataStart = file.size;
  const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
  writePage(data, { type: 'DATA_PAGE', data_page_header: { num_values: leaf.slots, encoding, ...levels } });
  const statistics = { null_count: BigInt(leaf.slots - leaf.count), min_value: range?.[0], max_value: range?.[1] };
  const metadata: ColumnMetaData = {
    type,
    encodings: dictionary ? ['PLAIN', 'RLE', encoding] : ['RLE', encoding],
    path_in_schema: leaf.path,
    codec: isZipped ? 'GZIP' : 'UNCOMPRESSED',
    num_values: BigInt(leaf.slots),
    total_uncompressed_size: BigInt(unzippedBytes),
    total_compressed_size: BigInt(file.size - start),
    data_page_offset: BigInt(dataStart),
    dictionary_page_offset: dictionary && BigInt(start),
    statistics: leaf.depth === 0 ? statistics : undefined,
  };
  return { file_offset: BigInt(start), meta_data: metadata };
}

function encodeValues(leaf: Leaf, doubles: Float64Array = new Float64Array()): Encoded {
  const { column, values, count } = leaf;
  const indexed = (type: ParquetType, entries: number, bytes: Uint8Array, range?: Encoded['range']): Encoded => {
    if (count === 0) return { type, encoding: 'PLAIN' };
    page.indexes(values, count, entries);
    return { type, encoding: 'RLE_DICTIONARY', dictionary: { entries, bytes }, range };
  };
  switch (column.kind) {
    case 'long':
    case 'timestamp':
      if (count === 0) return { type: 'INT64', encoding: 'PLAIN' };
      page.deltas(values, count);
      return { type: 'INT64', encoding: 'DELTA_BINARY_PACKED', range: leaf.depth === 0 ? longRange(leaf) : undefined };
    case 'boolean':
      page.booleans(values, count);
      return { type: 'BOOLEAN', encoding: 'PLAIN' };
    case 'double':
      return indexed('DOUBLE', doubles.length, new Uint8Array(doubles.buffer));
    case 'string': {
      const texts = [...leaf.texts.keys()];
      // The rows are sorted by it.
      const isKey = leaf.depth === 0 && column.name === 'instrumentId';
      const range: Encoded['range'] = isKey ? [texts[0], texts[texts.length - 1]] : undefined;
      return indexed('BYTE_ARRAY', texts.length, plainTexts(texts), range);
    }
    default: {
      const ints = intDictionary(leaf);
      const sorted = ints.toSorted();
      return indexed('INT32', ints.length, new Uint8Array(ints.buffer), [sorted[0], sorted[sorted.length - 1]]);
    }
  }
}

function plainTexts(texts: readonly string[]): Buffer {
  const bytes = Buffer.allocUnsafe(texts.reduce((sum, text) => sum + 4 + 3 * text.length, 0));
  let at = 0;
  for (const text of texts) {
    const length = bytes.write(text, at + 4);
    at = bytes.writeInt32LE(length, at) + length;
  }
  return bytes.subarray(0, at);
}
