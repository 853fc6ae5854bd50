export { withoutEmphasis } from './markdown/inline.ts';
export { isTableDivider, tableFromMarkdown, tableToMarkdown } from './markdown/table.ts';
export { blockToMarkdown, leadingLines, PAGE_MARKER, pageMarker, pageToMarkdown } from './markdown/write.ts';
export type * from './model.ts';
export { numberSections, type SectionDraft } from './sections.ts';
export { type Flag, has, isRunningMatter, linesOf, type Measure, measure, measuresOf } from './traits.ts';
