// How often each way of matching finds the passage that answers a question.
// Usage: node bench/search-quality.ts LAKE QUESTIONS.json, where the file lists { question, file, quote }.
import { readFileSync } from 'node:fs';
import { loadSettings } from '@pagelake/config';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { rowsOf, Searcher, type Match } from '@pagelake/search';

interface Question {
  question: string;
  /** A part of the file's name. */
  file: string;
  /** A few words that the right passage holds. */
  quote: string;
}

type Passage = { file_name: string; text: string };

const DEPTH = 5;
const TARGET = 0.85;
const KEYWORD = `SELECT attachment_name AS file_name, value AS text FROM pdf_sections
  WHERE contains(lower(value), lower(?)) ORDER BY attachment_name, paragraph_number`;

const [out, path] = process.argv.slice(2);
if (!out || !path) throw new Error('Usage: node bench/search-quality.ts LAKE QUESTIONS.json');
const questions = JSON.parse(readFileSync(path, 'utf8')) as Question[];
const settings = await loadSettings({ flags: { out: { value: out, flag: 'LAKE' } } });
const lake = await openDeltaLake(settings);
const searcher = new Searcher(lake, settings);

const plain = (text: string): string => text.toLowerCase().replaceAll(/\s+/g, ' ');
const answers = ({ file, quote }: Question, { file_name, text }: Passage): boolean =>
  file_name.includes(file) && plain(text).includes(plain(quote));

async function find(query: string, match: Match | 'keyword'): Promise<Passage[]> {
  if (match === 'keyword') return rowsOf<Passage>(lake, { text: KEYWORD, parameters: [query] });
  return (await searcher.search({ query, match, limit: DEPTH })).hits;
}

for (const question of questions) {
  const holders = await find(question.quote, 'keyword');
  if (!holders.some((passage) => answers(question, passage))) console.log(`No section holds "${question.quote}".`);
}
const { match: best } = await searcher.search({ query: 'any', limit: 1 });
for (const match of ['keyword', 'ranked', ...(best === 'hybrid' ? ['semantic', 'hybrid'] : [])] as (
  Match | 'keyword'
)[]) {
  const places: number[] = [];
  for (const question of questions) {
    const found = (await find(question.question, match)).slice(0, DEPTH);
    places.push(found.findIndex((passage) => answers(question, passage)) + 1);
  }
  const [first, within] = [places.filter((place) => place === 1).length, places.filter(Boolean).length];
  const missed = places.flatMap((place, at) => (place === 0 && within > 0 ? [at + 1] : []));
  console.log(
    `${match}: of ${places.length}, ${first} first and ${within} in the first ${DEPTH}; missed: ${missed.join(' ')}`,
  );
  if (match === 'hybrid' && within < TARGET * places.length) process.exitCode = 1;
}
await searcher.close();
await lake.close();
