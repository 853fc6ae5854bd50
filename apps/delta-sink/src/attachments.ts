import { documentsIn, prune, type Document, type Tombstones } from '@pagelake/forget';
import { PDF_SOURCE, type Lake } from '@pagelake/lake';
import type { StageResources } from '@pagelake/stage';
import type { FileNews } from './rows.ts';

/**
 * Removes the attachments that changed files no longer hold, and returns each file's `attachment_ids`. Like a file's
 * rows, they are replaced only by the outcome of other content. `known` are the files that have a row in pdf_source.
 */
export async function replaceAttachments(
  current: FileNews[],
  results: FileNews[],
  known: Iterable<string>,
  lake: Lake,
  resources: StageResources & { tombstones?: Tombstones },
): Promise<Map<string, string[]>> {
  const lists = await listsOf([...known], lake);
  for (const { job } of current) {
    if (job.attachment_ids.length === 0) continue;
    lists.set(job.file_id, [...new Set([...(lists.get(job.file_id) ?? []), ...job.attachment_ids])]);
  }
  const { tombstones } = resources;
  for (const { job } of results.filter((news) => !news.job.options.keep_rows && lists.has(news.job.file_id))) {
    const kept = new Set(job.attachment_ids);
    const gone = await withDescendants(
      lists.get(job.file_id)!.filter((id) => !kept.has(id)),
      lake,
    );
    // Void up to this pass only, as a later one that is already on its way may hold them again.
    if (tombstones && gone.length > 0) await prune(gone, { ...resources, lake, tombstones }, job.generation);
    if (kept.size > 0) lists.set(job.file_id, job.attachment_ids);
    else lists.delete(job.file_id);
  }
  return lists;
}

async function listsOf(keys: string[], lake: Lake): Promise<Map<string, string[]>> {
  const lists = new Map<string, string[]>();
  if (keys.length === 0) return lists;
  for await (const row of lake.read(PDF_SOURCE.name, { columns: ['file_id', 'attachment_ids'], keys })) {
    if (Array.isArray(row.attachment_ids)) lists.set(String(row.file_id), row.attachment_ids as string[]);
  }
  return lists;
}

async function withDescendants(ids: string[], lake: Lake): Promise<Document[]> {
  if (ids.length === 0) return [];
  const below = await withDescendants([...(await listsOf(ids, lake)).values()].flat(), lake);
  return [...(await Array.fromAsync(documentsIn(lake, ids))), ...below];
}
