import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setTimeout as sleep } from 'node:timers/promises';
import { constants, zstdCompressSync } from 'node:zlib';
import { startClaudeMock } from '../support/claude-mock.ts';
import { scannedPdf, textPdf } from '../pdf-fixtures/pdfs.ts';
import { builtPackage } from './package-under-test.ts';
import { ARCHIVE, HOME, INPUTS, INTERRUPTED, PAID_TEXT, SETTINGS } from './scene.ts';

const AGE_MS = 2 * 365 * 86_400_000;
/** Time for the stages that are not held to commit what they have done. */
const SETTLE_MS = 2000;

const TREATMENT = `Taxonomy

Mycena lacustris Berg & Holm, sp. nov.

Pileus 8–15 mm diam., conical to campanulate, pale brown, smooth, margin striate. Lamellae adnate, white. Stipe 30–50 × 1–2 mm, cylindrical, hollow, glabrous. Basidiospores 7–9 × 4–5 µm, ellipsoid, hyaline, smooth, amyloid. Basidia 22–28 × 6–8 µm, clavate, 4-spored. Clamp connections present.
`;

async function writeInputs(root: string): Promise<void> {
  const files: Record<string, string | Uint8Array> = {
    'finished/treatment.txt': TREATMENT,
    'finished/broken.pdf': 'This is not a PDF.',
    'finished/paid.pdf': await scannedPdf([['The first sheet of the ledger.'], ['The second sheet of the ledger.']]),
    'unfinished/ocr-was-off.pdf': await scannedPdf([['This sheet waits for OCR.']]),
    'unfinished/pending.pdf': await textPdf([['This file was only profiled.']]),
  };
  for (const name of Object.keys(INTERRUPTED)) {
    files[`unfinished/${name}`] = await scannedPdf([[`The only sheet of ${name}.`]]);
  }
  for (const group of ['finished', 'unfinished']) mkdirSync(join(INPUTS, group), { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(INPUTS, name), content);
  for (const name of ['paper.pdf', 'report.pdf', 'scan.pdf']) {
    cpSync(join(root, 'samples', name), join(INPUTS, 'finished', name));
  }
}

function endOf(out: string, topic: string): number {
  using log = new DatabaseSync(join(out, 'checkpoints/log.db'), { readOnly: true });
  return Number(log.prepare('SELECT end FROM topics WHERE topic = ?').get(topic)?.end ?? 0);
}

/** Archives a finished lake, the same lake after runs that were killed, their inputs, and what the release read. */
export async function recordLakes(root: string): Promise<void> {
  const work = join(HOME, 'recording');
  const out = join(HOME, 'lake');
  for (const folder of [INPUTS, work, out]) rmSync(folder, { recursive: true, force: true });
  await writeInputs(root);
  const mock = await startClaudeMock({ script: () => ({ text: PAID_TEXT }) });
  const release = builtPackage(root, {
    ...SETTINGS,
    ...mock.env,
    NODE_OPTIONS: `--import ${new URL('record-preload.ts', import.meta.url)}`,
    RECORD_AGE_MS: String(AGE_MS),
  });
  const run = (input: string, ...flags: string[]) => ['run', join(INPUTS, input), '--out', out, ...flags];

  async function keep(name: string): Promise<void> {
    cpSync(out, join(work, name), { recursive: true });
    const rows = await release.rows(out, readdirSync(join(out, 'tables')));
    const exported = await release.exported(out, join(work, `${name}-export`));
    writeFileSync(join(work, `${name}.json`), JSON.stringify({ rows, exported }));
  }

  await release.run(run('finished/scan.pdf', '--engine', 'tesseract'));
  await release.run(run('finished'), { PAGELAKE_STORE_FILE_CONTENT: 'true' });
  // Replaced rows and a trimmed copy.
  await release.run(run('finished/paper.pdf', '--mode', 'reprocess_all', '--trim-to-pages', '1'));
  await release.run(run('finished/paper.pdf', '--mode', 'reprocess_all'));
  await keep('finished');

  await release.run(run('unfinished/ocr-was-off.pdf', '--ocr', 'never'));
  await release.run(run('unfinished/pending.pdf', '--profile-only'));
  const held: string[] = [];
  for (const [name, topic] of Object.entries(INTERRUPTED)) {
    held.push(topic);
    const before = endOf(out, topic);
    const { child, output, done } = release.start(run(`unfinished/${name}`), { RECORD_HELD_TOPICS: held.join() });
    while (endOf(out, topic) === before) {
      if (child.exitCode !== null) throw new Error(`${name} did not reach ${topic}: ${output.stderr}`);
      await sleep(200);
    }
    await sleep(SETTLE_MS);
    child.kill('SIGKILL');
    await done;
  }
  await keep('unfinished');
  await mock.close();

  cpSync(INPUTS, join(work, 'inputs'), { recursive: true });
  const members = ['inputs', 'finished', 'finished.json', 'unfinished', 'unfinished.json'];
  const flags = ['-cf', '-', '--owner=0', '--group=0', '--numeric-owner', '-C', work];
  const tar = execFileSync('tar', [...flags, ...members], { maxBuffer: Infinity });
  writeFileSync(ARCHIVE, zstdCompressSync(tar, { params: { [constants.ZSTD_c_compressionLevel]: 19 } }));
  for (const folder of [work, out]) rmSync(folder, { recursive: true });
}
