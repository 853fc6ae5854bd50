import { BELOW_EVERY_RESULT } from '@pagelake/events';
import type { FileStatusChange, InputOf, Message } from '@pagelake/events';
import { compareVersions, FIRST_TABLES, PDF_PROCESSING_STATE, PDF_PROFILE, PDF_SOURCE } from '@pagelake/lake';
import type { Lake, Progress, Replacement, Row } from '@pagelake/lake';
import type { StageResources } from '@pagelake/stage';
import pLimit from 'p-limit';
import { replaceAttachments } from './attachments.ts';
import { admitColumns } from './columns.ts';
import { earlierAttempts } from './earlier-attempts.ts';
import { fencesFor, passedOver } from './fences.ts';
import { originsOf } from './origin.ts';
import { partsOf, profileRow, rowsOf, runRow, sourceRow, versionOf, type FileNews } from './rows.ts';

export interface SinkItem extends Progress {
  message: Message<InputOf<'delta-sink'>>;
}

/** A file with more chunks of rows than this is written one table at a time, to save memory. */
const MANY_CHUNKS = 4;

/** Writes one batch, and returns the events whose rows are now the ones in the tables. */
export async function writeBatch(items: SinkItem[], lake: Lake, resources: StageResources): Promise<Set<FileNews>> {
  // Later tables and columns come with the first result, which tells whether a processor has taken their names.
  await allOf(FIRST_TABLES.map((table) => lake.ensure(table)));
  const progress = furthest(items);
  const runs = items.flatMap(({ message }) => (message.topic === 'runs.finished' ? [message.event] : []));
  const all = items.flatMap(({ message }) => (message.topic === 'runs.finished' ? [] : [message.event]));

  const latest = newestByFile(all);
  const stored = await lake.versions(PDF_SOURCE.name, [...latest.keys()]);
  const isCurrent = (news: FileNews): boolean => {
    const rivals = [stored.get(news.job.file_id), versionOf(latest.get(news.job.file_id) ?? news)];
    // An early failure yields to a result of its own generation too. Anything else yields only to a later generation.
    const failedEarly = news.status === 'failed' && !('tally' in news);
    return rivals.every(
      (rival) =>
        !rival || (failedEarly ? compareVersions(rival, versionOf(news)) <= 0 : rival[0] <= news.job.generation),
    );
  };
  const current = all.filter(isCurrent);
  await admitColumns(current, lake, resources.log);
  const outcomes = current.filter((news) => 'tally' in news || news.status === 'failed');
  // A failure takes away only the rows of other content.
  const stale = outcomes.filter((news) => !partsOf(news) && !news.job.options.keep_rows);
  const results = [...new Map([...newestByFile(stale), ...newestByFile(outcomes.filter(partsOf))]).values()];
  const profiled = newestByFile(
    current.filter((news): news is FileStatusChange => 'profile' in news && !!news.profile),
  );
  const profiles = [...profiled.values()].map((news) =>
    replacement(news, () => (news.profile ? [profileRow(news.job, news.profile)] : [])),
  );

  await allOf([
    writeResults(results, passedOver(all, results), lake, progress),
    lake.replace(PDF_PROFILE.name, profiles, progress),
  ]);

  // The status goes last, so that a file reads `completed` only when all its rows can be read.
  const sources: Replacement[] = [];
  const standings = [...newestByFile(current).values()];
  const earlier = await earlierAttempts(standings, lake);
  const origins = await originsOf(results, stored.keys(), lake);
  const attachments = await replaceAttachments(current, results, stored.keys(), lake, resources);
  for (const news of standings) {
    const row = await sourceRow(news, resources.blobs, resources.settings.store_file_content);
    const id = news.job.file_id;
    sources.push(
      replacement(news, () => [
        { ...row, ...origins.get(id), earlier_attempts: earlier.get(id), attachment_ids: attachments.get(id) },
      ]),
    );
  }
  await lake.replace(PDF_SOURCE.name, sources, progress);
  const runRows = [...new Map(runs.map((run) => [run.run_id, { key: run.run_id, rows: [runRow(run)] }])).values()];
  await lake.replace(PDF_PROCESSING_STATE.name, runRows, progress);

  const pending = [...profiled.values()].filter((news) => news.status === 'pending');
  return new Set([...newestByFile(outcomes).values(), ...pending]);
}

/** Every table of results gets a replacement for every file, so that rows left from an earlier result go. */
async function writeResults(
  results: FileNews[],
  outdated: FileNews[],
  lake: Lake,
  progress: Progress[],
): Promise<void> {
  if (results.length + outdated.length === 0) return;
  const tables = (await lake.tables()).filter(
    ({ name, key, columns }) =>
      key === 'file_id' &&
      name !== PDF_SOURCE.name &&
      name !== PDF_PROFILE.name &&
      columns.some((column) => column.name === 'updated_at'),
  );
  const inTurn = pLimit(results.some(isLarge) ? 1 : Infinity);
  await allOf(
    tables.map(({ name }) => {
      const replacements = results.map((news): Replacement => {
        const parts = partsOf(news)?.filter((part) => part.table === name);
        if (!parts) return { key: news.job.file_id, version: [news.job.generation, BELOW_EVERY_RESULT], rows: [] };
        return { ...replacement(news, () => parts.values().flatMap(rowsOf)), onlyIfPresent: true };
      });
      return inTurn(() => lake.replace(name, [...replacements, ...fencesFor(name, outdated)], progress));
    }),
  );
}

function isLarge(news: FileNews): boolean {
  return (partsOf(news) ?? []).some((part) => part.rows.length > MANY_CHUNKS);
}

function replacement(news: FileNews, rows: () => Iterable<Row>): Replacement {
  const stamp = { file_id: news.job.file_id, ingestion_timestamp: news.job.generation, updated_at: news.updated_at };
  const stamped = (): Iterator<Row> => Iterator.from(rows()).map((row) => Object.assign(row, stamp));
  return { key: news.job.file_id, version: versionOf(news), rows: { [Symbol.iterator]: stamped } };
}

function newestByFile<N extends FileNews>(all: N[]): Map<string, N> {
  const ordered = all.toSorted((a, b) => compareVersions(versionOf(a), versionOf(b)));
  return new Map(ordered.map((news) => [news.job.file_id, news]));
}

function furthest(items: SinkItem[]): Progress[] {
  const ordered = items.toSorted((a, b) => a.offset - b.offset);
  return [...new Map(ordered.map(({ appId, offset }) => [appId, { appId, offset }])).values()];
}

/** Like `Promise.all`, but no write is still under way when it rejects. */
async function allOf(writes: Promise<void>[]): Promise<void> {
  await Promise.allSettled(writes);
  await Promise.all(writes);
}
