import { shapingOf, VERSION, type Settings } from '@pagelake/config';
import { kindOf } from '@pagelake/errors';
import { PDF_OCR_RESULTS, PDF_SOURCE, type Lake, type Row } from '@pagelake/lake';
import { extractionsOf, extractsFields, shapingOfPlans } from '@pagelake/processors';
import { DigestMap } from '@pagelake/storage';
import { knownFiles, recall, type KnownFile } from './memory.ts';

const COLUMNS = ['file_id', 'processing_status', 'pagelake_version', 'settings', 'page_limit'];
/** Files that are looked up in another table at once. */
const BATCH = 5000;

/** How a file's rows compare with what this version and these settings would make. */
export interface Standing {
  fileId: string;
  /** `version`, `page_limit` and the names of the settings that differ. Empty when the file is up to date. */
  reasons: string[];
  /** A page limit left some of its pages unread. */
  inPart: boolean;
}

/** The standing of every file that has rows, or of those among these ids. */
export async function* standings(lake: Lake, settings: Settings, ids?: readonly string[]): AsyncIterable<Standing> {
  const judge = judgeBy(settings, await schemasOf(settings));
  const doubtful: Row[] = [];
  async function* thoseWithRows(): AsyncIterable<Standing> {
    const rows = doubtful.splice(0);
    if (rows.length === 0) return;
    const keys = rows.map((row) => String(row.file_id));
    const stored = new Set<unknown>();
    for await (const row of lake.read(PDF_OCR_RESULTS.name, { columns: ['file_id'], keys })) stored.add(row.file_id);
    yield* rows.filter((row) => stored.has(row.file_id)).map(judge);
  }

  for await (const row of lake.read(PDF_SOURCE.name, { columns: COLUMNS, keys: ids })) {
    if (row.settings !== null || ['completed', 'partial'].includes(String(row.processing_status))) yield judge(row);
    // Without a record, a file that is pending or failed may still have rows from an earlier pass.
    else if (doubtful.push(row) >= BATCH) yield* thoseWithRows();
  }
  yield* thoseWithRows();
}

/** As `recall`. In the mode `outdated`, the files to redo are marked. */
export async function recallFor(
  settings: Settings,
  lake: Lake,
  ids: readonly string[],
): Promise<Map<string, KnownFile>> {
  const known = await recall(lake, ids);
  if (settings.processing_mode !== 'outdated' || known.size === 0) return known;
  for await (const { fileId, reasons } of standings(lake, settings, ids)) {
    const file = known.get(fileId);
    if (file) file.outdated = reasons.length > 0;
  }
  return known;
}

/** As `recallFor`, for all known files, one at a time. */
export async function* knownFor(settings: Settings, lake: Lake): AsyncIterable<KnownFile> {
  if (settings.processing_mode !== 'outdated') return yield* knownFiles(lake);
  const outdated = new DigestMap();
  for await (const { fileId, reasons } of standings(lake, settings)) if (reasons.length > 0) outdated.set(fileId);
  for await (const file of knownFiles(lake)) yield Object.assign(file, { outdated: outdated.has(file.file_id) });
}

const schemas = new WeakMap<Settings, Promise<Row>>();

/** Read once, as section-parser does. Where a schema's file cannot be read, the schemas are not compared. */
async function schemasOf(settings: Settings): Promise<Row> {
  if (!extractsFields(settings)) return {};
  if (!schemas.has(settings)) schemas.set(settings, extractionsOf(settings).then(shapingOfPlans));
  return schemas.get(settings)!.catch((error: unknown) => {
    if (kindOf(error) !== 'usage') throw error;
    return {};
  });
}

function judgeBy(settings: Settings, more: Row): (row: Row) => Standing {
  const current = { ...shapingOf(settings), ...more };
  const trim = settings.profile_mode === 'profile_and_trim' ? settings.trim_to_pages : Infinity;
  const limit = Math.min(trim, settings.max_pages_per_pdf ?? Infinity);
  // A lake has few distinct records, however many files.
  const differences = new Map<string, string[]>();
  const differing = (record: string): string[] => {
    const keys =
      differences.get(record) ??
      Object.entries(JSON.parse(record) as Row)
        .filter(([key, value]) => key in current && JSON.stringify(value) !== JSON.stringify(current[key]))
        .map(([key]) => key);
    differences.set(record, keys);
    return keys;
  };

  return (row) => {
    const inPart = typeof row.page_limit === 'number';
    const reasons = [
      ...(row.pagelake_version === VERSION ? [] : ['version']),
      ...differing(String(row.settings ?? '{}')),
      // A lower limit would only take pages away.
      ...(inPart && Number(row.page_limit) < limit ? ['page_limit'] : []),
    ];
    return { fileId: String(row.file_id), reasons, inPart };
  };
}
