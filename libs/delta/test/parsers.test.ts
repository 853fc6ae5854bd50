import { PagelakeError } from '@pagelake/errors';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { vectorKey } from '../src/deletion-vector.ts';
import { assertReadable, deletedRows, DeltaLog, removalOf, RowSet, transact, vacuum } from '../src/index.ts';
import { checkpointKey, commitKey } from '../src/log-files.ts';
import { decodeBitmap, encodeBitmap } from '../src/roaring.ts';
import { decodeZ85, encodeZ85 } from '../src/z85.ts';
import { MemoryStore } from './memory-store.ts';
import { COLUMNS, createTable, numbersIn } from './numbers-table.ts';

const SEED = 20_261_221;
/** FUZZ_RUNS raises the number of runs. */
const runs = (least: number): number => Math.max(least, Number(process.env.FUZZ_RUNS ?? 0));

const rowSet = fc
  .array(
    fc.tuple(fc.constantFrom(0, 65_000, 400_000, 2 ** 32 - 500), fc.nat(1000), fc.constantFrom(1, 2, 700, 200_000)),
    { minLength: 1 },
  )
  .map((ranges) => new RowSet(ranges.map(([base, start, length]) => [base + start, base + start + length])));

/** Changes a few bytes, and may cut the end off. */
const harm = fc
  .tuple(
    fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 255, 34, 48, 57), fc.nat(255))), { maxLength: 4 }),
    fc.option(fc.nat(), { freq: 2 }),
  )
  .map(([edits, cut]) => (sound: Buffer) => {
    const bytes = Buffer.from(sound);
    for (const [at, value] of edits) bytes[at % bytes.length] = value;
    return cut === null ? bytes : bytes.subarray(0, cut % bytes.length);
  });

describe('a deletion vector', () => {
  it('comes back as it was written', async () => {
    await fc.assert(
      fc.property(rowSet, (rows) => void expect(decodeBitmap(encodeBitmap(rows))).toEqual(rows)),
      { seed: SEED },
    );
  });

  it('is read from array and bitset containers, inline', async () => {
    const header =
      'd1d33964 0100000000000000 00000000 3a300000 02000000 0000 0200 0100 ff7f 18000000 1e000000 0300 0400 0700';
    const bitmap = Buffer.concat([
      Buffer.from(header.replaceAll(' ', ''), 'hex'),
      Buffer.alloc(4096, 0),
      Buffer.alloc(4096, 255),
    ]);
    const pathOrInlineDv = encodeZ85(Buffer.concat([bitmap, Buffer.alloc(2)]));
    const deletionVector = { storageType: 'i', pathOrInlineDv, sizeInBytes: bitmap.length, cardinality: 3 + 32_768 };
    const { ranges } = await deletedRows(new MemoryStore(), { path: 'p', deletionVector });
    expect(ranges).toEqual([
      [3, 5],
      [7, 8],
      [98_304, 131_072],
    ]);
  });

  it('names its file by a prefix and a UUID in Z85', () => {
    expect(decodeZ85('HelloWorld').toString('hex')).toBe('864fd26fb559f75b');
    expect(vectorKey({ storageType: 'u', pathOrInlineDv: 'abHelloWorldHelloWorld' })).toBe(
      'ab/deletion_vector_864fd26f-b559-f75b-864f-d26fb559f75b.bin',
    );
  });

  it('is refused when damaged, or stays within a few times its size', async () => {
    const property = fc.property(rowSet, harm, (rows, damage) => {
      const bytes = damage(encodeBitmap(rows));
      const outcome = attempt(() => decodeBitmap(bytes));
      if (outcome instanceof RowSet) expect(outcome.ranges.length).toBeLessThanOrEqual(4 * bytes.length);
      else expect(outcome.message).toMatch(/^its bitmap/);
    });
    await fc.assert(property, { seed: SEED, numRuns: runs(3000) });
  });
});

function attempt<T>(work: () => T): T | Error {
  try {
    return work();
  } catch (error) {
    return error as Error;
  }
}

