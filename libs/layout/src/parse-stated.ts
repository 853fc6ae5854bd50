import { isRunningMatter, numberSections, placeLinks } from '@pagelake/document';
import type { Page, ParsedDocument, ParseOptions, SectionDraft, SectionKind, TableGrid } from '@pagelake/document';
import { metadataOf } from './metadata/index.ts';
import { writeText } from './sections/index.ts';

/** For a file that states its own structure. Each block is a section as it stands: nothing is ranked, joined or mended. */
export function parseStated(pages: readonly Page[], { minParagraphLength, info }: ParseOptions): ParsedDocument {
  const { lineOf, ...written } = writeText(pages);
  const drafts: SectionDraft[] = [];
  const grids = new Map<number, TableGrid>();
  for (const { number, blocks } of pages) {
    for (const block of blocks) {
      const line = lineOf.get(block);
      if (line === undefined || isRunningMatter(block)) continue;
      if (block.grid) grids.set(line, block.grid);
      const links = placeLinks(block.text, block.links ?? []);
      drafts.push({
        value: block.text,
        kind: block.kind as SectionKind,
        line_number: line,
        page_number: number,
        empirical_page_number: null,
        heading_level: block.kind === 'heading' ? block.level : null,
        bbox: null,
        ...(links.length > 0 && { links }),
      });
    }
  }
  // Layout leaves scraps, but here a short paragraph is the author's own, and may be the whole of a reply.
  const sections = numberSections(drafts, minParagraphLength ?? 0);
  return { ...written, sections, grids, metadata: metadataOf(sections, info) };
}
