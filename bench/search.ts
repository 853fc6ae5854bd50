// Time and memory of a ranked search on a large lake, beside the keyword search.
// Usage, after a build: node bench/search.ts [SECTIONS] [FOLDER]. The lakes in a FOLDER are kept and used again.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { PDF_SECTIONS, PDF_SOURCE, type Row } from '@pagelake/lake';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { sha256 } from '@pagelake/storage';
import { freshFolder, inTurn, measure, PAGELAKE, type Measurement } from './speed/measure.ts';

const SECTIONS = Number(process.argv[2] ?? 1_000_000);
const FOLDER = process.argv[3] ?? freshFolder();
const SECTIONS_PER_FILE = 200;
const FILES_PER_COMMIT = 100;
/** The smaller lake is this many times smaller. */
const GROWTH = 4;
const ROUNDS = 3;
const TARGET = { seconds: 2, megabytes: 500 };

const COMMONEST = 'the of and to in is that for with as was on are by be this from at which were'.split(' ');
const SYLLABLES = 'ba con de fi gra ho jun ka le mi nor pa qui ro sta te ul ver wo xan'.split(' ');
const VOCABULARY = 50_000;

/** Made-up words, the rarer the longer. */
function wordAt(rank: number): string {
  const digits = [...rank.toString(SYLLABLES.length)];
  return COMMONEST[rank] ?? digits.map((digit) => SYLLABLES[parseInt(digit, SYLLABLES.length)]).join('');
}

const WORDS = Array.from({ length: VOCABULARY }, (_, rank) => wordAt(rank));
let seed = 1;
const random = (): number => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
/** By Zipf's law, as in real text. */
const anyWord = (): string => WORDS[Math.floor(VOCABULARY ** random()) - 1]!;

/** Its sections have 5 to 65 words. */
function rowsOf(file: number): { source: Row; sections: Row[] } {
  const name = `report-${file}.pdf`;
  const own = { file_id: sha256(name), ingestion_timestamp: 1, updated_at: 1 };
  const place = { file_path: `/data/${name}`, file_name: name, relative_path: name, file_size: 1 };
  return {
    source: { ...own, ...place, modification_time: 1, processing_status: 'completed', processing_attempts: 1 },
    sections: Array.from({ length: SECTIONS_PER_FILE }, (_, at) => ({
      ...own,
      value: `${Array.from({ length: 5 + Math.floor(random() * 61) }, anyWord).join(' ')}.`,
      doc_id: own.file_id,
      attachment_name: name,
      paragraph_number: at + 1,
      line_number: 2 * at + 1,
      page_number: 1 + Math.floor(at / 10),
      kind: 'paragraph',
    })),
  };
}

/** Commit by commit, as the sink would, and without `pagelake maintain`. */
async function lakeOf(sections: number): Promise<string> {
  const out = join(FOLDER, String(sections));
  if (existsSync(out)) return out;
  const lake = await openDeltaLake(settingsFrom({ out }));
  await Promise.all([PDF_SOURCE, PDF_SECTIONS].map((table) => lake.ensure(table)));
  const count = Math.ceil(sections / SECTIONS_PER_FILE);
  for (let first = 0; first < count; first += FILES_PER_COMMIT) {
    const files = Array.from({ length: Math.min(FILES_PER_COMMIT, count - first) }, (_, at) => rowsOf(first + at));
    const write = (table: string, rows: (file: (typeof files)[number]) => Row[]): Promise<void> =>
      lake.replace(
        table,
        files.map((file) => ({ key: String(file.source.file_id), rows: rows(file) })),
      );
    await write(PDF_SECTIONS.name, (file) => file.sections);
    await write(PDF_SOURCE.name, (file) => [file.source]);
  }
  await lake.close();
  return out;
}

const [small, large] = [await lakeOf(SECTIONS / GROWTH), await lakeOf(SECTIONS)];
/** Five words that count, from one that a tenth of the sections hold to a rare one. */
const QUESTION = `which ${WORDS[30]} of the ${WORDS[150]} ${WORDS[700]} is in a ${WORDS[3000]} ${WORDS[20_000]}?`;

async function search(out: string, query: string, match: string): Promise<Measurement> {
  const result = await measure([...PAGELAKE, 'search', query, '--match', match, '--limit', '10', '--out', out]);
  if (result.stdout === '') throw new Error(`Nothing was found for "${query}".`);
  return result;
}

const results = await inTurn(ROUNDS, {
  keyword: () => search(large, WORDS[700]!, 'keyword'),
  ranked: () => search(large, QUESTION, 'ranked'),
  [`ranked, 1/${GROWTH} of the lake`]: () => search(small, QUESTION, 'ranked'),
});
console.log(`${SECTIONS} sections; the whole command, median of ${ROUNDS}`);
for (const [name, { seconds, megabytes }] of Object.entries(results)) {
  console.log(`${name}: ${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`);
}
const [keyword, ranked, smaller] = Object.values(results) as [Measurement, Measurement, Measurement];
const growth = Math.max(ranked.seconds / smaller.seconds, ranked.megabytes / smaller.megabytes);
const met = ranked.seconds < TARGET.seconds && ranked.megabytes < TARGET.megabytes && growth <= GROWTH;
console.log(`ranked takes ${(ranked.seconds / keyword.seconds).toFixed(1)} times as long as keyword`);
console.log(`it grows ${growth.toFixed(1)} times for ${GROWTH} times the lake`);
console.log(`aim ${TARGET.seconds} s, ${TARGET.megabytes} MB and growth up to ${GROWTH}: ${met ? 'met' : 'MISSED'}`);
if (!met) process.exitCode = 1;
