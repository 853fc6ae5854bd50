import type { PageExtracted } from '@pagelake/events';

const MERIT = { failed: 0, partial: 1, success: 2 };

/** A page as its pass read it. */
export interface GatheredPage extends PageExtracted {
  /** A better result of the same page, from an earlier pass over the same content. The rows are made from it. */
  earlier?: Omit<PageExtracted, 'job'>;
}

/** One result a page, in order: the best status, and of those the latest. The latest page tells how many there are. */
export function merge(pages: GatheredPage[]): GatheredPage[] {
  const byTime = pages.toSorted((a, b) => a.extracted_at - b.extracted_at);
  const page_count = byTime.at(-1)?.page_count ?? 0;
  const best = new Map<number, GatheredPage>();
  for (const page of byTime.filter(({ page_number }) => page_number <= page_count)) {
    const rival = best.get(page.page_number);
    const winner = rival && MERIT[rival.status] > MERIT[page.status] ? rival : page;
    best.set(page.page_number, backedBy({ ...winner, page_count }, [rival?.earlier, page.earlier]));
  }
  return [...best.values()].sort((a, b) => a.page_number - b.page_number);
}

/** Gives each flawed page the best result that earlier passes had for it, where that one is better. */
export function withEarlier(pages: GatheredPage[], before: GatheredPage[]): GatheredPage[] {
  const results = before
    .filter(({ job }) => job.sha256 === pages[0]?.job.sha256)
    .sort((a, b) => b.job.generation - a.job.generation)
    .map(({ job: _job, earlier, ...page }) => earlier ?? page);
  const byNumber = Map.groupBy(results, ({ page_number }) => page_number);
  return pages.map((page) => backedBy(page, [page.earlier, ...(byNumber.get(page.page_number) ?? [])]));
}

/** The result that a page's rows are made from. */
export function bestOf({ earlier, ...page }: GatheredPage): PageExtracted {
  const { page_count, total_pages } = page;
  return earlier ? { ...page, ...earlier, page_count, total_pages, info: page.info ?? earlier.info } : page;
}

function backedBy(gathered: GatheredPage, candidates: GatheredPage['earlier'][]): GatheredPage {
  const { earlier: _earlier, ...page } = gathered;
  let earlier: GatheredPage['earlier'];
  for (const candidate of candidates) if (candidate && isBetter(candidate, earlier ?? page)) earlier = candidate;
  return earlier ? { ...page, earlier } : page;
}

type Result = Pick<PageExtracted, 'status' | 'body'>;

/** Of two partial results the one with more text is better: a scan that was left unread is partial too. */
function isBetter(a: Result, b: Result): boolean {
  if (a.status !== b.status) return MERIT[a.status] > MERIT[b.status];
  return a.status === 'partial' && lengthOf(a) > lengthOf(b);
}

const lengthOf = ({ body }: Result): number => body?.blocks.reduce((sum, { text }) => sum + text.length, 0) ?? 0;
