import { fileFolder, sha256, type Store } from '@pagelake/storage';

export interface VectorSource {
  /** Changes whenever the same text would get another vector. */
  fingerprint: string;
  embed(texts: string[]): Promise<Float32Array[]>;
}

/** Texts in one call, about a second's work. Other files get their turn between calls. */
const BATCH = 32;
/** A long file saves its work after this many new vectors, so that a kill or a timeout loses little. */
const SAVE_EVERY = 64 * BATCH;

/**
 * The vectors of one file's texts. Only those that the file did not have last time are computed. The cache keeps one
 * object for each file, in the file's own folder, so vectors of text that is gone or redacted do not linger.
 */
export async function embedOnce(
  texts: readonly string[],
  fileId: string,
  source: VectorSource,
  cache: Store,
): Promise<Float32Array[]> {
  const key = `${fileFolder('v1/embeddings', fileId)}vectors`;
  const stored = decode(await cache.get(key));
  const ids = texts.map((text) => sha256(`${source.fingerprint}\n${text}`));
  const vectors = new Map(ids.flatMap((id) => (stored.has(id) ? [[id, stored.get(id)!] as const] : [])));
  const missing = [...new Map(ids.map((id, at) => [id, texts[at]!]))].filter(([id]) => !vectors.has(id));

  for (let done = 0; done < missing.length; done += BATCH) {
    if (done > 0 && done % SAVE_EVERY === 0) await cache.put(key, encode(vectors));
    const batch = missing.slice(done, done + BATCH);
    const made = await source.embed(batch.map(([, text]) => text));
    batch.forEach(([id], at) => vectors.set(id, made[at]!));
  }
  if (missing.length > 0 || vectors.size !== stored.size) await cache.put(key, encode(vectors));
  return ids.map((id) => vectors.get(id)!);
}

/** A line for each vector: its id, a space, and its 32-bit floats in Base64. */
function encode(vectors: Map<string, Float32Array>): Buffer {
  const lines = [...vectors].map(([id, { buffer, byteOffset, byteLength }]) =>
    Buffer.from(`${id} ${Buffer.from(buffer, byteOffset, byteLength).toString('base64')}\n`),
  );
  return Buffer.concat(lines);
}

/** A damaged line is left out, and its vector is computed again. */
function decode(bytes: Buffer | null): Map<string, Float32Array> {
  const vectors = new Map<string, Float32Array>();
  for (const [, id, base64] of String(bytes ?? '').matchAll(/^([\da-f]{64}) ([\w+/=]+)\n/gm)) {
    const { buffer } = new Uint8Array(Buffer.from(base64!, 'base64'));
    if (buffer.byteLength % Float32Array.BYTES_PER_ELEMENT === 0) vectors.set(id!, new Float32Array(buffer));
  }
  return vectors;
}
