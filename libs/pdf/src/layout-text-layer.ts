import type { Block } from '@pagelake/document';
import { layoutPage } from '@pagelake/layout';
import { textOfRuns } from './content/words.ts';
import type { PageContent } from './engine.ts';

/**
 * The one place where a text layer is laid out. It runs in page-renderer's worker threads, so pages go in parallel and
 * only their blocks leave the thread. Scans take libs/ocr/src/layout-ocr-page.ts.
 */
export function layoutTextLayer({ geometry, unseen }: PageContent): Block[] {
  const blocks = layoutPage(geometry);
  if (unseen.length === 0) return blocks;
  // Like a stamp in the margin, text that no viewer shows is in the page's text and in no section.
  const text = textOfRuns(unseen).trim();
  return [...blocks, { kind: 'margin', text, box: null, level: null, size: null, traits: [] }];
}
