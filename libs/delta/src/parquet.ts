import { setImmediate as nextTurn } from 'node:timers/promises';
import { brotliDecompressSync, constants, crc32, gunzipSync, zstdCompressSync, zstdDecompressSync } from 'node:zlib';
import type { Store } from '@pagelake/storage';
import type { AsyncBuffer, Compressors, FileMetaData, ParquetParsers, RowGroup, SchemaTree } from 'hyparquet';
import type { ColumnSource, SchemaElement } from 'hyparquet-writer';
import { damaged, fileMissing } from './errors.ts';
import { RowSet, type RowRange } from './row-set.ts';
import type { ColumnType, Row } from './schema.ts';

/** Up to this size one request for the whole file is cheaper than one for the footer and one for each column. */
const WHOLE_FILE_BYTES = 1 << 20;

/** Spark's row groups hold 128 MB. Where they have an index of their pages, they are read this many rows at a time. */
const ROWS_PER_READ = 32_768;

/** A key in the footer, for the CRC-32 of all the pages. Damage to a page can change values, or keep the reader busy for minutes. */
const CHECKSUM = 'pagelake.crc32';

/** Level 1 is native, faster than Snappy in JavaScript, and makes smaller files. */
const ZSTD_OPTIONS = { params: { [constants.ZSTD_c_compressionLevel]: 1 } };

const LEAVES = {
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  integer: { type: 'INT32' },
  long: { type: 'INT64' },
  double: { type: 'DOUBLE' },
  boolean: { type: 'BOOLEAN' },
  binary: { type: 'BYTE_ARRAY' },
  timestamp: {
    type: 'INT64',
    converted_type: 'TIMESTAMP_MICROS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' },
  },
} as const;

const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (millis) => Number(millis),
  timestampFromMicroseconds: (micros) => Number(micros / 1000n),
  timestampFromNanoseconds: (nanos) => Number(nanos / 1_000_000n),
  // The default decoder would drop a leading byte-order mark.
  stringFromBytes: (bytes) => bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString(),
};

