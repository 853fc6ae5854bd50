import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startClaudeMock } from '../support/claude-mock.ts';
import { Fleet, type Values } from '../harness/fleet.ts';
import { lastingRows } from '../harness/lasting-rows.ts';
import { scannedPdf, textPdf } from '../pdf-fixtures/pdfs.ts';

export interface Plan {
  /** Decides the files, the faults and their order. Where in its work a process is hit depends on the machine too. */
  seed: number;
  kills: number;
  folder: string;
  cli?: string;
}

/** Long enough for kills to find pages in flight. */
const MODEL_DELAY_MS = 400;
const WORDS = 'river stone harbour lantern meadow copper signal orchard winter ledger compass thread'.split(' ');

/** What both kinds of chaos share: seeded dice, an inbox that keeps changing, and a calm run to compare with. */
export async function sceneOf({ seed, folder, cli }: Plan, values: Values) {
  let state = (Math.imul(seed, 2_654_435_761) >>> 2) + 1;
  const roll = (below: number) => (state = (state * 48_271) % 2_147_483_647) % below;
  const [inbox, out] = [join(folder, 'in'), join(folder, 'lake')];
  mkdirSync(inbox, { recursive: true });
  const mock = await startClaudeMock({ delayMs: MODEL_DELAY_MS });
  const shared = { source_volume_path: inbox, engine: 'claude', max_docs_per_run: 1e6, pdf_workers: 1 };
  const fleet = new Fleet({ ...shared, ...values, out, log_level: 'info' }, { env: mock.env, cli });
  const names: string[] = [];
  let written = 0;

  const line = () => Array.from({ length: 6 }, () => WORDS[roll(WORDS.length)]).join(' ');
  const pages = (count: number) =>
    Array.from({ length: count }, (_, page) => [
      `Part ${written}.${page} is about ${WORDS[roll(12)]}.`,
      '',
      line(),
      line(),
    ]);

  /** Every tenth file is broken, and every fifth replaces an earlier one with fewer pages. */
  async function addFile() {
    const turn = ++written % 10;
    const replaces = turn % 5 === 0;
    const name = replaces ? names[roll(names.length)] : `file-${written}.pdf`;
    let content: Uint8Array;
    if (turn === 7) content = Buffer.from(`%PDF-1.7 and then nothing, ${written}`);
    else if (turn % 2 === 0) content = await scannedPdf(pages(replaces ? 1 : 2 + roll(6)));
    else content = await textPdf(pages(replaces ? 1 : 2 + roll(70)));
    writeFileSync(join(folder, 'draft'), content);
    renameSync(join(folder, 'draft'), join(inbox, name));
    if (!replaces) names.push(name);
  }

  async function calmRows() {
    const calm = join(folder, 'calm');
    await using quiet = new Fleet({ ...shared, out: calm }, { env: mock.env, cli });
    const { code, stderr } = await quiet.run('run');
    if (code !== 0 && code !== 3) throw new Error(`The calm run ended with ${code}:\n${stderr}`);
    return lastingRows(calm);
  }

  return {
    roll,
    out,
    fleet,
    addFile,
    calmRows,
    async [Symbol.asyncDispose]() {
      await fleet[Symbol.asyncDispose]();
      await mock.close();
    },
  };
}

export function sizeOf(tables: Record<string, string[]>) {
  return {
    files: tables.pdf_source.length,
    pages: tables.pdf_ocr_results.length,
    sections: tables.pdf_sections.length,
  };
}
