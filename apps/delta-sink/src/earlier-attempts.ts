import { PDF_SOURCE, type Lake } from '@pagelake/lake';
import type { FileNews } from './rows.ts';

const COLUMNS = ['file_id', 'processing_status', 'processing_attempts', 'earlier_attempts'];

/** For each file that is being redone, the attempts that it had when it last read `completed`. They cost it no retry. */
export async function earlierAttempts(all: readonly FileNews[], lake: Lake): Promise<Map<string, unknown>> {
  const keys = all
    .filter(({ status, job }) => status !== 'completed' && (job.attempt > 1 || job.options.keep_rows))
    .map(({ job }) => job.file_id);
  const attempts = new Map<string, unknown>();
  if (keys.length === 0) return attempts;
  for await (const row of lake.read(PDF_SOURCE.name, { columns: COLUMNS, keys })) {
    const completed = row.processing_status === 'completed';
    attempts.set(String(row.file_id), completed ? row.processing_attempts : row.earlier_attempts);
  }
  return attempts;
}
