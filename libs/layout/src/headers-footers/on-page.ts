import { median } from '../statistics.ts';
import {
  afterBullet,
  endsSentence,
  enumeratorOf,
  hasLeader,
  isAmount,
  isCapitals,
  isCommonSectionName,
  isFigure,
  numberingDepth,
  opensCaption,
  startsLowerCase,
} from '../text/cues.ts';
import { namedPageNumberIn, pageNumberIn } from '../text/folios.ts';
import { isImprint, isMasthead, isStamp } from '../text/notices.ts';
import { type Band, bandAt, type Edge, withNumberApart } from './page-edges.ts';
import { type Line, type Row, rowsOf, textOfRow } from '../page/line.ts';
import { type Passage, passageOf, take, type Taken } from '../page/passage.ts';
import { boundsOf, overlapX, overlapY, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

/** How far from the paper's edge running matter reaches, in shares of the page's height. */
const DEPTH = {
  /** Nearly always margin. */
  outer: 0.07,
  /** Margin if the line is styled unlike the body. */
  styled: 0.085,
  /** Margin if the line is small, ruled off or spread over the page's width. */
  usual: 0.105,
  /** Margin if the line is styled as a head and ruled off too. */
  ruled: 0.15,
  /** With a page number or a notice: a small book page may be printed on larger paper. */
  evident: 0.2,
  /** A page number on its own, under the last line. */
  number: 0.3,
};
/** A download notice, a footer and a page number may each have a band of their own. */
const MOST_BANDS = 3;
/** With fewer rows a page shows no margins, and a line in the body's type may well be its content. */
const FEWEST_BODY_ROWS = 8;
const NOTE = /^(?:[*∗†‡§¶]|\d{1,2}\.? ?\p{Lu}\p{Ll}*\b.*\.$)/u;
/** Ratios between sizes of type. */
const SCALE = {
  /** Type that is smaller than the body by more than this ratio is small print, even in a scan. */
  small: 1.1,
  /** A number this much smaller than the text after it is a note's mark. */
  mark: 0.75,
  /** Above this, a line is display type even in the margin. */
  displayInMargin: 1.35,
  /** Above this, a line further in is display type. */
  display: 1.12,
  /** A line over type this much larger stands above the page's heading. */
  headingBelow: 1.4,
};
/** In characters: the longest line that names its page, and the lengths beyond which a line reads as prose. */
const LENGTH = { pageLine: 100, paragraphLine: 40, sentence: 25 };
/** The space from a band to the body, in ems. The less else marks it as running matter, the more it takes. */
const GAP = {
  /** Any closer, and a line without a number or a notice belongs to the body. */
  least: 0.8,
  /** Enough for a row in parts that lie far apart. */
  spread: 1.2,
  /** Enough for a line as wide as the text, or one over a bold heading. */
  clear: 1.5,
  /** Enough for a plain footer, or a sentence in small print. */
  wide: 2,
  /** Any closer, and a number under figures is the last of their column. */
  column: 2.5,
};
/** A line in the body's size must stand off by this multiple of the gap between the body's rows. */
const USUAL_GAP_FACTOR = 1.3;
/** In ems along a row: a number stays near the text that it numbers, and a header's parts lie far apart. */
const SPACING = { numbered: 2, spread: 3 };
/** With more rows than this, a band of each sort is a paragraph. */
const MOST_ROWS = { prose: 2, notice: 3, stamp: 2, header: 2, footer: 3 };
/** Running matter has a left, a middle and a right part at most. A row with more is a table's. */
const MOST_IN_ROW = { amounts: 2, parts: 3 };
/** An italic row in this many parts heads a table's columns, not the page. */
const ITALIC_HEAD_PARTS = 3;
/** Notices in small print reach less far down from the head than up from the foot, where imprints gather. */
const HEADER_NOTICE_DEPTH = 0.14;
/** Shares of the width of the body's text. */
const WIDTH = {
  /** A rule this wide parts running matter from the body; a footnote's is shorter. */
  rule: 0.7,
  /** A line this wide may be a full line of the body. */
  fullLine: 0.8,
  /** The rule under a book's running head spans the text. */
  headRule: 0.9,
  /** A row this wide touches both margins. */
  spread: 0.95,
};
/** A line that starts beyond this share of the page's width is set flush right, as headings seldom are. */
const FLUSH_RIGHT = 0.65;

const isPageNumber = (line: Line): boolean => pageNumberIn(line.text) !== null;
const isNote = (line: Line): boolean => line.raised || NOTE.test(line.text);
const isSmall = (line: Line, { sizeStep, body }: Sheet): boolean =>
  line.size * Math.min(sizeStep, SCALE.small) < body.size;

/** Whether the rows at the foot, innermost last, are a note. Its mark may stand apart, and its text may wrap. */
function opensNote(rows: readonly Row[]): boolean {
  const [first, second] = rows.at(-1)?.lines ?? [];
  if (!first) return false;
  const wraps = rows.length > 1 && (second ?? first).text.length > LENGTH.paragraphLine;
  if (isNote(first) || (wraps && /^\d{1,3}\. \p{Lu}/u.test(first.text))) return true;
  if (!second || !/^\d{1,3}$/.test(first.text) || second.left - first.right > SPACING.spread * second.size)
    return false;
  return first.size < SCALE.mark * second.size || (wraps && rows.some((row) => endsSentence(textOfRow(row))));
}

/** "Page 3" within a longer line, unless that is a sentence or a phrase in the body's type. */
function namesPage(line: Line, sheet: Sheet): boolean {
  if (line.text.length > LENGTH.pageLine || endsSentence(line.text) || namedPageNumberIn(line.text) === null)
    return false;
  return isSmall(line, sheet) || /\d (?:of|\/) \d|[,|·•–—-] [Pp]age \d+$/.test(line.text);
}

/** Heads over a row with two numbers, which are not those of facing pages. */
function isSmallTable(rows: readonly Row[]): boolean {
  const [heads, values, more] = rows.toSorted((a, b) => a.base - b.base).map((row) => row.lines);
  if (!heads || !values || more || heads.length !== values.length) return false;
  const [first, second] = values.filter(({ text }) => isFigure(text)).map(({ text }) => Number(text));
  const areFacing = Math.abs((first ?? 0) - (second ?? 0)) === 1;
  return second !== undefined && !areFacing && !heads.some(({ text }) => isFigure(text));
}

/** A number alone or at a row's end, unless it numbers a heading or ends a column of figures. */
function showsPageNumber({ rows, body, depth, gap, edge }: Band, sheet: Sheet): boolean {
  const endsColumn = (line: Line): boolean =>
    gap < GAP.column &&
    !!body[0]?.lines.some((other) => overlapX(line, other) > 0 && (isAmount(other.text) || hasLeader(other.text)));
  const numbersText = (line: Line, next: Line | undefined): boolean =>
    !!next &&
    next.left - line.right < SPACING.numbered * line.size &&
    (endsSentence(next.text) || (edge === 'header' && (next.bold || next.size > sheet.body.size)));
  return rows.some(({ lines }) => {
    if (lines.some((line) => namesPage(line, sheet) || /^\d{1,4} [|·•] | [|·•] \d{1,4}$/.test(line.text))) return true;
    if (lines.filter((line) => isAmount(line.text)).length > MOST_IN_ROW.amounts) return false;
    return lines.some(
      (line, at) =>
        isPageNumber(line) && !numbersText(line, lines[at + 1]) && (depth <= DEPTH.outer || !endsColumn(line)),
    );
  });
}

/** Display type, a footnote, a caption, an entry in the contents, a small table or a paragraph. */
function isContent({ lines, edge, rows, depth }: Band, sheet: Sheet): boolean {
  const inMargin = depth < DEPTH.usual;
  const largest = (inMargin ? SCALE.displayInMargin : Math.max(SCALE.display, sheet.sizeStep)) * sheet.body.size;
  if (lines.some((line) => line.size > largest && !(inMargin && isPageNumber(line)))) return true;
  if ((edge === 'footer' && opensNote(rows)) || isSmallTable(rows)) return true;
  if (
    rows.length > MOST_ROWS.prose &&
    lines.every((line) => line.size >= sheet.body.size && line.text.length > LENGTH.paragraphLine)
  )
    return true;
  return lines.some((line) => opensCaption(line.text) || hasLeader(line.text));
}

/** Tagged files mark running matter as artifacts. Some mark everything so. */
function isArtifact({ lines, body, depth }: Band): boolean {
  const marked = (line: Line | undefined): boolean => line?.tag?.role === 'Artifact';
  return depth <= DEPTH.evident && lines.every(marked) && body.some((row) => !marked(row.lines[0]));
}

function isNumbered(band: Band, sheet: Sheet): boolean {
  const { lines, rows, body, depth, edge } = band;
  if (!showsPageNumber(band, sheet)) return false;
  if (lines.length === 1 && lines.every(isPageNumber))
    return depth <= (edge === 'footer' ? DEPTH.number : DEPTH.evident);
  if (body.length === 0) return false;
  if (rows.length === 1) return depth <= (lines.every((line) => line.bold) ? DEPTH.usual : DEPTH.evident);
  const isSentence = (line: Line): boolean =>
    !isSmall(line, sheet) && line.text.length > LENGTH.sentence && endsSentence(line.text);
  return depth <= DEPTH.usual && !lines.some(isSentence);
}

function isNotice({ lines, rows, body, depth, edge }: Band, sheet: Sheet): boolean {
  const small = lines.every((line) => line.size < sheet.body.size);
  const reach = small ? (edge === 'footer' ? DEPTH.evident : HEADER_NOTICE_DEPTH) : DEPTH.usual;
  if (body.length === 0 || depth > reach || (!small && rows.length > MOST_ROWS.notice)) return false;
  if (rows.some((row) => isStamp(textOfRow(row)))) return small || rows.length <= MOST_ROWS.stamp;
  return lines.some(
    (line) =>
      isImprint(line.text) && (line.size < sheet.body.size || (depth <= DEPTH.styled && !endsSentence(line.text))),
  );
}

/** A line in the body's own size, which only its place and the space around it can give away. */
function standsOffBody({ lines, rows: [row], body, depth, gap, edge }: Band, sheet: Sheet): boolean {
  const [first, second] = lines;
  const [next] = body;
  if (!first || !row || !next || body.length < FEWEST_BODY_ROWS) return false;
  const usualGap = median(body.slice(1).map((other, at) => -overlapY(other, body[at] ?? other))) / sheet.body.size;
  if (gap < USUAL_GAP_FACTOR * usualGap) return false;
  if (edge === 'header' && startsLowerCase(textOfRow(next)) && widthOf(first) < WIDTH.fullLine * widthOf(next))
    return true;
  const text = boundsOf(body);
  if (second && gap > GAP.spread && second.left - first.right > SPACING.spread * first.size) return true;
  if (first.bold || numberingDepth(first.text)) return edge === 'footer' && depth < DEPTH.outer;
  const rules = edge === 'header' ? sheet.rules.between(row, next) : sheet.rules.between(next, row);
  if (rules.some((rule) => widthOf(rule) > WIDTH.rule * widthOf(text))) return true;
  if (widthOf(first) > WIDTH.fullLine * widthOf(text)) return depth < DEPTH.outer && gap > GAP.clear;
  const isStyled =
    first.italic ||
    isCapitals(first.text) ||
    next.size > SCALE.headingBelow * first.size ||
    (gap > GAP.clear && !!next.lines[0]?.bold) ||
    first.left > text.left + 0.5 * widthOf(text);
  if (edge === 'footer') return gap > GAP.wide || depth < DEPTH.styled;
  return depth < (isStyled ? DEPTH.styled : DEPTH.outer);
}

/** The head of a book's page: in italics or at both margins, over a rule as wide as the text. */
function isRuledHead({ edge, rows, lines, body }: Band, { rules }: Sheet): boolean {
  const [[row], [next]] = [rows, body];
  if (edge !== 'header' || !row || !next || rows.length > 1 || lines.some((line) => line.bold)) return false;
  const text = boundsOf(body);
  const isSpread = lines.length === 2 && widthOf(row) > WIDTH.spread * widthOf(text) && next.lines.length === 1;
  const isStyled = isSpread || (lines.length < ITALIC_HEAD_PARTS && lines.every((line) => line.italic));
  return isStyled && rules.between(row, next).some((rule) => widthOf(rule) > WIDTH.headRule * widthOf(text));
}

/** One italic line at the very top, far above all else. It needs no body to stand off, as on a page of figures. */
function isLoneHead({ edge, lines, depth, gap }: Band): boolean {
  const isPlainItalic = lines.every((line) => line.italic && !line.bold && !endsSentence(line.text));
  return edge === 'header' && lines.length === 1 && isPlainItalic && depth < DEPTH.outer && gap > GAP.column;
}

/** With no number and no notice to go by: short, set apart, and not typeset as a heading or a sentence would be. */
function isRunningTitle(band: Band, sheet: Sheet): boolean {
  const { lines, rows, body, depth, gap, edge } = band;
  const text = lines[0]?.text ?? '';
  if (
    body.length < 2 ||
    depth > (isRuledHead(band, sheet) ? DEPTH.ruled : DEPTH.usual) ||
    gap < GAP.least ||
    rows.length > (edge === 'header' ? MOST_ROWS.header : MOST_ROWS.footer)
  )
    return false;
  if (isLoneHead(band)) return true;
  if (
    lines.some((line) => line.size > sheet.sizeStep * sheet.body.size) ||
    rows.some((row) => row.lines.length > MOST_IN_ROW.parts)
  )
    return false;
  const isFlushRight = (lines[0]?.left ?? 0) > FLUSH_RIGHT * sheet.width;
  // Filings open every page with a small link to their contents.
  const isLink = /contents$/i.test(text) && !lines[0]?.bold && lines.every((line) => line.size < sheet.body.size);
  if (
    (isCommonSectionName(text) && !isFlushRight && !isLink) ||
    afterBullet(text) !== null ||
    enumeratorOf(text) !== null
  )
    return false;
  const isSentence = lines.some(
    (line) => endsSentence(line.text) || (startsLowerCase(line.text) && line.words.length > 1),
  );
  if (lines.every((line) => isSmall(line, sheet))) return !isSentence || depth < DEPTH.outer || gap > GAP.wide;
  return (
    rows.length === 1 &&
    (!isSentence || depth < DEPTH.outer / 2) &&
    (isRuledHead(band, sheet) || standsOffBody(band, sheet))
  );
}

/** Whether small print in the margin may be running matter, should a page number turn up further in. */
function mayLieOutside({ lines, depth }: Band, sheet: Sheet): boolean {
  return depth < DEPTH.outer && lines.every((line) => line.size <= sheet.sizeStep * sheet.body.size && !isNote(line));
}

function passagesAt(edge: Edge, rows: Row[], sheet: Sheet): Passage[] {
  const passages: Passage[] = [];
  let outside: Band[] = [];
  let isOutermost = true;
  for (let count = 0; count < MOST_BANDS; count++) {
    const band = bandAt(edge, rows.slice(outside.flatMap((other) => other.rows).length), sheet);
    if (!band || band.depth > DEPTH.number) break;
    const mayRun = !isContent(band, sheet);
    const isSure = mayRun && (isArtifact(band) || isNumbered(band, sheet) || isNotice(band, sheet));
    // Further in than the page's own running matter, position alone proves little.
    const mayBe = mayRun && (isOutermost || band.lines.every((line) => isSmall(line, sheet)));
    const isTaken =
      outside.length > 0
        ? isSure && band.depth < DEPTH.usual && showsPageNumber(band, sheet)
        : isSure || (mayBe && isRunningTitle(band, sheet));
    if (!isTaken) {
      if (!mayLieOutside(band, sheet)) break;
      outside.push(band);
      continue;
    }
    isOutermost &&= band.depth < DEPTH.outer / 2 && band.lines.some((line) => isStamp(line.text));
    const taken = [...outside, band].flatMap((other) => other.rows);
    rows.splice(0, taken.length);
    outside = [];
    for (const line of taken.flatMap((row) => row.lines))
      passages.push(
        passageOf(
          isPageNumber(line) ? 'page_number' : edge,
          [line],
          isSure || isRuledHead(band, sheet) ? [] : ['unsure'],
        ),
      );
  }
  return passages;
}

/** Takes out a journal's masthead, which has its name in display type and ends with its address on the web. */
function mastheadIn(rows: Row[], sheet: Sheet): Passage[] {
  const end = rows.findLastIndex((row) => row.bottom < DEPTH.evident * sheet.height && isMasthead(textOfRow(row)));
  return rows
    .splice(0, end + 1)
    .flatMap((row) => row.lines.map((line) => passageOf(isPageNumber(line) ? 'page_number' : 'header', [line])));
}

/** Takes out headers, footers and page numbers, going by position, type and wording on this page alone. */
export function takeRunningMatter(lines: Line[], tables: readonly Passage[], sheet: Sheet): Taken {
  const blanks = tables.map((table): Row => ({
    ...boundsOf([table]),
    size: table.size,
    base: table.bottom,
    lines: [],
  }));
  const rows = [...rowsOf(lines), ...blanks].sort((a, b) => a.base - b.base);
  const headers = [...mastheadIn(rows, sheet), ...passagesAt('header', rows, sheet)];
  const { passages, rest } = take([...headers, ...passagesAt('footer', rows.reverse(), sheet)], lines);
  return {
    passages: passages.some(({ kind }) => kind === 'page_number') ? passages : passages.flatMap(withNumberApart),
    rest,
  };
}
