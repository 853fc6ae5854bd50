// Records the files in released/ from a built checkout of the release:
//   git worktree add ../release e062b96 && (cd ../release && npm ci)
//   node test/compatibility/record.ts ../release && npm run format
// They stand for what users have, so never record them from a later commit to make a test pass.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import '../support/clean-environment.ts';
import { recordLakes } from './record-lakes.ts';
import { RELEASE, SURFACE } from './scene.ts';
import { withoutImplied } from './surface/outputs.ts';
import { readSurface } from './surface/read.ts';
import type { Samples } from './surface/settings.ts';

const PRICES = { model: { input: 1, output: 2 } };
const PROCESSORS = { phase_1: [], phase_2: [{ class: 'taxa.TaxaExtractor', params: {} }] };
/** A setting's sample is the first of these that it takes, so wider types come first. */
const CANDIDATES = [['a', 'b'], 'gbk', 1.5, 0.5, 300, true, PRICES, PROCESSORS];

async function sampleSettings(root: string): Promise<Samples> {
  const { settingsSchema } = await import(pathToFileURL(join(root, 'libs/config/src/schema.ts')).href);
  const samples = Object.entries(settingsSchema.shape).map(([key, kind]) => {
    const inner = kind.unwrap();
    const sample = CANDIDATES.find((value) => kind.safeParse(value).success);
    return [key, inner.type === 'enum' ? inner.options : [sample]];
  });
  return Object.fromEntries(samples);
}

const root = resolve(process.argv[2] ?? '.');
const commit = execFileSync('git', ['-C', root, 'rev-parse', 'HEAD'], { encoding: 'utf8' });
if (!commit.startsWith(RELEASE)) throw new Error(`${root} is not a checkout of ${RELEASE}.`);

if (!process.argv.includes('--surface-only')) await recordLakes(root);
const folder = mkdtempSync(join(tmpdir(), 'pagelake-surface-'));
const facts = await readSurface(root, folder).finally(() => rmSync(folder, { recursive: true }));
for (const part of ['reports', 'routes']) facts[part] = withoutImplied(facts[part]);
writeFileSync(SURFACE, `${JSON.stringify({ settings: await sampleSettings(root), facts }, null, 2)}\n`);
