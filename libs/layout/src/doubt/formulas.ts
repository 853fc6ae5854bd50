import { type Block, type Box, has, linesOf, type PageGeometry, type TextRun } from '@pagelake/document';
import { countOf } from '../statistics.ts';
import { hasRelation } from '../text/cues.ts';

/** The fonts of TeX, Word and MathType that only mathematics is set in. */
const MATH_FONT = /^(?:CM(?:MI|SY|EX)|MS[AB]M|MT-?(?:Extra|MI|SY|EX)|Euclid|r?[tp]x(?:mi|sy|ex))|Math/i;
/** A bullet, a note's mark or a few variables named in passing take fewer runs than this. */
const FEWEST_MATH_RUNS = 50;
const LARGE_OPERATOR = /[∑∏∫∬∮√∂∇]/;
const OPERATOR = /[+−×·÷/^*±]|\p{Script=Greek}/u;
const WORDS = /\p{L}\p{Ll}{3,}|\p{Lo}+/gu;
/** Words take up less than this share of a displayed formula. */
const MOST_WORDS = 0.35;
/** Such as `(3.15a)`, at the end of its block. A year in brackets is longer. */
const EQUATION_NUMBER = /(?:^|\s)\(\d{1,2}(?:\.\d{1,3})?[a-z]?\)$/;
/** In ems: the least space before an equation's number. */
const NUMBER_GAP = 2;
/** In ems of the text above it: a formula that is a picture is as high as one to three lines, and wider than high. */
const PICTURED = { lowest: 0.7, highest: 4.5, leastAspect: 1.5, farthest: 3 };

/** A text layer gives a formula's signs, but not which are raised, lowered or under a fraction bar. */
export function hasFormula(body: Block[], page: PageGeometry): boolean {
  const prose = body.filter((block) => block.kind === 'paragraph' && !has(block, 'figure'));
  return (
    prose.some(isDisplayed) ||
    hasEquationNumber(body, page) ||
    isSetInMathFonts(page) ||
    page.figures.some((box) => isPictured(box, body, page))
  );
}

function isDisplayed(block: Block): boolean {
  const { text } = block;
  if (!hasRelation(text) && !text.endsWith(')')) return false;
  if (hasRelation(text) && LARGE_OPERATOR.test(text)) return true;
  const isSymbols = (text.match(WORDS) ?? []).join('').length < MOST_WORDS * text.length;
  if (!isSymbols || text.includes('://')) return false;
  if (hasRelation(text)) return OPERATOR.test(text) || EQUATION_NUMBER.test(text);
  // Its signs may be a picture, or in a font that maps them to other characters.
  return linesOf(block) === 1 && EQUATION_NUMBER.test(text) && (/^\(\d+\.\d/.test(text) || /\p{L}/u.test(text));
}

/** A number in brackets that ends its line, far from the rest of it. In a table, that is a negative amount. */
function hasEquationNumber(body: Block[], { runs, height }: PageGeometry): boolean {
  return runs.some(({ text, box, size }, at) => {
    if (text[0] !== '(' || !EQUATION_NUMBER.test(text)) return false;
    const middle = (box[1] + box[3]) / 2;
    const isLevel = (other?: TextRun): boolean => !!other && other.box[1] < middle && other.box[3] > middle;
    const before = runs[at - 1];
    if (!before || box[0] - before.box[2] < NUMBER_GAP * size || before.box[3] < box[1] - size || isLevel(runs[at + 1]))
      return false;
    return !body.some(
      (block) => block.kind === 'table' && block.box![1] * height < middle && block.box![3] * height > middle,
    );
  });
}

function isSetInMathFonts({ runs }: PageGeometry): boolean {
  let [font, isMath] = ['', false];
  const inMathFont = countOf(runs, (run) => {
    if (run.font !== font) [font, isMath] = [run.font ?? '', MATH_FONT.test(run.font ?? '')];
    return isMath && /[^•∗†‡§.,·]/.test(run.text);
  });
  return inMathFont >= FEWEST_MATH_RUNS;
}

/** A low picture on a line of its own, close under running text and with more of it further down. */
function isPictured([left, top, right, bottom]: Box, body: Block[], { width, height }: PageGeometry): boolean {
  if (right - left < PICTURED.leastAspect * (bottom - top)) return false;
  const column = body.filter(({ box }) => box && box[0] * width < right && box[2] * width > left);
  const above = column.findLast(({ box }) => box![1] * height < (top + bottom) / 2);
  if (!above?.size || (above.kind !== 'paragraph' && above.kind !== 'list_item') || above === column.at(-1))
    return false;
  const [gap, ems] = [(top - above.box![3] * height) / above.size, (bottom - top) / above.size];
  const holdsText = column.some(
    ({ box }) => box![1] * height < bottom - above.size! / 2 && box![3] * height > top + above.size! / 2,
  );
  return !holdsText && gap < PICTURED.farthest && ems > PICTURED.lowest && ems < PICTURED.highest;
}
