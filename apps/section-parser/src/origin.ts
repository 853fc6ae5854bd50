import type { DocumentParsed, PageExtracted, RecipeStep } from '@pagelake/events';
import type { GatheredPage } from '@pagelake/page-store';
import { splitTextPages } from '@pagelake/text';

/** Every page passes page-renderer, so a page without its step was read by a release that kept no record. */
const UNRECORDED: RecipeStep = { stage: 'page-renderer', version: null, settings: '{}' };

/** What made a file's pages, and where a limit cut them short. */
export function originOf(pages: GatheredPage[]): Pick<DocumentParsed, 'recipe' | 'page_limit'> {
  // A result that was kept from an earlier pass has that pass's recipe. Those of release 0.1.0 lack the field.
  const steps = pages
    .map((page) => page.earlier ?? page)
    .flatMap(({ recipe = [] }) =>
      recipe.some(({ stage }) => stage === UNRECORDED.stage) ? recipe : [UNRECORDED, ...recipe],
    );
  const distinct = new Map(steps.map((step) => [`${step.stage} ${step.version} ${step.settings}`, step]));
  return { recipe: [...distinct.values()], page_limit: limitOf(pages[0]!) };
}

function limitOf({ body, page_count, total_pages }: PageExtracted): number | null {
  const [read, all] =
    typeof body?.text === 'string' ? [total_pages, splitTextPages(body.text).length] : [page_count, total_pages];
  return read < all ? read : null;
}
