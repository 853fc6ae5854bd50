import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { ROOT } from '../../tools/peers/cache.ts';
import { scratch } from '../support/scratch.ts';
import { builtPackage } from './package-under-test.ts';
import { SURFACE } from './scene.ts';
import { readSurface } from './surface/read.ts';
import { refusedSettings } from './surface/settings.ts';

// These tests read the built package. A failure lists what the release had and today's version lacks.
const released = JSON.parse(readFileSync(SURFACE, 'utf8'));
let today;

beforeAll(async () => {
  today = await readSurface(ROOT, scratch());
});

it.each(Object.keys(released.facts))('keeps the released %s', (part) => {
  expect(released.facts[part].filter((fact) => !today[part].includes(fact))).toEqual([]);
});

it('takes every released setting, in a file and as a variable', async () => {
  // Proves in the same probe that a key which is gone would be noticed.
  const samples = { ...released.settings, removed_key: [1] };
  expect(await refusedSettings(builtPackage(ROOT), samples, scratch())).toEqual([
    'removed_key: 1',
    'PAGELAKE_REMOVED_KEY=1',
  ]);
});
