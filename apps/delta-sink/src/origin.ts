import type { DocumentParsed } from '@pagelake/events';
import { PDF_SOURCE, type Lake, type Row } from '@pagelake/lake';
import type { FileNews } from './rows.ts';

const COLUMNS = ['pagelake_version', 'settings', 'page_limit'];

/**
 * The columns of pdf_source that say what made each file's rows. They follow the rows, not the status: a file keeps
 * them until one of `results` replaces or clears its rows. `known` are the files that have a row in pdf_source.
 */
export async function originsOf(results: FileNews[], known: Iterable<string>, lake: Lake): Promise<Map<string, Row>> {
  const origins = new Map(
    results.map((news) => [news.job.file_id, 'body' in news && news.body ? columnsOf(news) : {}]),
  );
  const keys = [...known].filter((id) => !origins.has(id));
  if (keys.length === 0) return origins;
  for await (const { file_id, ...row } of lake.read(PDF_SOURCE.name, { columns: ['file_id', ...COLUMNS], keys })) {
    origins.set(String(file_id), row);
  }
  return origins;
}

function columnsOf({ recipe = [], page_limit }: DocumentParsed): Row {
  if (recipe.length === 0) return {};
  const versions = new Set(recipe.map(({ version }) => version));
  const given = recipe.flatMap(({ settings }) => Object.entries(JSON.parse(settings) as Record<string, unknown>));
  const settings = [...Map.groupBy(given, ([key]) => key)].map(([key, entries]) => {
    const values = [...new Map(entries.map(([, value]) => [JSON.stringify(value), value])).values()];
    return [key, values.length > 1 ? { mixed: values } : values[0]];
  });
  return {
    pagelake_version: versions.has(null) ? null : [...versions].sort().join(', '),
    settings: JSON.stringify(Object.fromEntries(settings)),
    page_limit,
  };
}
