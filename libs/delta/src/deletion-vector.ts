import { randomUUID } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { Store } from '@pagelake/storage';
import { keyOf, type Add, type DeletionVector } from './actions.ts';
import { damaged, fileMissing } from './errors.ts';
import { decodeBitmap, encodeBitmap } from './roaring.ts';
import { RowSet } from './row-set.ts';
import { decodeZ85, encodeZ85 } from './z85.ts';

const FILE_FORMAT = 1;
const UUID_CHARACTERS = 20;

/** In a file, a bitmap has its length before it and its checksum after it, each this wide. */
const FRAME = 4;

const loaded = new WeakMap<DeletionVector, RowSet>();

/** The store key of a vector's file. Undefined for one that is in the log itself, or given by an absolute path. */
export function vectorKey({ storageType, pathOrInlineDv }: DeletionVector): string | undefined {
  if (storageType !== 'u') return undefined;
  const folder = pathOrInlineDv.slice(0, -UUID_CHARACTERS);
  const hex = decodeZ85(pathOrInlineDv.slice(-UUID_CHARACTERS)).toString('hex');
  const uuid = hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return `${folder && `${folder}/`}deletion_vector_${uuid}.bin`;
}

/** The rows of a data file that are no longer in the table. */
export async function deletedRows(store: Store, file: Add): Promise<RowSet> {
  const vector = file.deletionVector;
  if (!vector) return RowSet.NONE;
  try {
    const rows = loaded.get(vector) ?? decodeBitmap(await bitmapOf(store, vector));
    if (rows.size !== vector.cardinality) throw new Error('it does not hold as many rows as the log says');
    loaded.set(vector, rows);
    return rows;
  } catch (error) {
    throw damaged(`the deletion vector of ${store.uri(keyOf(file))}`, error);
  }
}

async function bitmapOf(store: Store, vector: DeletionVector): Promise<Buffer> {
  const { sizeInBytes } = vector;
  const key = vectorKey(vector);
  if (key === undefined) return decodeZ85(vector.pathOrInlineDv).subarray(0, sizeInBytes);
  // At offset 0 stands the format of the file.
  const start = vector.offset || 1;
  const end = start + FRAME + sizeInBytes + FRAME;
  // A store sets aside room for a range before it reads it.
  const stored = await store.stat(key);
  if (stored && stored.size < end) throw new Error(`${key} is shorter than the log says`);
  const framed = stored && (await store.get(key, { start, end }));
  if (!framed) throw fileMissing(store.uri(key));
  const bitmap = framed.subarray(FRAME, -FRAME);
  if (framed.readUInt32BE() !== sizeInBytes || framed.readUInt32BE(FRAME + sizeInBytes) !== crc32(bitmap)) {
    throw new Error(`${key} fails its checksum`);
  }
  return bitmap;
}

/** Stores a vector in a file of its own. */
export async function writeDeletionVector(store: Store, rows: RowSet): Promise<DeletionVector> {
  const bitmap = encodeBitmap(rows);
  const bytes = Buffer.alloc(1 + FRAME + bitmap.length + FRAME, FILE_FORMAT);
  bytes.writeUInt32BE(bitmap.length, 1);
  bitmap.copy(bytes, 1 + FRAME);
  bytes.writeUInt32BE(crc32(bitmap), bytes.length - FRAME);
  const pathOrInlineDv = encodeZ85(Buffer.from(randomUUID().replaceAll('-', ''), 'hex'));
  const vector = { storageType: 'u', pathOrInlineDv, offset: 1, sizeInBytes: bitmap.length, cardinality: rows.size };
  await store.put(vectorKey(vector)!, bytes);
  loaded.set(vector, rows);
  return vector;
}
