import type { Settings } from '@pagelake/config';
import { isIdle, type FileStatus } from '@pagelake/events';
import { PDF_SOURCE, type Row } from '@pagelake/lake';
import { EXIT } from '../exit-status.ts';
import { freshnessLines, freshnessOf } from '../freshness.ts';
import { requireTables } from '../open-lake.ts';
import { tableLines } from '../output/table.ts';
import { oneLine, say, toJson } from '../output/terminal.ts';
import { counted, shortPath } from '../output/words.ts';
import { connect, onKafka, openWorkspace } from '../workspace.ts';

const RECENT_ERRORS = 10;
const COLUMNS = ['file_id', 'file_path', 'processing_status', 'last_error', 'updated_at'];

export async function status(settings: Settings, options: { json?: boolean }): Promise<number> {
  await using workspace = await openWorkspace(settings);
  await using bus = await connect(workspace);
  const [lag, letters] = await Promise.all([bus.lag(), bus.deadLetters()]);
  if (isIdle(lag) && !onKafka(settings)) await requireTables(workspace.lake, settings);

  const files: Record<FileStatus, number> = { pending: 0, processing: 0, completed: 0, partial: 0, failed: 0 };
  const flawed: Row[] = [];
  for await (const row of workspace.lake.read(PDF_SOURCE.name, { columns: COLUMNS })) {
    files[row.processing_status as FileStatus]++;
    if (row.last_error) flawed.push(row);
  }
  const errors = flawed
    .sort((a, b) => Number(b.updated_at) - Number(a.updated_at))
    .slice(0, RECENT_ERRORS)
    .map((row) => ({
      at: new Date(Number(row.updated_at)).toISOString(),
      file_id: row.file_id,
      file_path: String(row.file_path),
      status: String(row.processing_status),
      error: String(row.last_error),
    }));

  const freshness = await freshnessOf(workspace);
  if (options.json) {
    say(toJson({ files, lag, dead_letters: letters.length, recent_errors: errors, ...freshness }, 2));
    return EXIT.done;
  }
  const pairs = (names: [string, string], counts: Record<string, number>): string[] =>
    tableLines(
      names,
      Object.entries(counts).map(([name, count]) => ({ [names[0]]: name, [names[1]]: count })),
    );
  say(...pairs(['status', 'files'], files), '', ...pairs(['stage', 'lag'], lag), ...freshnessLines(freshness));
  if (letters.length > 0) say('', `${counted(letters.length, 'dead letter')}: see pagelake dlq list`);
  if (errors.length > 0) say('', 'Recent errors:');
  for (const { at, status, file_path, error } of errors) {
    say(`  ${at.slice(0, 19)}Z  ${status.padEnd(7)}  ${oneLine(shortPath(file_path))}: ${oneLine(error)}`);
  }
  return EXIT.done;
}
