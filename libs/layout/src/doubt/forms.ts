import type { Block, PageGeometry } from '@pagelake/document';
import { countOf } from '../statistics.ts';

/** A box to tick, or a line to write on. */
const BLANKS = /[☐☑☒]|_{4,}/g;
/** A letter has a line or two for signatures. */
const FEWEST_BLANKS = 5;

/** On a form, only the drawing says which label a value belongs to. */
export function isForm(body: Block[], page: PageGeometry): boolean {
  const blanks = body.reduce((count, { text }) => count + (text.match(BLANKS)?.length ?? 0), 0);
  return blanks + countOf(page.runs, (run) => run.tag?.role === 'Form') >= FEWEST_BLANKS;
}
