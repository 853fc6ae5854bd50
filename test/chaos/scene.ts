import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { sha256 } from '@pagelake/storage';
import { startClaudeMock } from '../support/claude-mock.ts';
import { Fleet, until, type Values } from '../harness/fleet.ts';
import { lastingRows } from '../harness/lasting-rows.ts';
import { scannedPdf, textPdf } from '../pdf-fixtures/pdfs.ts';

export interface Plan {
  /** Decides the files, the faults and their order. Where in its work a process is hit depends on the machine too. */
  seed: number;
  /** On the local log, all of them are kills. */
  faults: number;
  folder: string;
  cli?: string;
}

/** Long enough for kills to find pages in flight. */
const MODEL_DELAY_MS = 400;
/** Faults that hit a file choose among this many of the newest, whose events are the likeliest to be in flight. */
const NEWEST = 4;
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
  const retiredIds: string[] = [];
  const lake = await openDeltaLake(settingsFrom({ out }));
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
    put(name, content);
    if (!replaces) names.push(name);
  }

  function put(name: string, content: Uint8Array | string) {
    writeFileSync(join(folder, 'draft'), content);
    renameSync(join(folder, 'draft'), join(inbox, name));
  }

  /** Replaces a file by one that cannot be read, so that all its rows must go. */
  function spoilFile() {
    put(names.at(-1 - roll(Math.min(NEWEST, names.length)))!, `No PDF any more, ${roll(1e9)}`);
  }

  /**
   * Returns the path of a file to forget: the newest whose present content the lake has heard of. The file stays in
   * the inbox and never changes again, and its rows are expected to be gone.
   */
  async function retireFile() {
    let name: string | undefined;
    await until('the lake knows a file', async () => {
      const rows = await Array.fromAsync(lake.read('pdf_source', { columns: ['content_sha256'] }));
      const known = new Set(rows.map((row) => row.content_sha256));
      return (name = names.findLast((some) => known.has(sha256(readFileSync(join(inbox, some))))));
    });
    names.splice(names.indexOf(name!), 1);
    retiredIds.push(sha256(join(inbox, name!)));
    return join(inbox, name!);
  }

  async function calmRows() {
    const calm = join(folder, 'calm');
    await using quiet = new Fleet({ ...shared, out: calm }, { env: mock.env, cli });
    const { code, stderr } = await quiet.run('run');
    if (code !== 0 && code !== 3) throw new Error(`The calm run ended with ${code}:\n${stderr}`);
    const isKept = (row: string) => !retiredIds.includes(JSON.parse(row).file_id);
    const tables = Object.entries(await lastingRows(calm));
    return Object.fromEntries(tables.map(([table, rows]) => [table, rows.filter(isKept)]));
  }

  return {
    roll,
    out,
    fleet,
    addFile,
    spoilFile,
    retireFile,
    calmRows,
    async [Symbol.asyncDispose]() {
      await fleet[Symbol.asyncDispose]();
      await Promise.all([mock.close(), lake.close()]);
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
