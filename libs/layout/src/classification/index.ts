/**
 * Takes a page's passages in reading order and gives each its kind, such as heading, list item, caption or footnote.
 * It then joins the parts of formulas and turns passages into blocks.
 */
export { blockOf } from './blocks.ts';
export { classify } from './classify.ts';
export { withFormulasWhole } from './formulas.ts';
