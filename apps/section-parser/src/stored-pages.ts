import type { PageExtracted } from '@pagelake/events';
import { PDF_OCR_RESULTS, type Lake } from '@pagelake/lake';

/**
 * Whether the tables hold a page of this content that was read well, and that these pages have only in a flawed form.
 * That happens when the state store has lost the earlier pass, so that its result could not be carried over.
 */
export async function wouldLosePages(pages: PageExtracted[], lake: Pick<Lake, 'read'>): Promise<boolean> {
  const flawed = new Set(pages.filter(({ status }) => status !== 'success').map(({ page_number }) => page_number));
  const job = pages[0]?.job;
  if (!job?.options.keep_rows || flawed.size === 0) return false;
  const filter = { columns: ['page_number', 'extraction_status'], keys: [job.file_id] };
  for await (const row of lake.read(PDF_OCR_RESULTS.name, filter)) {
    if (row.extraction_status === 'success' && flawed.has(Number(row.page_number))) return true;
  }
  return false;
}
