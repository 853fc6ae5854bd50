import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { constants, gunzipSync, inflateSync, zstdDecompressSync } from 'node:zlib';
import { parquetReadObjects } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';

const ZSTD = Buffer.of(0x28, 0xb5, 0x2f, 0xfd);
const GZIP = Buffer.of(0x1f, 0x8b, 0x08);
const PDF_STREAM = Buffer.from('stream\n');
/** Gives what can be had of data that is cut short, or followed by something else. */
const LENIENT = { finishFlush: constants.Z_SYNC_FLUSH };

/**
 * The files under a folder that hold a word, by their relative paths. Hidden files count. Each is searched as bytes,
 * which covers SQLite's free pages and write-ahead log, and so is everything compressed that starts anywhere in it.
 */
export async function tracesOf(word: string, folder: string): Promise<string[]> {
  // PDFs often write their text in hexadecimal.
  const spellings = [word, Buffer.from(word).toString('hex').toUpperCase()];
  const found = [];
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const path = join(entry.parentPath, entry.name);
    const bytes = readFileSync(path);
    const parts = [bytes, ...(await parquetValues(bytes)), ...(entry.name === 'log.db' ? eventsIn(path) : [])];
    if (parts.some((part) => holds(part, spellings))) found.push(relative(folder, path));
  }
  return found.sort();
}

function holds(bytes: Buffer, spellings: string[]): boolean {
  if (spellings.some((spelling) => bytes.includes(spelling))) return true;
  const inner = [
    ...unpacked(bytes, ZSTD, 0, (data) => zstdDecompressSync(data, { finishFlush: constants.ZSTD_e_flush })),
    ...unpacked(bytes, GZIP, 0, (data) => gunzipSync(data, LENIENT)),
    ...unpacked(bytes, PDF_STREAM, PDF_STREAM.length, (data) => inflateSync(data, LENIENT)),
  ];
  return inner.some((part) => holds(part, spellings));
}

function* unpacked(bytes: Buffer, mark: Buffer, skip: number, unpack: (data: Buffer) => Buffer) {
  for (let at = bytes.indexOf(mark); at >= 0; at = bytes.indexOf(mark, at + 1)) {
    try {
      yield unpack(bytes.subarray(at + skip));
    } catch {
      // The mark was there by chance.
    }
  }
}

async function parquetValues(bytes: Buffer): Promise<Buffer[]> {
  if (bytes.subarray(-4).toString() !== 'PAR1') return [];
  const rows = await parquetReadObjects({ file: new Uint8Array(bytes).buffer, compressors });
  return [Buffer.from(JSON.stringify(rows, (_, value) => (typeof value === 'bigint' ? String(value) : value)))];
}

/** SQLite cuts a long event into pages, so its compressed rows can be read only from the database. */
function eventsIn(path: string): Buffer[] {
  using database = new DatabaseSync(path);
  return database
    .prepare('SELECT value FROM events')
    .all()
    .map(({ value }) => Buffer.from(value));
}
