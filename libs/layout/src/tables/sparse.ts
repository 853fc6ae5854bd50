/** Tables between a rule at the top and a like rule at the foot, in which too little lines up to show a table. */
import { boundsOf, centreY, holdsCentre, overlapX, type Rect, widthOf } from '../geometry/rect.ts';
import { type Line, lineOf, type Row, rowsOf, textOfRow } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { quantile, shareOf, splitWhere } from '../statistics.ts';
import { countWords, opensCaption } from '../text/cues.ts';
import { tableOf } from './cells.ts';
import { likeRules } from './framed.ts';
import { compareGaps } from './regions.ts';
import type { Table } from './table.ts';

/** In ems: the rules lie this close to the rows, and a caption this close to a rule. */
const PADDING = 2;
const CAPTION_REACH = 4;
/** A gap between heads is this many ems wide, and this many times a space between their words. */
const HEAD_GAP = { ems: 0.6, spaces: 2 };
/** So many rows under the header, of which no larger share may run across its columns. */
const BODY = { fewest: 2, mostCrossing: 0.2 };
/** As a share of the frame. A wider line in the first column is running text. */
const WIDEST_LABEL = 0.6;

/** Relative to the header's type. Larger type is a heading between two tables. */
const LARGEST_TYPE = 1.15;

/** With empty cells under them, nothing shows that the gaps between heads are borders, so they may be one line. */
function partedHeader(row: Row): Row {
  const lines = row.lines.flatMap((line) => {
    const gaps = line.words.slice(1).map((word, at) => word.left - line.words[at]!.right);
    const widest = Math.max(HEAD_GAP.ems * line.size, gaps.length > 1 ? HEAD_GAP.spaces * quantile(gaps, 0) : 0);
    const parts = splitWhere(line.words, (word, previous) => word.left - previous.right > widest);
    return parts.length > 1 ? parts.map((words) => lineOf(words, line.mirrored)) : line;
  });
  return { ...row, lines };
}

function hasCaption(frame: Rect, lines: readonly Line[]): boolean {
  const isNear = (line: Line): boolean =>
    Math.min(Math.abs(frame.top - line.bottom), Math.abs(line.top - frame.bottom)) < CAPTION_REACH * line.size &&
    overlapX(line, frame) > -CAPTION_REACH * line.size;
  return lines.some((line) => /^tab/i.test(line.text) && opensCaption(line.text) && isNear(line));
}

/** A line of a table with one column has no more words than this. A longer one is running text. */
const MOST_WORDS = 8;

/** Whether the rows between two rules are more of the table that `header` opens. */
function fits(rows: readonly Row[], band: Rect, header: Row): boolean {
  const isText = (row: Row): boolean =>
    header.lines.length > 1
      ? compareGaps(header, row).crossed > 0 || widthOf(row.lines[0]!) > WIDEST_LABEL * widthOf(band)
      : row.lines.length === 1 && countWords(textOfRow(row)) > MOST_WORDS;
  const belongs = (row: Row): boolean =>
    row.left > band.left - row.size &&
    row.right < band.right + row.size &&
    row.size <= LARGEST_TYPE * header.size &&
    !opensCaption(textOfRow(row));
  const isTight = band.bottom - (rows.at(-1) ?? header).bottom < PADDING * header.size;
  return isTight && rows.every(belongs) && shareOf(rows, isText) <= BODY.mostCrossing;
}

/** Each table with its lines. It needs a caption, or a bold header of several cells. */
export function sparseTables(lines: readonly Line[], sheet: Sheet): { own: Line[]; table: Table }[] {
  const tables: { own: Line[]; table: Table }[] = [];
  for (const set of likeRules(sheet, 2)) {
    const frame = boundsOf(set);
    const bands = set.slice(1).map((rule, at) => ({ ...frame, top: centreY(set[at]!), bottom: centreY(rule) }));
    const rowsIn = bands.map((band) => rowsOf(lines.filter((line) => holdsCentre(band, line))));
    for (let at = 0; at < bands.length; at++) {
      const first = rowsIn[at]?.[0];
      if (!first || first.top - bands[at]!.top > PADDING * first.size || opensCaption(textOfRow(first))) continue;
      const header = partedHeader(first);
      let end = at;
      while (end < bands.length && fits(rowsIn[end]!.slice(end === at ? 1 : 0), bands[end]!, header)) end++;
      const body = rowsIn.slice(at, end).flat().slice(1);
      const hasColumns = header.lines.length > 1;
      const isTable = hasCaption(boundsOf(bands.slice(at, end)), lines)
        ? body.length > 0 && (hasColumns || rowsIn[at]?.length === 1)
        : body.length >= BODY.fewest && hasColumns && header.lines.every((line) => line.bold);
      if (!isTable) continue;
      tables.push({ own: [first, ...body].flatMap((row) => row.lines), table: tableOf([header, ...body], sheet) });
      at = end - 1;
    }
  }
  return tables;
}
