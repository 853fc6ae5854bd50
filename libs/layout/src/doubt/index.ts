/**
 * Says why a page's layout may be wrong or incomplete. It takes the finished blocks with the page's geometry, looks for
 * general signs, and changes nothing. `--ocr hard` sends the pages that it doubts to Claude.
 */
import { type Block, has, isRunningMatter } from '@pagelake/document';
import { isTangled } from './columns.ts';
import { hasDrawnText } from './drawn-text.ts';
import type { Evidence } from './evidence.ts';
import { isForm } from './forms.ts';
import { hasFormula } from './formulas.ts';
import { isMostlyFigures } from './pictures.ts';
import { hasIrregularTable, missesTable } from './tables.ts';

const SIGNS = {
  formula: hasFormula,
  drawn_text: hasDrawnText,
  irregular_table: hasIrregularTable,
  missed_table: missesTable,
  form: isForm,
  tangled_columns: isTangled,
  mostly_figures: isMostlyFigures,
} satisfies Record<string, (body: Block[], page: Evidence) => boolean>;

export type Doubt = keyof typeof SIGNS;

export function doubtsOf(blocks: readonly Block[], page: Evidence): Doubt[] {
  const body = blocks.filter((block) => !isRunningMatter(block) && !has(block, 'code') && !has(block, 'contents'));
  return (Object.keys(SIGNS) as Doubt[]).filter((doubt) => SIGNS[doubt](body, page));
}
