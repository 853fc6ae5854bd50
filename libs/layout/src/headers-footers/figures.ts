import { has } from '@pagelake/document';
import { pageNumberIn } from '../text/folios.ts';
import { isField } from '../text/notices.ts';
import { atSameHeight, type EdgeBlock } from './edge-blocks.ts';

/** A page with the blocks at its edges. */
interface Numbered {
  page: { number: number };
  edges: readonly EdgeBlock[];
}

/** Numbers that say where in the document a page stands. */
const PLACE =
  /\b(?:pages?|pp?\.|pg\.?|seite|página|pagina|slide|sheet|chapter|ch\.|section|part|lesson|unit|appendix|kapitel|chapitre|§) ?\d[\d.–-]*(?: ?(?:of|\/|von|de|sur|di) ?\d+)?/gi;
/** A page's or a section's number at either end of a line. After a colon or a currency sign it is a value. */
const AT_END =
  /^\W*(?:\d{1,2}[.–-])?\d{1,3}(?: ?\/ ?\d{1,3})?(?![\d.,/:-])|(?<![:#\p{Sc}] ?|[\d.,/-])(?:\d{1,2}[–-])?\d{1,3}(?: ?\/ ?\d{1,3})?\W*$/gu;
/** A longer number that counts with the pages at their head is a serial number. At their foot it is a stamp. */
const LONGEST_PAGE_NUMBER = 4;

function figuresOf({ block: { text } }: EdgeBlock): string[] {
  const rest = text.replace(PLACE, ' ').trim();
  return (isField(rest) ? rest : rest.replace(AT_END, ' ')).match(/\d+(?:[.,/:-]\d+)*/g) ?? [];
}

/** Whether two lines with the same words differ in more than their page numbers. `step` pages lie between them. */
function differInFigures(own: EdgeBlock, other: EdgeBlock, step: number): boolean {
  const [mine, theirs] = [figuresOf(own), figuresOf(other)];
  const countsPages = (figure: string, twin: string | undefined): boolean =>
    Number(twin) - Number(figure) === step &&
    !isField(own.block.text) &&
    (own.edge === 'footer' || figure.length <= LONGEST_PAGE_NUMBER);
  return mine.some((figure) => !theirs.some((twin) => twin === figure || countsPages(figure, twin)));
}

/**
 * Whether a line at a page's edge holds figures that no page before it has shown, as an invoice's number and date do.
 * Such a line is content, however much it looks like a running head.
 */
export function bringsFigures(candidate: EdgeBlock, number: number, nearby: readonly Numbered[]): boolean {
  const { block, key } = candidate;
  if (!/\d/.test(block.text) || pageNumberIn(block.text) !== null) return false;
  const twins = nearby.flatMap(({ page, edges }) => {
    const twin = edges.find((other) => other.key === key && atSameHeight(other, candidate));
    return twin ? { step: page.number - number, differs: differInFigures(candidate, twin, page.number - number) } : [];
  });
  if (twins.some(({ step, differs }) => step < 0 && !differs)) return false;
  if (isField(block.text) && candidate.edge === 'header') return true;
  // OCR misreads a digit now and then, so on a scan only a label shows that the figures matter.
  return twins.some(({ differs }) => differs) && (!has(block, 'scanned') || isField(block.text));
}
