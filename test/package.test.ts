import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { ROOT, run } from '../tools/peers/cache.ts';
import { SAMPLES_FOLDER } from './pdf-fixtures/pdfs.ts';
import { follow, stepsOf } from './support/manual.ts';
import { scratch } from './support/scratch.ts';

const root = scratch();
const cwd = join(root, 'project');
// The machine's own Node, which may be older than the one that the checkout brings.
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);
const outside = Object.entries(process.env).filter(
  ([name]) => !/^npm_(package|lifecycle|config_local|config_allow)/i.test(name),
);
const env = {
  ...Object.fromEntries(outside),
  PATH,
  XDG_CACHE_HOME: join(root, 'cache'),
  PAGELAKE_TESSERACT_RUNTIME: 'wasm',
};
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

beforeAll(async () => {
  // `npm test` has just built dist, and other tests are using it, so it must not be built again.
  const staged = join(root, 'staged');
  mkdirSync(staged);
  await run('cp', ['-r', ...manifest.files, staged], { cwd: ROOT });
  writeFileSync(join(staged, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  // The tutorial's own path to the file, so that its commands need no change.
  const packed = join(cwd, 'path/to');
  mkdirSync(packed, { recursive: true });
  await run('npm', ['pack', '--silent', '--pack-destination', packed], { cwd: staged, env });

  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  const quick = { npm_config_audit: 'false', npm_config_fund: 'false', npm_config_prefer_offline: 'true' };
  await follow(stepsOf('docs/tutorial.md', /your own project/), { cwd, env: { ...env, ...quick } });
});

it('runs the tutorial word for word', { timeout: 600_000 }, async () => {
  const steps = stepsOf('docs/tutorial.md', /^\d\. /);
  expect(steps.filter(({ shown }) => !shown)).toEqual([]);
  await follow(steps, { cwd, env });
});

it("gives the README's first result", { timeout: 600_000 }, async () => {
  cpSync(join(cwd, 'node_modules/pagelake/samples'), join(cwd, 'samples'), { recursive: true });
  const steps = stepsOf('README.md', /^# pagelake/);
  expect(steps.filter(({ shown }) => !shown)).toEqual([]);
  await follow(steps, { cwd, env: { ...env, PAGELAKE_OUT: 'readme-lake' } });
});

it('has the console and the changelog', () => {
  expect(readFileSync(join(cwd, 'node_modules/pagelake/CHANGELOG.md'), 'utf8')).toContain(`## ${manifest.version}`);
  expect(readFileSync(join(cwd, 'node_modules/pagelake/dist/console/index.html'), 'utf8')).toContain('<title>');
});

it('has a typed library', async () => {
  const program = `
    import { metadataFromSections, sectionsByKeyword, sectionsFromPdf, sectionsFromText } from 'pagelake';
    import type { Processor, Row, Section } from 'pagelake';
    export class Same implements Processor { process = (rows: Row[]): Row[] => rows; }
    const paper: Section[] = await sectionsFromPdf(${JSON.stringify(join(SAMPLES_FOLDER, 'paper.pdf'))});
    const scan = await sectionsFromPdf(${JSON.stringify(join(SAMPLES_FOLDER, 'scan.pdf'))});
    const text = sectionsFromText('The first page is here.\\fThe second page is here.');
    // @ts-expect-error A page number is no string.
    const page: string = sectionsByKeyword(text, 'SECOND')[0].page_number;
    console.log(JSON.stringify([metadataFromSections(paper).title, scan.length > 0, page]));`;
  writeFileSync(join(cwd, 'use.ts'), program);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  await run(process.execPath, [tsc, '--strict', '--noEmit', '--module', 'nodenext', 'use.ts'], { cwd });
  const { stdout } = await run(process.execPath, ['use.ts'], { cwd, env });
  expect(JSON.parse(stdout)).toEqual(['Seasonal Clarity of Four Upland Lakes', true, 2]);
});
