/** Tables between a rule at the top and a like rule at the foot, in which too little lines up to show a table. */
import { boundsOf, centreY, holdsCentre, type Rect, widthOf } from '../geometry/rect.ts';
import { type Line, lineOf, type Row, rowsOf, textOfRow } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { quantile, shareOf, splitWhere } from '../statistics.ts';
import { opensCaption } from '../text/cues.ts';
import { likeRules } from './framed.ts';
import { compareGaps } from './regions.ts';

/** In ems: the rules lie this close to the rows, and a caption this close to a rule. */
const PADDING = 2;
const CAPTION_REACH = 4;
/** A gap between heads is this many ems wide, and this many times a space between their words. */
const HEAD_GAP = { ems: 0.6, spaces: 2 };
/** So many rows under the header, of which no larger share may run across its columns. */
const BODY = { fewest: 2, mostCrossing: 0.2 };
/** As a share of the frame. A wider line in the first column is running text. */
const WIDEST_LABEL = 0.6;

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
    Math.min(Math.abs(frame.top - line.bottom), Math.abs(line.top - frame.bottom)) < CAPTION_REACH * line.size;
  return lines.some((line) => /^tab/i.test(line.text) && opensCaption(line.text) && isNear(line));
}

/** Each table's lines, and its rows with the header parted into cells. It needs a bold header or a caption. */
export function sparseTables(lines: readonly Line[], sheet: Sheet): { own: Line[]; rows: Row[] }[] {
  const tables: { own: Line[]; rows: Row[] }[] = [];
  const rowsIn = (area: Rect): Row[] => rowsOf(lines.filter((line) => holdsCentre(area, line)));
  for (const set of likeRules(sheet, 2)) {
    const frame = boundsOf(set);
    const bands = set.slice(1).map((rule, at) => ({ ...frame, top: centreY(set[at]!), bottom: centreY(rule) }));
    for (let at = 0; at < bands.length; at++) {
      const [first] = rowsIn(bands[at]!);
      if (!first || first.top - bands[at]!.top > PADDING * first.size || opensCaption(textOfRow(first))) continue;
      const header = partedHeader(first);
      const isMarked = header.lines.every((line) => line.bold) || hasCaption(bands[at]!, lines);
      if (header.lines.length < 2 || !isMarked) continue;
      const fits = (band: Rect): boolean => {
        const rows = rowsIn(band).filter((row) => row.base > first.bottom);
        const isCrossing = (row: Row): boolean =>
          compareGaps(header, row).crossed > 0 || widthOf(row.lines[0]!) > WIDEST_LABEL * widthOf(frame);
        const isInside = (row: Row): boolean => row.left > frame.left - row.size && row.right < frame.right + row.size;
        const isApart = (row: Row): boolean =>
          opensCaption(textOfRow(row)) || row.size > sheet.sizeStep ** 2 * first.size;
        const isTight = band.bottom - (rows.at(-1) ?? first).bottom < PADDING * first.size;
        return isTight && rows.every(isInside) && !rows.some(isApart) && shareOf(rows, isCrossing) <= BODY.mostCrossing;
      };
      let end = at;
      while (end < bands.length && fits(bands[end]!)) end++;
      const body = end > at ? rowsIn(boundsOf(bands.slice(at, end))).slice(1) : [];
      if (body.length < BODY.fewest) continue;
      tables.push({ own: [first, ...body].flatMap((row) => row.lines), rows: [header, ...body] });
      at = end - 1;
    }
  }
  return tables;
}
