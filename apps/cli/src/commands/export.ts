import { mkdir, realpath } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import type { Settings } from '@pagelake/config';
import { tableTexts, tableToCsv } from '@pagelake/document';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { withoutTaken, type Lake, type Row } from '@pagelake/lake';
import { confinedKey, FolderStore } from '@pagelake/storage';
import { EXIT } from '../exit-status.ts';
import { figureWriter } from '../figures.ts';
import { openLake } from '../open-lake.ts';
import { markdownOf } from '../output/markdown.ts';
import { say } from '../output/terminal.ts';
import { counted } from '../output/words.ts';

const FILES = 'SELECT file_id, file_path, relative_path FROM pdf_source ORDER BY file_path';
const PAGES = "SELECT file_id, 'paragraph' AS kind, text AS value FROM pdf_documents";
const TABLES = `
  SELECT s.file_id, s.value, f.file_name
  FROM pdf_sections s JOIN pdf_source f ON f.file_id = s.file_id
  WHERE s.kind = 'table' ORDER BY s.file_id, s.paragraph_number`;
const sectionsQuery = (hasLinks: boolean): string => `
  SELECT d.file_id, s.paragraph_number, s.kind, s.heading_level, s.value${hasLinks ? ', s.links, s.link_texts, s.link_starts' : ''}
  FROM pdf_documents d LEFT JOIN pdf_sections s ON s.file_id = d.file_id
  ORDER BY d.file_id, s.paragraph_number`;

export async function exportDocuments(
  folder: string,
  settings: Settings,
  options: { pages?: boolean; tables?: boolean },
): Promise<number> {
  if (options.pages && options.tables) {
    throw new PagelakeError('usage', 'bad_settings', 'Give either --pages or --tables, not both.');
  }
  await using lake = await openLake(settings);
  const store = new FolderStore(folder);
  const names = await namesByFile(lake, store);
  const root = await mkdir(folder, { recursive: true }).then(
    () => realpath(folder),
    (cause: unknown) => Promise.reject(new PagelakeError('halt', 'cannot_write', `${folder}: ${messageOf(cause)}`)),
  );

  const keyOf = async (id: string): Promise<string> => {
    const name = names.get(id) ?? `${id}.md`;
    return (await leavesFolder(root, name)) ? `${id}.md` : name;
  };
  if (options.tables) {
    say(`Wrote ${counted(await writeTables(lake, store, keyOf), 'CSV file')} to ${folder}.`);
    return EXIT.done;
  }

  // A lake that an earlier release wrote last has no columns for links.
  const sections = withoutTaken(await lake.tables()).find(({ name }) => name === 'pdf_sections');
  const query = options.pages ? PAGES : sectionsQuery(!!sections?.columns.some(({ name }) => name === 'link_texts'));
  const withFigures = options.pages ? undefined : await figureWriter(lake, settings, store);
  let count = 0;
  for await (const [id, stored] of byFile((await lake.query(query)).rows)) {
    const key = await keyOf(id);
    const rows = (await withFigures?.(id, key, stored)) ?? stored;
    await store.put(key, Buffer.from(`${rows.map(markdownOf).join('\n\n').trimEnd()}\n`));
    count++;
  }
  say(`Wrote ${counted(count, 'Markdown file')} to ${folder}.`);
  return EXIT.done;
}

/** Writes `NAME.table-N.csv` beside where `NAME.md` would be. It reads the sections, so it works on any release's lake. */
async function writeTables(lake: Lake, store: FolderStore, keyOf: (id: string) => Promise<string>): Promise<number> {
  let count = 0;
  for await (const [id, rows] of byFile((await lake.query(TABLES)).rows)) {
    const stem = (await keyOf(id)).replace(/\.md$/, '');
    const tables = rows.map((row) => tableTexts(String(row.value), /\.md$/i.test(String(row.file_name))));
    for (const [at, texts] of tables.filter((table) => table.length > 0).entries()) {
      await store.put(`${stem}.table-${at + 1}.csv`, Buffer.from(tableToCsv(texts)));
      count++;
    }
  }
  return count;
}

/** Each file's relative path with `.md`. A name that another document, a folder or an input has gets part of the id. */
async function namesByFile(lake: Lake, store: FolderStore): Promise<Map<string, string>> {
  const files = await Array.fromAsync((await lake.query(FILES)).rows);
  const taken = new Set(files.map((file) => String(file.file_path).toLowerCase()));
  for (const file of files) {
    const key = confinedKey(String(file.relative_path));
    for (const { index } of key.matchAll(/(?<=\.md)\//gi)) taken.add(store.uri(key.slice(0, index)).toLowerCase());
  }
  return new Map(
    files.map((file) => {
      const id = String(file.file_id);
      const stem = confinedKey(String(file.relative_path)).replace(/(?<=[^/])\.\w{1,4}$/, '');
      const name = taken.has(store.uri(`${stem}.md`).toLowerCase()) ? `${stem}.${id.slice(0, 12)}.md` : `${stem}.md`;
      taken.add(store.uri(name).toLowerCase());
      return [id, name];
    }),
  );
}

/** Whether a symbolic link that is in the folder already would lead the file out of it. */
async function leavesFolder(root: string, key: string): Promise<boolean> {
  for (let folder = dirname(join(root, key)); ; folder = dirname(folder)) {
    const real = await realpath(folder).catch(() => undefined);
    if (real) return !join(real, sep).startsWith(join(root, sep));
  }
}

async function* byFile(rows: AsyncIterable<Row>): AsyncIterable<[string, Row[]]> {
  let group: Row[] = [];
  for await (const row of rows) {
    if (group[0] && group[0].file_id !== row.file_id) {
      yield [String(group[0].file_id), group];
      group = [];
    }
    group.push(row);
  }
  if (group[0]) yield [String(group[0].file_id), group];
}