/** The Parquet schema elements of one field. */
export function elementsOf(name: string, type: ColumnType, nullable = true): SchemaElement[] {
  const field = { name, repetition_type: nullable ? 'OPTIONAL' : 'REQUIRED' } as const;
  if (type === 'array<string>' || type === 'array<double>') {
    return [
      { ...field, converted_type: 'LIST', logical_type: { type: 'LIST' }, num_children: 1 },
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      ...elementsOf('element', type === 'array<string>' ? 'string' : 'double'),
    ];
  }
  if (type !== 'map<string,string>') return [{ ...field, ...LEAVES[type] }];
  return [
    { ...field, converted_type: 'MAP', logical_type: { type: 'MAP' }, num_children: 1 },
    { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
    ...elementsOf('key', 'string', false),
    ...elementsOf('value', 'string'),
  ];
}

/** Other work on this thread gets a turn after each row group. */
export async function encodeParquet(fields: SchemaElement[][], groups: Iterable<ColumnSource[]>): Promise<Uint8Array> {
  const { ByteWriter, ParquetWriter } = await import('hyparquet-writer');
  const bytes = new ByteWriter();
  const checksum = { key: CHECKSUM, value: '' };
  const writer = new ParquetWriter({
    kvMetadata: [checksum],
    writer: bytes,
    schema: [{ name: 'root', num_children: fields.length }, ...fields.flat()],
    codec: 'ZSTD',
    compressors: { ZSTD: (page) => zstdCompressSync(page, ZSTD_OPTIONS) },
    statisticsTruncateLength: 64,
  });
  for (const columnData of groups) {
    await writer.write({ columnData, rowGroupSize: Infinity });
    await nextTurn();
  }
  checksum.value = `${bytes.offset}:${crc32(bytes.getBytes())}`;
  await writer.finish();
  return bytes.getBytes();
}

/** Yields the selected rows in order, at most a row group at a time, with those of the columns that the file has. */
export async function* decodeParquet(
  store: Store,
  { key, size, whole = size <= WHOLE_FILE_BYTES }: { key: string; size: number; whole?: boolean },
  wanted: readonly string[],
  selection = RowSet.ALL,
): AsyncGenerator<Row[]> {
  const { parquetMetadataAsync, parquetReadObjects, parquetSchema } = await import('hyparquet');
  try {
    const file = await openBuffer(store, key, size, whole);
    // The reader's search for GeoParquet columns never ends on some damaged footers.
    const metadata = await parquetMetadataAsync(file, { initialFetchSize: 1 << 16, geoparquet: false });
    const { children } = parquetSchema(metadata);
    checkFooter(metadata, children.flatMap(leavesOf), size);
    if (file instanceof ArrayBuffer) checkPages(metadata, file);
    const present = children.map((child) => child.element.name);
    const columns = wanted.filter((name) => present.includes(name));
    const compressors = await decompressorsFor(metadata);
    const options = { file, metadata, columns, compressors, parsers: PARSERS, utf8: false, useOffsetIndex: true };
    for (const stretch of stretchesOf(metadata)) {
      const ranges = selection.within(stretch);
      const [rowStart, rowEnd] = [ranges[0]?.[0], ranges.at(-1)?.[1]];
      if (rowStart === undefined || rowEnd === undefined) continue;
      const rows =
        columns.length > 0
          ? await parquetReadObjects({ ...options, rowStart, rowEnd })
          : Array.from({ length: rowEnd - rowStart }, () => ({}));
      yield ranges.length === 1 ? rows : ranges.flatMap(([start, end]) => rows.slice(start - rowStart, end - rowStart));
      await nextTurn();
    }
  } catch (error) {
    throw damaged(store.uri(key), error);
  }
}

function leavesOf({ path, children }: SchemaTree): string[] {
  return children.length > 0 ? children.flatMap(leavesOf) : [path.join('.')];
}

/** The reader trusts the footer: on a wrong one it sets aside any amount of memory, or leaves failures unhandled. */
function checkFooter(
  { num_rows: total, row_groups: groups }: FileMetaData,
  leaves: readonly string[],
  size: number,
): void {
  const isSound = ({ num_rows: rows, columns }: RowGroup): boolean =>
    rows >= 0 &&
    columns.length === leaves.length &&
    columns.every(({ meta_data: chunk }, index) => {
      if (!chunk || chunk.path_in_schema.join('.') !== leaves[index] || chunk.num_values < rows) return false;
      const start = chunk.dictionary_page_offset || chunk.data_page_offset;
      return start >= 0 && chunk.total_compressed_size >= 0 && start + chunk.total_compressed_size <= size;
    });
  if (groups.every(isSound) && groups.reduce((sum, group) => sum + group.num_rows, 0n) === total) return;
  throw new Error('its footer contradicts itself');
}

/** Other writers' files have no checksum. */
function checkPages(metadata: FileMetaData, file: ArrayBuffer): void {
  const [length, expected] = metadata.key_value_metadata?.find(({ key }) => key === CHECKSUM)?.value?.split(':') ?? [];
  if (expected === undefined || crc32(new Uint8Array(file, 0, Number(length))) === Number(expected)) return;
  throw new Error('it fails its checksum');
}

/** The ranges of rows that can be decoded by themselves. */
function* stretchesOf(metadata: FileMetaData): Generator<RowRange> {
  let start = 0;
  for (const { num_rows, columns } of metadata.row_groups) {
    const end = start + Number(num_rows);
    const step = columns.every((chunk) => chunk.offset_index_offset) ? ROWS_PER_READ : Infinity;
    for (; start < end; start = Math.min(end, start + step)) yield [start, Math.min(end, start + step)];
  }
}

async function openBuffer(store: Store, key: string, size: number, whole: boolean): Promise<AsyncBuffer> {
  const fetch = async (start: number, end = size): Promise<ArrayBuffer> => {
    const bytes = await store.get(key, { start, end });
    if (!bytes) throw fileMissing(store.uri(key));
    if (bytes.length < end - start) throw new Error('it is shorter than the log says');
    return new Uint8Array(bytes).buffer;
  };
  return whole ? fetch(0) : { byteLength: size, slice: fetch };
}

/** Snappy is built into the reader. */
async function decompressorsFor(metadata: FileMetaData): Promise<Compressors> {
  const lz4 = metadata.row_groups[0]?.columns.some((chunk) => chunk.meta_data?.codec.startsWith('LZ4'));
  if (lz4) return (await import('hyparquet-compressors')).compressors;
  return {
    ZSTD: (page) => zstdDecompressSync(page),
    GZIP: (page) => gunzipSync(page),
    BROTLI: (page) => brotliDecompressSync(page),
  };
}
