import type { DocumentParsed, PageExtracted, Tally } from '@pagelake/events';
import type { GatheredPage } from '@pagelake/page-store';

const PAGES_NAMED = 8;
/** Clean print scores 0.9 or more. Under this, about one word in five is wrong. */
const LOW_CONFIDENCE = 0.8;

/** A file keeps its good pages: it fails only when every page did, and no earlier result stands in for one. */
export function verdictOn(
  pages: GatheredPage[],
  keepsEarlier = pages.some(({ earlier }) => earlier),
): Pick<DocumentParsed, 'status' | 'error' | 'error_code'> {
  const flawed = pages.filter((page) => page.status !== 'success');
  const worst = flawed.find((page) => page.status === 'failed') ?? flawed[0];
  if (!worst) return { status: 'completed', error: null, error_code: null };
  const numbers = flawed.slice(0, PAGES_NAMED).map((page) => page.page_number);
  const more = flawed.length > PAGES_NAMED ? ` and ${flawed.length - PAGES_NAMED} more` : '';
  return {
    status: !keepsEarlier && pages.every((page) => page.status === 'failed') ? 'failed' : 'partial',
    error: `${flawed.length > 1 ? 'Pages' : 'Page'} ${numbers.join(', ')}${more}: ${worst.error}${keepsEarlier ? ' What was read before is kept.' : ''}`,
    error_code: worst.error_code,
  };
}

export function tallyOf(pages: PageExtracted[]): Tally {
  const methods = { text_layer: 0, tesseract: 0, paddle: 0, claude: 0, none: 0 };
  const tally: Tally = { ...methods, reused: 0, low_confidence: 0, input_tokens: 0, output_tokens: 0, cost_usd: 0 };
  for (const page of pages) {
    tally[page.method] += typeof page.body?.text === 'string' ? page.total_pages : 1;
    if ((page.confidence ?? 1) < LOW_CONFIDENCE) tally.low_confidence++;
    if (page.reused) {
      if (page.method !== 'text_layer' && page.method !== 'none') tally.reused++;
    } else if (page.input_tokens) {
      tally.input_tokens += page.input_tokens;
      tally.output_tokens += page.output_tokens ?? 0;
      tally.cost_usd = tally.cost_usd === null || page.cost_usd === null ? null : tally.cost_usd + page.cost_usd;
    }
  }
  return tally;
}
