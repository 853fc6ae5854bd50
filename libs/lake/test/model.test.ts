import { PagelakeError } from '@pagelake/errors';
import * as fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import type { Replacement } from '../src/index.ts';
import { specimenTable } from './open-tables.ts';
import { expectedOf, specimen } from './specimens.ts';

const KEYS = ['a', 'b', 'c', 'd', 'e', 'f'];
const DAY = 86_400_000;

const change = (minRows: number) =>
  fc.record({
    key: fc.constantFrom(...KEYS),
    generation: fc.nat(30),
    count: fc.integer({ min: minRows, max: 4 }),
  });
const writer = fc.nat(2);

const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ writer, replace: fc.array(change(0), { minLength: 1, maxLength: 4 }) }) },
  { weight: 2, arbitrary: fc.record({ writer, replace: fc.tuple(change(1)), failAfter: fc.nat(8) }) },
  { weight: 2, arbitrary: fc.record({ writer, maintain: fc.constantFrom(0, 7 * DAY) }) },
  { weight: 1, arbitrary: fc.record({ writer, restart: fc.constant(true) }) },
  { weight: 1, arbitrary: fc.record({ writer, sleep: fc.constantFrom(DAY, 10 * DAY) }) },
);

/** The simple model: a map in which the newest result of a key wins. */
function applyTo(model: Map<string, Replacement>, replacements: Replacement[]): void {
  for (const replacement of replacements) {
    const held = model.get(replacement.key);
    if (!held || held.version![0] <= replacement.version![0]) model.set(replacement.key, replacement);
  }
}

async function threeWriters() {
  const first = await specimenTable();
  return [first, await specimenTable(first.store.objects), await specimenTable(first.store.objects)];
}

afterEach(() => void vi.useRealTimers());

it('equals a simple model through replacements, outages, restarts, checkpoints, compaction and vacuum', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
    // Removals are remembered for 30 days.
    const end = Date.now() + 29 * DAY;
    const model = new Map<string, Replacement>();
    const writers = await threeWriters();
    for (const action of steps) {
      const { table, store } = writers[action.writer]!;
      if ('replace' in action) {
        const replacements = action.replace.map(({ key, generation, count }) => specimen(key, generation, count));
        if ('failAfter' in action) {
          let left = action.failAfter;
          store.before = () => left-- <= 0 && Promise.reject(new PagelakeError('outage', 'away', 'The store is away.'));
          // Delivery is at least once: the same event comes again, whether or not the first try got through.
          await table.replace(replacements, []).catch((error) => expect(error.code).toBe('away'));
          store.before = () => undefined;
        }
        await table.replace(replacements, []);
        applyTo(model, replacements);
      } else if ('maintain' in action) await table.maintain(action.maintain);
      else if ('sleep' in action) vi.setSystemTime(Math.min(end, Date.now() + action.sleep));
      else writers[action.writer] = await specimenTable(store.objects);
      await table.settle();
      expect(await writers[action.writer]!.rows()).toEqual(expectedOf(model.values()));
    }
    for (const { table, rows } of [...writers, await specimenTable(writers[0]!.store.objects)]) {
      expect(await rows()).toEqual(expectedOf(model.values()));
      expect(await table.versions(KEYS)).toEqual(new Map(model.values().map(({ key, version }) => [key, version])));
    }
  });
  await fc.assert(property, { seed: 20_260_101, numRuns: 20 });
});

it('ends with the newest result of each key, however writers and maintenance interleave', async () => {
  const batches = fc.array(fc.array(change(1), { minLength: 1, maxLength: 3 }), { minLength: 2, maxLength: 6 });
  const property = fc.asyncProperty(fc.scheduler(), fc.tuple(batches, batches), async (scheduler, work) => {
    const writers = await threeWriters();
    for (const { store } of writers) store.before = () => scheduler.schedule(Promise.resolve());
    // Equal generations give equal rows, so that the order among them does not matter.
    const lists = work.map((list) =>
      list.map((batch) => batch.map(({ key, generation }) => specimen(key, generation, 1 + (generation % 4)))),
    );
    const writing = lists.map(async (list, index) => {
      for (const batch of list) await writers[index]!.table.replace(batch, []);
      await writers[index]!.table.settle();
    });
    const maintaining = async () => {
      for (let round = 0; round < 3; round++) await writers[2]!.table.maintain(0);
    };
    await scheduler.waitFor(Promise.all([...writing, maintaining()]));
    const model = new Map<string, Replacement>();
    applyTo(model, lists.flat(2));
    expect(await (await specimenTable(writers[0]!.store.objects)).rows()).toEqual(expectedOf(model.values()));
  });
  await fc.assert(property, { seed: 20_260_102, numRuns: 25 });
});
