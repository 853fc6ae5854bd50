import { crc32 } from 'node:zlib';
import type { Add } from '@pagelake/delta';

/** The tag of an `add` action that says which keys its file may hold, so that finding a key opens no other file. */
export const KEYS_TAG = 'pagelake.keys.v1';

export const FINGERPRINT_BYTES = 4;

export function fingerprintOf(key: string): number {
  return crc32(key);
}

/** FNV-1a, which has nothing in common with a CRC. With the fingerprint, it tells a key from any other in practice. */
export function secondHashOf(key: string): number {
  let hash = 0x81_1c_9d_c5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01_00_01_93);
  return hash >>> 0;
}

/** Files that another engine wrote have no tag. */
export function taggedFingerprints(file: Add): Buffer | undefined {
  const packed = Buffer.from(file.tags?.[KEYS_TAG] ?? '', 'base64');
  return packed.length > 0 && packed.length % FINGERPRINT_BYTES === 0 ? packed : undefined;
}

/** The keys' fingerprints in ascending order, big-endian. A tag holds this in base64. */
export function packFingerprints(keys: Iterable<string>): Buffer {
  const sorted = Uint32Array.from(keys, fingerprintOf).sort();
  const packed = Buffer.alloc(sorted.length * FINGERPRINT_BYTES);
  sorted.forEach((fingerprint, index) => packed.writeUInt32BE(fingerprint, index * FINGERPRINT_BYTES));
  return packed;
}

export function hasFingerprint(packed: Buffer, fingerprint: number): boolean {
  const at = firstAtLeast(packed, fingerprint) * FINGERPRINT_BYTES;
  return at < packed.length && packed.readUInt32BE(at) === fingerprint;
}

/** The place of the first fingerprint that is not below this one. */
export function firstAtLeast(packed: Buffer, fingerprint: number): number {
  let low = 0;
  for (let high = packed.length / FINGERPRINT_BYTES; low < high;) {
    const middle = (low + high) >>> 1;
    if (packed.readUInt32BE(middle * FINGERPRINT_BYTES) < fingerprint) low = middle + 1;
    else high = middle;
  }
  return low;
}
