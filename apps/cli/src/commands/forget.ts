import type { Bus } from '@pagelake/bus';
import type { Settings } from '@pagelake/config';
import { isIdle } from '@pagelake/events';
import { forget, select, type Document, type Erasure } from '@pagelake/forget';
import { audit } from '../audit.ts';
import { EXIT } from '../exit-status.ts';
import { requireTables } from '../open-lake.ts';
import { oneLine, say, toJson } from '../output/terminal.ts';
import { counted, number, shortPath } from '../output/words.ts';
import { connect, onKafka, openWorkspace, type Workspace } from '../workspace.ts';

/** A folder can name thousands. `--dry-run` and `--json` list them all. */
const MOST_LISTED = 20;

export async function forgetFiles(
  names: string[],
  settings: Settings,
  options: { dryRun?: boolean; json?: boolean },
): Promise<number> {
  await using workspace = await openWorkspace(settings);
  await using bus = await connect(workspace);
  if (isIdle(await bus.lag())) await requireTables(workspace.lake, settings);
  const documents = await select(names, workspace, bus);
  const files = documents.map(({ file_id, path }) => ({ file_id, file_path: path || null }));
  const lines = files
    .map(({ file_id, file_path }) => `  ${file_path ? oneLine(shortPath(file_path)) : file_id}`)
    .sort();
  if (options.dryRun) {
    const heading = `Would forget ${counted(files.length, 'file')}. Nothing was changed.`;
    say(options.json ? toJson({ dry_run: true, files }, 2) : [heading, ...lines].join('\n'));
    return EXIT.done;
  }

  const erasure = await forgetAudited(documents, workspace, bus);
  const { blobs, cache, events } = erasure;
  const remains = remainsOf(erasure, settings);
  if (options.json) {
    say(toJson({ files, removed: { blobs: blobs.removed, cache_entries: cache.removed, events }, remains }, 2));
    return EXIT.done;
  }
  say(`Forgot ${counted(files.length, 'file')}:`, ...lines.slice(0, MOST_LISTED));
  if (lines.length > MOST_LISTED) say(`  and ${number(lines.length - MOST_LISTED)} more`);
  const others = `${counted(blobs.removed, 'blob')}, ${counted(cache.removed, 'cached result')}`;
  say(`Removed the rows from every table, ${others} and ${counted(events, 'event')}.`);
  say('', 'What remains:', ...remains.map((line) => `  - ${line}`));
  return EXIT.done;
}

/** The audit row has ids only, as a file's name can be personal data too. */
export function forgetAudited(documents: Document[], workspace: Workspace, bus: Bus, actor?: string): Promise<Erasure> {
  const fileIds = documents.map(({ file_id }) => file_id);
  const entry = { action: 'forget', details: { files: fileIds.length }, fileIds, actor } as const;
  return forget(documents, workspace, bus, () => audit(workspace.lake, entry));
}

/** A sentence for each place that still has something of the files. */
export function remainsOf({ blobs, cache, twins, parents, strayCopies }: Erasure, settings: Settings): string[] {
  const { topic_retention_days: days, vacuum_retention_hours: hours } = settings;
  const inKafka = days > 0 ? `for up to ${counted(days, 'day')} (topic_retention_days)` : 'until you delete the topics';
  const named = (paths: string[]): string =>
    paths.slice(0, MOST_LISTED).map(shortPath).map(oneLine).join(', ') + (paths.length > MOST_LISTED ? ', …' : '');
  const shared = `${counted(blobs.kept, 'blob')} and ${counted(cache.kept, 'cached result')}`;
  return [
    `Old versions of the tables have the rows until maintain runs, ${counted(hours, 'hour')} or more from now. ` +
      'To remove them now: pagelake maintain --retention-hours 0',
    onKafka(settings) && `Kafka keeps the events, with their text, ${inKafka}. No stage acts on them.`,
    twins.length > 0 && `Other files have the same content, and keep it until you forget them too: ${named(twins)}`,
    parents.length > 0 &&
      `The stored copy of a file still contains its attachments, until you forget it too: ${named(parents)}`,
    twins.length === 0 && blobs.kept + cache.kept > 0 && `Other files use ${shared} too, so these are kept.`,
    strayCopies.length > 0 &&
      `Trimmed copies outside this lake's trim location were not touched: ${named(strayCopies)}`,
    'The original files are not touched. A run skips them until their content changes.',
  ].filter((line) => line !== false);
}
