import {
  type Block,
  isRunningMatter,
  joinedLinks,
  linesOf,
  type Page,
  placeLinks,
  type SectionDraft,
  type SectionKind,
} from '@pagelake/document';
import { inferPageNumbers } from '../headers-footers/index.ts';
import { carriesOn, isAside, usesIndents } from '../paragraphs/index.ts';
import { joinLines, type Vocabulary } from '../text/hyphens.ts';
import { cluesOf } from './page-number-clues.ts';
import { plainText } from './plain-text.ts';

/** A paragraph may run on past a page or two of plates. */
const MOST_PAGES_BETWEEN = 2;
/** The notes and labels of a plate have no more lines than this. */
const SCRAP_LINES = 3;

/** A draft whose text is still in the parts that its pages hold. */
interface Parted {
  draft: Omit<SectionDraft, 'value'>;
  parts: Block[];
}

/** A draft for each block of content, with paragraphs that run over a page break made whole. */
export function draftSections(
  pages: readonly Page[],
  lineOf: ReadonlyMap<Block, number>,
  vocabulary: Vocabulary,
): SectionDraft[] {
  const printed = inferPageNumbers(pages.map(cluesOf));
  const indents = usesIndents(pages.flatMap((page) => page.blocks));
  const drafts: Parted[] = [];
  let open: (Parted & { end: Block; at: number }) | undefined;
  pages.forEach((page, at) => {
    // Text must not be joined across a page that is missing or could not be read.
    if (page.blocks.length === 0 || pages[at - 1]?.number !== page.number - 1) open = undefined;
    for (const block of page.blocks) {
      const line = lineOf.get(block);
      if (line === undefined || isRunningMatter(block)) continue;
      const isNear = open && open.at < at && at - open.at <= MOST_PAGES_BETWEEN + 1;
      // The scraps of a float are passed over on later pages too, but running text in another size is not.
      const isScrap = isNear && linesOf(block) <= SCRAP_LINES;
      const aside = isAside(block, open && (at - open.at <= 1 || isScrap) ? open.end : undefined);
      if (open && isNear && !aside && carriesOn(open.end, block, indents)) {
        open.parts.push(block);
        open.draft.last_page_number = page.number;
        open = { ...open, end: block, at };
        continue;
      }
      const parts = [block];
      const draft = {
        kind: block.kind as SectionKind,
        line_number: line,
        page_number: page.number,
        empirical_page_number: printed[at] ?? null,
        heading_level: block.kind === 'heading' ? block.level : null,
        bbox: block.box,
      };
      drafts.push({ draft, parts });
      if (!aside) open = { draft, parts, end: block, at };
    }
  });
  return drafts.map(({ draft, parts }) => {
    const texts = parts.map(plainText);
    const value = texts.length > 1 ? joinLines(texts, vocabulary) : (texts[0] ?? '');
    const links = placeLinks(value, joinedLinks(parts));
    return { value, ...draft, ...(links.length > 0 && { links }) };
  });
}
