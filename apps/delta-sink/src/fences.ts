import { compareVersions, type Replacement } from '@pagelake/lake';
import { partsOf, versionOf, type FileNews } from './rows.ts';

/**
 * Shuts out of a table the results that this batch passes over for newer ones. A sink that froze may hold the same
 * events, and be about to commit them. Its events are always delivered again, so they all come by here.
 */
export function fencesFor(table: string, passedOver: readonly FileNews[]): Replacement[] {
  return passedOver
    .filter((news) => partsOf(news)?.some((part) => part.table === table && part.rows.length > 0))
    .map(({ job, updated_at }) => ({
      key: job.file_id,
      version: [job.generation, updated_at + 1],
      rows: [],
      keepsRows: true,
    }));
}

/** The results among `all` that are not written. A second delivery of one that is written does not count. */
export function passedOver(all: readonly FileNews[], written: readonly FileNews[]): FileNews[] {
  const versions = new Map(written.map((news) => [news.job.file_id, versionOf(news)]));
  return all.filter((news) => {
    const winner = versions.get(news.job.file_id);
    return partsOf(news) && (!winner || compareVersions(versionOf(news), winner) < 0);
  });
}
