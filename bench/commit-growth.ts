// How the cost of a commit depends on the number of files in the lake.
// Usage: node bench/commit-growth.ts [SMALL_SIZE] [KEYS_PER_DATA_FILE]
import { hash } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { transact, type Action } from '@pagelake/delta';
import { PDF_SECTIONS, type Replacement } from '@pagelake/lake';
import { FolderStore } from '@pagelake/storage';
import { KEYS_TAG, packFingerprints } from '../libs/lake/src/keyed/fingerprints.ts';
import { KeyedTable } from '../libs/lake/src/keyed/table.ts';
import { FULL_FILE, WEIGHT_TAG } from '../libs/lake/src/keyed/weight.ts';

const SMALL = Number(process.argv[2] ?? 100_000);
const SIZES = [SMALL, 10 * SMALL];
/**
 * A full data file holds 250 documents of 200 sections, or 2,000 rows of pdf_source.
 * Here each document has one row, so that a table is quick to make.
 */
const KEYS_PER_DATA_FILE = Number(process.argv[3] ?? 250);
const BATCH = { files: 100, sectionsEach: 20 };
/** Enough for the mean to include compactions, checkpoints and rebuilds of the key directory. */
const ROUNDS = 100;
const TARGET_RATIO = 1.5;

interface Table {
  keyed: KeyedTable;
  filled: number;
  files: number;
}

function sectionsOf(file: number, length: number): Replacement {
  const [key, now] = [hash('sha256', String(file)), Date.now()];
  const fixed = { file_id: key, doc_id: key, attachment_name: `report-${file}.pdf`, kind: 'paragraph', page_number: 1 };
  const rows = Array.from({ length }, (_, index) => {
    const place = { paragraph_number: index + 1, line_number: index + 1 };
    return {
      ...fixed,
      ...place,
      value: `Section ${index} of file ${file}.`,
      ingestion_timestamp: now,
      updated_at: now,
    };
  });
  return { key, version: [now, now], rows };
}

async function madeUp(folder: string, size: number): Promise<Table> {
  const keyed = new KeyedTable(PDF_SECTIONS.name, new FolderStore(folder), (error) => {
    throw error;
  });
  await keyed.ensure(PDF_SECTIONS);
  await transact(keyed.log, 'WRITE', async (_, staged) => {
    const actions: Action[] = [];
    for (let first = 0; first < size; first += KEYS_PER_DATA_FILE) {
      const files = Array.from({ length: KEYS_PER_DATA_FILE }, (_, index) => sectionsOf(first + index, 1));
      const add = await staged.write(
        PDF_SECTIONS.columns,
        files.flatMap(({ rows }) => [...rows]),
        PDF_SECTIONS.key,
      );
      const keys = packFingerprints(files.map(({ key }) => key)).toString('base64');
      actions.push({ add: { ...add, tags: { [KEYS_TAG]: keys, [WEIGHT_TAG]: String(FULL_FILE) } } });
    }
    return actions;
  });
  await keyed.log.checkpoint();
  return { keyed, filled: size, files: size };
}

const KINDS: Record<string, (table: Table, round: number) => Replacement[]> = {
  [`add ${BATCH.files} files`]: (table) =>
    Array.from({ length: BATCH.files }, () => sectionsOf(table.files++, BATCH.sectionsEach)),
  'replace 1 file': ({ filled }, round) => [sectionsOf(Math.floor((round * filled) / ROUNDS), BATCH.sectionsEach)],
};

const folder = await mkdtemp(join(tmpdir(), 'pagelake-bench-'));
try {
  const tables: Table[] = [];
  for (const size of SIZES) tables.push(await madeUp(join(folder, String(size)), size));
  const stalls = monitorEventLoopDelay();
  stalls.enable();
  const report: Record<string, Record<string, number>> = {};
  for (const [kind, batchOf] of Object.entries(KINDS)) {
    const totals = tables.map((table) => ({ table, wall: 0, cpu: 0 }));
    // The tables take turns, so that a busy moment of the machine hits both alike.
    for (let round = 0; round < ROUNDS; round++) {
      for (const total of totals) {
        const batch = batchOf(total.table, round);
        const [started, usage] = [performance.now(), process.cpuUsage()];
        await total.table.keyed.replace(batch, []);
        await total.table.keyed.settle();
        const { user, system } = process.cpuUsage(usage);
        total.wall += performance.now() - started;
        total.cpu += (user + system) / 1000;
      }
    }
    const [small, large] = [totals[0]!, totals[1]!];
    report[kind] = {
      [`${SIZES[0]} files (ms)`]: Number((small.wall / ROUNDS).toFixed(1)),
      [`${SIZES[1]} files (ms)`]: Number((large.wall / ROUNDS).toFixed(1)),
      ratio: Number((large.wall / small.wall).toFixed(2)),
      'CPU (ms)': Number((large.cpu / ROUNDS).toFixed(1)),
      'CPU ratio': Number((large.cpu / small.cpu).toFixed(2)),
    };
    if (large.wall / small.wall > TARGET_RATIO) process.exitCode = 1;
  }
  console.table(report);
  console.log(`Means of ${ROUNDS} commits with their upkeep. The target is a ratio of at most ${TARGET_RATIO}.`);
  console.log(`The thread was blocked for at most ${Math.round(stalls.max / 1e6)} ms at a time.`);
} finally {
  await rm(folder, { recursive: true, force: true });
}
