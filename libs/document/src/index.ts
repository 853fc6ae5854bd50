export { joinedLinks, linkColumns, type LinkColumns, linksOfRow, linkTarget } from './links.ts';
export { markdownLinksIn, placeLinks, readingsOfTarget, withMarkdownLinks } from './links.ts';
export { withoutEmphasis } from './markdown/inline.ts';
export { isTableDivider, tableFromMarkdown, tableToMarkdown } from './markdown/table.ts';
export { blockToMarkdown, leadingLines, PAGE_MARKER, pageMarker, pageToMarkdown } from './markdown/write.ts';
export type * from './model.ts';
export { numberSections, type SectionDraft } from './sections.ts';
export { type Flag, has, isRunningMatter, linesOf, type Measure, measure, measuresOf } from './traits.ts';
