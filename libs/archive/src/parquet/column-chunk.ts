import { isAscii, isUtf8 } from 'node:buffer';
import { gzipSync } from 'node:zlib';
import { crc32 } from '@node-rs/crc32';
import type { ColumnChunk, ColumnMetaData, Encoding, PageHeader, ParquetType } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { physicalTypeOf } from '../columns';
import type { NewFile } from '../new-file';
import type { Dictionary } from './dictionary';
import type { Leaf } from './leaf';
import { indexInts, longRange } from './numbers';
import { PageWriter } from './page-writer';

/** Gzip is in every Node and every reader. Packed differences gain too little from it to pay. */
const GZIP = { level: 1, fromBytes: 256 };
const QUESTION_MARK = 0x3f;
const page = new PageWriter();

interface Encoded {
  type: ParquetType;
  encoding: Encoding;
  range?: [bigint, bigint] | [number, number] | [string, string];
}

/** Writes a row group's values of one column as one page, after its dictionary. */
export function writeChunk(file: NewFile, leaf: Leaf): ColumnChunk {
  if (leaf.depth > 0) page.levels(leaf.repetitions, leaf.slots, leaf.depth);
  page.levels(leaf.definitions, leaf.slots, leaf.present);
  const { type, encoding, range } = encodeValues(leaf);
  const dictionary = encoding === 'RLE_DICTIONARY' ? leaf.dictionary : undefined;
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
    const header = { num_values: dictionary.size, encoding: 'PLAIN' } as const;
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

function encodeValues(leaf: Leaf): Encoded {
  const { column, values, count, dictionary } = leaf;
  const type = physicalTypeOf(column);
  if (count === 0 || type === 'BOOLEAN') {
    page.booleans(values, count);
    return { type, encoding: 'PLAIN' };
  }
  if (type === 'INT64') {
    page.deltas(values, count);
    return { type, encoding: 'DELTA_BINARY_PACKED', range: leaf.depth === 0 ? longRange(leaf) : undefined };
  }
  let range: Encoded['range'] = type === 'INT32' ? indexInts(leaf) : undefined;
  // The rows are sorted by it.
  if (leaf.path[0] === 'instrumentId')
    range = [String(dictionary.entry(0)), String(dictionary.entry(dictionary.size - 1))];
  if (type === 'BYTE_ARRAY') mendTexts(dictionary);
  page.indexes(values, count, dictionary.size);
  return { type, encoding: 'RLE_DICTIONARY', range };
}

/** Only a foreign record can hold what is not UTF-8, for which readers would refuse the whole file. */
function mendTexts(dictionary: Dictionary): void {
  for (let place = isAscii(dictionary.bytes) ? dictionary.size : 0; place < dictionary.size; place++) {
    const text = dictionary.entry(place);
    if (!isUtf8(text)) text.set(text.map((byte) => (byte < 0x80 ? byte : QUESTION_MARK)));
  }
}