describe('a damaged log', async () => {
  const sound = new MemoryStore();
  const writer = await createTable(sound, { 'delta.logRetentionDuration': 'interval 2 days' });
  await transact(writer, 'WRITE', async (_, staged) => [
    { add: await staged.write(COLUMNS, [{ n: 1 }, { n: 2 }]) },
    { txn: { appId: 'app', version: 1 } },
  ]);
  await transact(writer, 'DELETE', async (snapshot, staged) => [
    removalOf(snapshot!.files[0]!, true),
    { add: await staged.deleteRows(snapshot!.files[0]!, 2, new RowSet([[0, 1]])) },
  ]);
  const commits = [0, 1, 2].map(commitKey);

  /** The error of using the table with this object in it, unless that is one of pagelake's own. */
  async function crashWith(key: string, bytes: Buffer): Promise<unknown> {
    const store = new MemoryStore(new Map(sound.objects));
    await store.put(key, bytes);
    const log = new DeltaLog(store);
    try {
      assertReadable((await log.update())!, log.uri);
      expect((await numbersIn(log)).length).toBeLessThanOrEqual(4);
      await vacuum(log, 0);
    } catch (error) {
      return error instanceof PagelakeError ? undefined : error;
    }
  }

  it('is named, whichever bytes of a commit or a vector are wrong', async () => {
    expect(await numbersIn(new DeltaLog(sound))).toEqual([2]);
    const keys = fc.constantFrom(...commits, ...sound.keys('deletion_vector_'));
    const property = fc.asyncProperty(keys, harm, async (key, damage) => {
      expect(await crashWith(key, damage(sound.objects.get(key)!.bytes))).toBeUndefined();
    });
    await fc.assert(property, { seed: SEED, numRuns: runs(400) });
  });

  it('is read from its commits when a checkpoint gives a group of columns a negative size', async () => {
    const checkpointed = new MemoryStore(new Map(sound.objects));
    const log = new DeltaLog(checkpointed);
    await log.update();
    await log.checkpoint();
    const bytes = Buffer.from(checkpointed.objects.get(checkpointKey(2))!.bytes);
    // In the footer's schema, a group's name is followed by the header of a 32-bit field and its number of children.
    const group = bytes.indexOf('\x03add\x15', bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8));
    expect(group).toBeGreaterThan(0);
    bytes[group + 5] = 1; // -1 in zigzag encoding
    await checkpointed.put(checkpointKey(2), bytes);
    expect(await numbersIn(new DeltaLog(checkpointed))).toEqual([2]);
  });

  it('is read from its commits, whichever bytes of a checkpoint are wrong', async () => {
    const checkpointed = new MemoryStore(new Map(sound.objects));
    const log = new DeltaLog(checkpointed);
    await log.update();
    await log.checkpoint();
    const { bytes } = checkpointed.objects.get(checkpointKey(2))!;
    const pages = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
    const property = fc.asyncProperty(harm, async (damage) => {
      await checkpointed.put(
        checkpointKey(2),
        Buffer.concat([damage(bytes.subarray(0, pages)), bytes.subarray(pages)]),
      );
      expect(await numbersIn(new DeltaLog(checkpointed))).toEqual([2]);
      expect(await crashWith(checkpointKey(2), damage(bytes))).toBeUndefined();
    });
    await fc.assert(property, { seed: SEED, numRuns: runs(200) });
  });

  it('is named, whichever field of an action has another type or size', async () => {
    const odd = [null, -1, 1e300, 2 ** 52, '', '%', '../x', '9'.repeat(200_000), [], [null], {}, { a: 1 }, true];
    for (const key of commits) {
      const actions = sound.objects
        .get(key)!
        .bytes.toString()
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      let fields = 0;
      JSON.stringify(actions, (_, value) => (fields++, value));
      for (let field = 1; field < fields; field++) {
        for (const wrong of odd) {
          let at = 0;
          const changed = JSON.parse(JSON.stringify(actions, (_, value) => (at++ === field ? wrong : value)));
          expect(
            await crashWith(key, Buffer.from(changed.map((action) => JSON.stringify(action)).join('\n'))),
          ).toBeUndefined();
        }
      }
    }
  });
});
