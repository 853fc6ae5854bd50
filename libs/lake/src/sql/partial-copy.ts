import { open } from 'node:fs/promises';
import { damaged, fileMissing, keyOf, RowSet, type Add, type RowRange } from '@pagelake/delta';
import { codeOf, diskFull } from '@pagelake/errors';
import type { Store } from '@pagelake/storage';
import { parquetMetadataAsync } from 'hyparquet';
import pLimit from 'p-limit';

/** Enough for most footers, and for all of a small file. */
const TAIL_BYTES = 32 << 10;
/** Fetching a gap this small costs less than another request. */
const GAP_BYTES = 8 << 10;
const PIECE_BYTES = 16 << 20;

/** A sparse file as long as a remote Parquet file, which holds its footer and the columns that were asked for. */
export class PartialCopy {
  readonly path: string;
  readonly #store: Store;
  readonly #file: Add;
  readonly #inTurn = pLimit(1);
  /** Here the positions are those of bytes. */
  #fetched = RowSet.NONE;
  #chunks?: { column: string; bytes: RowRange }[];

  constructor(path: string, store: Store, file: Add) {
    this.path = path;
    this.#store = store;
    this.#file = file;
  }

  /** The disk space that it takes. */
  get bytes(): number {
    return this.#fetched.size;
  }

  fetch(isWanted: (column: string) => boolean): Promise<void> {
    return this.#inTurn(async () => {
      const chunks = (this.#chunks ??= await this.#readFooter());
      const { size } = this.#file;
      const padded = chunks.flatMap(({ column, bytes: [start, end] }): RowRange[] =>
        isWanted(column) ? [[start, Math.min(size, end + GAP_BYTES)]] : [],
      );
      // With every column wanted, one request gets all that DuckDB could ask for.
      const wanted = padded.length === chunks.length ? new RowSet([[0, size]]) : new RowSet(padded);
      for (const [start, end] of wanted.without(this.#fetched).ranges) {
        for (let at = start; at < end; at += PIECE_BYTES) await this.#copy(at, Math.min(end, at + PIECE_BYTES));
      }
    });
  }

  async #readFooter(): Promise<{ column: string; bytes: RowRange }[]> {
    const { size } = this.#file;
    const slice = async (start: number, end = size): Promise<ArrayBuffer> =>
      new Uint8Array(await this.#copy(start, end)).buffer;
    try {
      // The reader's search for GeoParquet columns never ends on some damaged footers.
      const options = { initialFetchSize: TAIL_BYTES, geoparquet: false };
      const { row_groups } = await parquetMetadataAsync({ byteLength: size, slice }, options);
      const chunks = row_groups.flatMap(({ columns }) => columns.flatMap((chunk) => chunk.meta_data ?? []));
      return chunks.flatMap((chunk) => {
        const data = [chunk.dictionary_page_offset || chunk.data_page_offset, chunk.total_compressed_size];
        const bloomFilter = [chunk.bloom_filter_offset ?? 0, chunk.bloom_filter_length ?? 0];
        return [data, bloomFilter]
          .filter(([, length]) => length)
          .map(([start, length]) => ({
            column: chunk.path_in_schema[0] ?? '',
            bytes: [Number(start), Number(start) + Number(length)] as const,
          }));
      });
    } catch (error) {
      throw damaged(this.#store.uri(keyOf(this.#file)), error);
    }
  }

  async #copy(start: number, end: number): Promise<Buffer> {
    const key = keyOf(this.#file);
    const bytes = await this.#store.get(key, { start, end });
    if (!bytes) throw fileMissing(this.#store.uri(key));
    if (bytes.length < end - start) throw damaged(this.#store.uri(key), 'it is shorter than the log says');
    try {
      await using copy = await open(this.path, this.bytes === 0 ? 'w' : 'r+');
      for (let done = 0; done < bytes.length;) {
        done += (await copy.write(bytes, done, bytes.length - done, start + done)).bytesWritten;
      }
    } catch (error) {
      throw codeOf(error) === 'ENOSPC' ? diskFull(this.path, error) : error;
    }
    this.#fetched = this.#fetched.union(new RowSet([[start, end]]));
    return bytes;
  }
}
