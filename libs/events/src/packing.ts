import { constants, zstdCompressSync, zstdDecompressSync } from 'node:zlib';

/** A long file is never in memory as one text, only as chunks of about this many characters. */
const CHUNK_CHARACTERS = 1 << 20;
const QUICKEST = { params: { [constants.ZSTD_c_compressionLevel]: 1 } };

export const compressJson = (json: string): Buffer => zstdCompressSync(json, QUICKEST);
export const decompressJson = (bytes: Buffer): unknown => JSON.parse(zstdDecompressSync(bytes).toString());

/** Chunks that are each a JSON array, compressed with Zstandard. */
export function pack(items: Iterable<object>): Buffer[] {
  const chunks: Buffer[] = [];
  let open: string[] = [];
  let characters = 0;
  const close = (): void => {
    chunks.push(compressJson(`[${open.join()}]`));
    [open, characters] = [[], 0];
  };
  for (const item of items) {
    const json = JSON.stringify(item);
    open.push(json);
    characters += json.length;
    if (characters >= CHUNK_CHARACTERS) close();
  }
  if (open.length > 0) close();
  return chunks;
}

export function unpack<T>(chunks: readonly Buffer[]): T[] {
  return chunks.flatMap((chunk) => decompressJson(chunk) as T[]);
}
