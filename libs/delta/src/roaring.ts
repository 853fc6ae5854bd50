// The bitmap of a deletion vector: Delta's magic number, then Roaring's portable 64-bit format, all little-endian.
import { RowSet, type RowRange } from './row-set.ts';

const MAGIC = 1_681_511_377;
const COOKIE = { withoutRuns: 12_346, withRuns: 12_347 };

/** A bucket holds the positions that share their high 32 bits, and a container those that share all but 16. */
const BUCKET = 2 ** 32;
const CONTAINER = 2 ** 16;

/** A container with more values than this is a bitset, unless it is made of runs. */
const LARGEST_ARRAY = 4096;
/** A bucket with runs lists its containers' offsets only when it has this many. */
const OFFSETS_FROM = 4;

class Cursor {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  take(length: number): Buffer {
    if (this.#at + length > this.#bytes.length) throw new Error('its bitmap is cut short');
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }

  u16(): number {
    return this.take(2).readUInt16LE();
  }

  u32(): number {
    return this.take(4).readUInt32LE();
  }
}

export function decodeBitmap(bytes: Buffer): RowSet {
  const cursor = new Cursor(bytes);
  if (cursor.u32() !== MAGIC) throw new Error('its bitmap has an unknown format');
  const ranges: RowRange[] = [];
  for (let buckets = cursor.u32() + cursor.u32() * BUCKET; buckets > 0; buckets--) {
    const base = cursor.u32() * BUCKET;
    if (base + BUCKET > Number.MAX_SAFE_INTEGER) throw new Error('its bitmap names rows that no file has');
    for (const [start, end] of bucketRanges(cursor)) ranges.push([base + start, base + end]);
  }
  return new RowSet(ranges);
}

function* bucketRanges(cursor: Cursor): Generator<RowRange> {
  const cookie = cursor.u32();
  const hasRuns = cookie % CONTAINER === COOKIE.withRuns;
  if (!hasRuns && cookie !== COOKIE.withoutRuns) throw new Error('its bitmap has an unknown format');
  const count = hasRuns ? (cookie >>> 16) + 1 : cursor.u32();
  const runFlags = cursor.take(hasRuns ? Math.ceil(count / 8) : 0);
  const headers = new Cursor(cursor.take(4 * count));
  if (!hasRuns || count >= OFFSETS_FROM) cursor.take(4 * count);
  for (let index = 0; index < count; index++) {
    const [base, values] = [headers.u16() * CONTAINER, headers.u16() + 1];
    const isRuns = isSet(runFlags, index);
    if (isRuns || values <= LARGEST_ARRAY) {
      for (let left = isRuns ? cursor.u16() : values; left > 0; left--) {
        const start = base + cursor.u16();
        yield [start, start + 1 + (isRuns ? cursor.u16() : 0)];
      }
      continue;
    }
    const bits = cursor.take(CONTAINER / 8);
    for (let at = 0; at < CONTAINER; at++) {
      const start = at;
      while (isSet(bits, at)) at++;
      if (at > start) yield [base + start, base + at];
    }
  }
}

const isSet = (bits: Buffer, index: number): boolean => ((bits[index >> 3] ?? 0) & (1 << (index & 7))) !== 0;

/** Every container is written as runs, as the rows of one key lie together. The set must not be empty. */
export function encodeBitmap(rows: RowSet): Buffer {
  const buckets = [...split(rows.ranges, BUCKET)];
  const parts = buckets.flatMap(([key, ranges]) => [u32s([key]), encodeBucket(ranges)]);
  return Buffer.concat([u32s([MAGIC, buckets.length, 0]), ...parts]);
}

function encodeBucket(ranges: readonly RowRange[]): Buffer {
  const containers = [...split(ranges, CONTAINER)];
  const { length } = containers;
  const head = Buffer.concat([
    u16s([COOKIE.withRuns, length - 1]),
    Buffer.alloc(Math.ceil(length / 8), 0xff),
    u16s(containers.flatMap(([key, runs]) => [key, new RowSet(runs).size - 1])),
  ]);
  const bodies = containers.map(([, runs]) =>
    u16s([runs.length, ...runs.flatMap(([start, end]) => [start, end - start - 1])]),
  );
  let next = head.length + 4 * length;
  const offsets = length < OFFSETS_FROM ? [] : bodies.map((body) => (next += body.length) - body.length);
  return Buffer.concat([head, u32s(offsets), ...bodies]);
}

/** By the number of each stretch of this width, the ranges in it, counted from its start. */
function split(ranges: readonly RowRange[], width: number): Map<number, RowRange[]> {
  const stretches = new Map<number, RowRange[]>();
  for (const [start, end] of ranges) {
    for (let key = Math.floor(start / width); key * width < end; key++) {
      if (!stretches.has(key)) stretches.set(key, []);
      stretches.get(key)?.push([Math.max(start - key * width, 0), Math.min(end - key * width, width)]);
    }
  }
  return stretches;
}

function littleEndian(width: number, values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, index) => bytes.writeUIntLE(value, index * width, width));
  return bytes;
}

const u16s = (values: readonly number[]): Buffer => littleEndian(2, values);
const u32s = (values: readonly number[]): Buffer => littleEndian(4, values);
