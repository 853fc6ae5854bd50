import { readFileSync } from 'node:fs';
import { TOPICS } from '@pagelake/config/reference';
import { settingsSchema } from '@pagelake/config/schema';
import { expect, it } from 'vitest';
import { PAGE_FILE, settingsPage } from '../settings-reference/page.ts';

it('describes every setting once, in libs/config/src/reference', () => {
  const described = TOPICS.flatMap(({ keys }) => Object.entries(keys)).filter(([, text]) => text.endsWith('.'));
  expect(described.map(([key]) => key).sort()).toEqual(Object.keys(settingsSchema.shape).sort());
});

it('has a settings page that is up to date', () => {
  expect(readFileSync(PAGE_FILE, 'utf8'), 'Run npm run docs:settings').toBe(settingsPage());
});
