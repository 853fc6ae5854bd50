import { expect, it } from 'vitest';
import { declarationsFor, unpinned } from '../imports/declarations.ts';
import { brokenRules } from '../imports/rules.ts';

const PROJECTS = [
  { folder: 'apps/cli', tags: ['layer:host'] },
  { folder: 'apps/profiler', tags: ['layer:service'] },
  { folder: 'apps/delta-sink', tags: ['layer:service'] },
  { folder: 'libs/pdf', tags: ['layer:content'] },
  { folder: 'libs/bus', tags: ['layer:plumbing', 'uses:kafkajs'] },
  { folder: 'libs/events', tags: ['layer:plumbing'] },
];
const check = (...pairs) =>
  brokenRules(
    pairs.map(([from, specifier]) => ({ file: `${from}/src/a.ts`, specifier })),
    PROJECTS,
  );

it('allows imports from the layers below', () => {
  expect(
    check(['apps/cli', '@pagelake/profiler'], ['apps/profiler', '@pagelake/pdf/raster'], ['libs/bus', 'kafkajs']),
  ).toEqual([]);
});

it.each([
  ['libs/pdf', '@pagelake/profiler', 'layer:content may not import layer:service'],
  ['libs/events', '@pagelake/pdf', 'layer:plumbing may not import layer:content'],
  ['apps/delta-sink', '@pagelake/profiler/index', 'layer:service may not import layer:service'],
  ['apps/cli', '../../../libs/pdf/src/index.ts', 'package name'],
  ['apps/profiler', 'kafkajs/types', 'only libs/bus'],
])('refuses %s importing %s', (from, specifier, rule) => {
  expect(check([from, specifier])).toEqual([expect.stringContaining(rule)]);
});

it('refuses a cycle, and a project without a layer', () => {
  expect(check(['libs/bus', '@pagelake/events'], ['libs/events', '@pagelake/bus'])).toEqual([
    'A cycle: libs/bus -> libs/events -> libs/bus.',
  ]);
  expect(brokenRules([], [{ folder: 'libs/new', tags: [] }])).toEqual([expect.stringContaining('needs one of')]);
});

it('declares what the source ships apart from what only tests and builds use', () => {
  const root = { dependencies: { zod: '4' }, devDependencies: { preact: '11', vitest: '5' } };
  const imports = [
    ...['zod/v4', 'preact', 'node:fs', './b.ts', '@pagelake/events'].map((specifier) => ['src', specifier]),
    ...['vitest', 'zod', '@pagelake/bus', 'ms'].map((specifier) => ['test', specifier]),
  ].map(([folder, specifier]) => ({ file: `libs/bus/${folder}/a.ts`, specifier }));
  expect(declarationsFor('@pagelake/bus', imports, root)).toEqual({
    dependencies: { '@pagelake/events': '*', zod: '*' },
    devDependencies: { ms: '*', preact: '*', vitest: '*' },
  });
  expect(unpinned(imports, root)).toEqual([expect.stringContaining('imports ms')]);
});
