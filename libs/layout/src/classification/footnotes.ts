import { endsSentence, isCommonSectionName, opensCaption, startsLowerCase } from '../text/cues.ts';
import { firstLineOf, lastLineOf, type Passage, spaceBetween } from '../page/passage.ts';
import { overlapX, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

const MARK = /^(?:[*∗†‡§¶⋆]|[¹²³⁴-⁹]|\d{1,3}(?:[.)]? ?\p{L}| ["“(]))/u;
/** Notes are set at least this much smaller than the text. */
const SMALLER = 1.05;
/** Below this share of the page's height stands what may be a footer that was not recognised. */
const FOOT = 0.93;
/** Candidates are compared in pairs, so their number is bounded. */
const MOST_CANDIDATES = 200;
/** In ems: where a footnote rule lies from the first note's top left corner, and how short it may be. */
const SEPARATOR = { above: 1.5, below: 0.2, aside: 2.5, shortest: 3 };
/** OCR may measure a note as this much larger than its neighbour. */
const NOISY_SIZE_SLACK = 1.1;
/** Small print under a rule, but with no mark, is a note only below this share of the page's height. */
const HIGHEST_UNMARKED = 0.7;

/** Whether a rule starts at the passage's left edge just above it, as the one over a page's notes does. */
function isUnderRule({ left, right, top, size }: Passage, { rules }: Sheet): boolean {
  return rules
    .horizontalIn({ left, right, top: top - SEPARATOR.above * size, bottom: top + SEPARATOR.below * size })
    .some((rule) => Math.abs(rule.left - left) < SEPARATOR.aside * size && widthOf(rule) > SEPARATOR.shortest * size);
}

/** Notes are small, have only other notes below them in their column, and open with a mark or under a rule. */
export function findFootnotes(passages: readonly Passage[], sheet: Sheet): Set<Passage> {
  const low = passages.filter((passage) => passage.bottom > 0.5 * sheet.height).slice(-MOST_CANDIDATES);
  const notes = new Set<Passage>();
  const atFoot: Passage[] = [];
  low.forEach((passage, at) => {
    const { size, top } = passage;
    const raised = passage.lines[0]?.raised;
    if (passage.kind !== 'paragraph' || !(raised || size * SMALLER < sheet.body.size)) return;
    const isTextBelow = (other: Passage): boolean =>
      other.top > top &&
      other.top < FOOT * sheet.height &&
      overlapX(other, passage) > 0 &&
      other.size > SMALLER * size * (sheet.noisy ? NOISY_SIZE_SLACK : 1);
    if (low.some(isTextBelow)) return;
    atFoot.push(passage);

    const previous = low[at - 1];
    const followsNote = !!previous && notes.has(previous);
    // A list of references is small and numbered too, but follows its heading or more of its kind.
    const inList =
      !!previous && !followsNote && (previous.size < SMALLER * size || isCommonSectionName(firstLineOf(previous)));
    const ruled = isUnderRule(passage, sheet);
    const isMarked = MARK.test(firstLineOf(passage)) && (ruled || !inList);
    const runsOn = followsNote
      ? spaceBetween(previous, passage) < size
      : ruled &&
        !inList &&
        !passage.lines[0]?.bold &&
        previous?.kind === 'paragraph' &&
        top > HIGHEST_UNMARKED * sheet.height;
    const last = [...notes].at(-1);
    const endsNote = last?.size === size && !endsSentence(lastLineOf(last)) && startsLowerCase(firstLineOf(passage));
    if (raised || isMarked || runsOn || endsNote) notes.add(passage);
  });
  // The notes of one column may open with the rest of one from the page before, which has no mark.
  const sizes = new Set([...notes].map((note) => note.size));
  const top = Math.min(...[...notes].map((note) => note.top));
  for (const passage of atFoot) {
    const isLevel = passage.bottom > top && passage.lines.length > 1 && !opensCaption(firstLineOf(passage));
    if (sizes.has(passage.size) && isLevel && !sheet.noisy) notes.add(passage);
  }
  return notes;
}
