import { type Block, has, measuresOf } from '@pagelake/document';
import { median } from '../statistics.ts';
import { isCapitals, isCommonSectionName, numberingDepth } from '../text/cues.ts';

/** What is known of a document's headings before their levels are. */
export interface Headings {
  all: readonly Block[];
  title: Block | undefined;
  /** The level in the outline of each heading that it names. */
  outline: ReadonlyMap<Block, number>;
  /** Lines on a cover or above the title, which head none of the sections after them. */
  cover: ReadonlySet<Block>;
  /** These all have one level, however their sizes were fitted to their slides. */
  slideTitles: ReadonlySet<Block>;
}

/** Markdown has no deeper heading. */
const DEEPEST = 6;
/** These head no further sections, however they are set. */
const FRONT_MATTER = /^(?:abstract|(?:table of )?contents):?$/i;
/** These stand level with a paper's main sections, though they are often set smaller. */
const BACK_MATTER = /^(?:acknowledge?ments?|references|literature cited)$/i;
/** Ranks within one size: bold or not, capitals or not, italic or not. */
const STYLES = 8;
/** Sizes within this ratio share a rank. OCR only estimates them. */
const SIZE_STEP = { scanned: 1.15, typeset: 1.04 };
/** How far each trait lowers a heading within its size: weight counts most, then case, then slant. */
const STYLE_RANK = { light: 4, lowerCase: 2, italic: 1 };
/** No document makes more levels than this by typeface and colour alone. */
const MOST_LOOKS = 3;
/** Abbreviations seldom have more characters than this. */
const LONGEST_ABBREVIATION = 5;

/** Ranks the looks of headings: larger first, then bold, capitals and upright. Equal looks share a rank. */
function ranksOf(headings: readonly Block[]): Map<Block, number> {
  const sizes = new Map<number, number>();
  const step = headings.some((block) => has(block, 'scanned')) ? SIZE_STEP.scanned : SIZE_STEP.typeset;
  let [top, rank] = [Infinity, 0];
  for (const size of new Set(headings.map((block) => block.size ?? 0).sort((a, b) => b - a))) {
    if (size * step < top) [top, rank] = [size, rank + 1];
    sizes.set(size, rank);
  }
  // A short word in capitals is more likely an abbreviation than a style.
  const styleOf = (block: Block): number =>
    (has(block, 'bold') ? 0 : STYLE_RANK.light) +
    (isCapitals(block.text) && block.text.length > LONGEST_ABBREVIATION ? 0 : STYLE_RANK.lowerCase) +
    (has(block, 'italic') ? STYLE_RANK.italic : 0);
  const rankOf = (block: Block): number => STYLES * (sizes.get(block.size ?? 0) ?? 0) + styleOf(block);
  const ranks = new Map<Block, number>();
  for (const [own, alike] of Map.groupBy(headings, rankOf)) {
    const looks = nestedLooks(alike);
    for (const block of alike) ranks.set(block, own + Math.max(0, looks.indexOf(lookOf(block))) / (looks.length + 1));
  }
  return ranks;
}

const lookOf = (block: Block): number | undefined => measuresOf(block, 'look')[0];

/**
 * The typefaces and colours that make levels among headings of one size and weight, outermost first. A look is under
 * the first one if it is used more than once and the first one returns after it. Otherwise it may be a chapter's colour.
 */
function nestedLooks(headings: readonly Block[]): (number | undefined)[] {
  const looks = headings.map(lookOf);
  const end = looks.lastIndexOf(looks[0]);
  const [first, ...others] = new Set(looks.slice(0, end + 1));
  const inner = others.filter((look) => looks.indexOf(look) !== looks.lastIndexOf(look));
  // Many looks are decoration, or fonts that are named anew on each page.
  return others.length < MOST_LOOKS ? [first, ...inner] : [];
}

const statedLevel = (block: Block): number | undefined => block.level ?? measuresOf(block, 'tagged')[0];

/** Levels from the source, the structure tree, the outline or the numbering, in that order. */
function knownLevels(sections: readonly Block[], { title, outline }: Headings): Map<Block, number> {
  // Papers that number their sections I, II, III give the subsections letters.
  const hasRoman = sections.some(({ text }) => /^(?:II|III|IV)\. /.test(text));
  const letteredDepth = (text: string): number | null =>
    /^[IVX]+\. /.test(text) ? 1 : /^[A-H]\. /.test(text) ? 2 : null;
  const isLettered = hasRoman && sections.every(({ text }) => numberingDepth(text) === null);
  const depthOf = (block: Block): number | null =>
    outline.get(block) ?? (isLettered ? letteredDepth : numberingDepth)(block.text);
  const shallowest = sections.reduce((least, block) => Math.min(least, depthOf(block) ?? least), DEEPEST);
  const known = new Map<Block, number>();
  for (const block of sections) {
    const depth = depthOf(block);
    const level = statedLevel(block) ?? (depth && title ? depth - shallowest + 2 : depth);
    if (level) known.set(block, level);
  }
  return known;
}

/** Headings with no known level take that of those that look the same, or go under the last more prominent one. */
export function levelsOf(headings: Headings): Map<Block, number> {
  const { all, title, outline, cover, slideTitles } = headings;
  const ranks = ranksOf(all);
  for (const block of slideTitles) ranks.set(block, 0);
  const sections = all.filter((block) => block !== title);
  const known = knownLevels(sections, headings);
  const byRank = new Map<number | undefined, number>();
  for (const [rank, pairs] of Map.groupBy(known, ([block]) => ranks.get(block)))
    byRank.set(rank, median(pairs.map(([, level]) => level)));

  const levels = new Map<Block, number>(title ? [[title, title.level ?? 1]] : []);
  let mainLevel: number | undefined;
  const open: { rank: number; level: number }[] = [];
  for (const block of sections) {
    const rank = ranks.get(block) ?? 0;
    while ((open.at(-1)?.rank ?? -1) >= rank) open.pop();
    const nested = (open.at(-1)?.level ?? (title ? 1 : 0)) + 1;
    // "1. Steps" may number a list within a section as well as a chapter.
    const hasOnlyNumber = numberingDepth(block.text) === 1 && !statedLevel(block) && !outline.has(block);
    const isWithinSection =
      hasOnlyNumber &&
      !has(block, 'scanned') &&
      !slideTitles.has(block) &&
      open.some((outer) => outer.rank + STYLES <= rank);
    const byLooks = (BACK_MATTER.test(block.text) ? mainLevel : undefined) ?? Math.max(byRank.get(rank) ?? 0, nested);
    const level = Math.min(DEEPEST, isWithinSection ? nested : (known.get(block) ?? byLooks));
    if (isCommonSectionName(block.text) && !FRONT_MATTER.test(block.text)) mainLevel ??= level;
    levels.set(block, level);
    if (!cover.has(block) && !FRONT_MATTER.test(block.text)) open.push({ rank, level });
  }
  return levels;
}
