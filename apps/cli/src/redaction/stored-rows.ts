import { isDeepStrictEqual } from 'node:util';
import { amendedAt } from '@pagelake/events';
import { PDF_DOCUMENTS, PDF_PROFILE, PDF_SOURCE, type Replacement, type Row } from '@pagelake/lake';
import { openRedactors } from '@pagelake/processors';
import { DigestMap } from '@pagelake/storage';
import { counted } from '../output/words.ts';
import type { Workspace } from '../workspace.ts';
import { recallRedaction } from './memory.ts';

/** Rows rewritten in one commit. */
const BATCH = 5000;

/** Redacts the producers that pdf_profile holds already. No replay of section-parser reaches them. */
export async function redactProfiles({ settings, lake, log }: Workspace): Promise<void> {
  const redactors = openRedactors(settings, (cause) => log.warn(cause));
  // A lake has few distinct producers.
  const redacted = new Map<string, string | null>();
  const changed: Replacement[] = [];
  try {
    for await (const row of lake.read(PDF_PROFILE.name)) {
      if (typeof row.producer !== 'string') continue;
      if (!redacted.has(row.producer)) redacted.set(row.producer, await redactors.redact(row.producer));
      const producer = redacted.get(row.producer);
      if (producer === row.producer) continue;
      // It outranks the event that brought the row, which a replay of delta-sink would bring again.
      const updated_at = amendedAt(Number(row.updated_at));
      const version = [Number(row.ingestion_timestamp), updated_at] as const;
      changed.push({ key: String(row.file_id), version, rows: [{ ...row, producer, updated_at }] });
      if (changed.length >= BATCH) await lake.replace(PDF_PROFILE.name, changed.splice(0));
    }
    await lake.replace(PDF_PROFILE.name, changed);
  } finally {
    await redactors.close();
  }
}

/** The number of files whose text was stored before the lake's last redactor was added. */
export async function countUnredacted({ settings, lake }: Workspace): Promise<number> {
  const remembered = await recallRedaction(settings);
  if (!remembered?.required.length) return 0;
  const older = new DigestMap();
  for await (const row of lake.read(PDF_DOCUMENTS.name, { columns: ['file_id', 'updated_at'] })) {
    if (Number(row.updated_at) < remembered.since) older.set(String(row.file_id));
  }
  if (older.size === 0) return 0;
  // The same processors may have made older rows, before the requirement was lifted and added again.
  let count = 0;
  for await (const row of lake.read(PDF_SOURCE.name, { columns: ['file_id', 'settings'] })) {
    if (!older.has(String(row.file_id))) continue;
    const { process_df } = JSON.parse(String(row.settings ?? '{}')) as Row;
    if (!isDeepStrictEqual(process_df, remembered.process_df)) count++;
  }
  return count;
}

export function unredactedNotice(count: number): string {
  const next = 'To redact them, run this with the same settings: pagelake run --mode outdated';
  return `Not redacted yet: ${counted(count, 'file')} with rows from before the lake's redactors. ${next}`;
}
