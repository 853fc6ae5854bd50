import { type Line, type Row, rowsOf, textOfRow } from '../page/line.ts';
import { boundsOf, byTop, centreY, holdsCentre, type Rect, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';
import { shareOf } from '../statistics.ts';
import { isFigure, opensCaption, startsLowerCase } from '../text/cues.ts';
import { compareGaps } from './regions.ts';

/** In ems: the least width of a table, and how exactly the ends of its rules agree. */
const NARROWEST = 12;
const SLACK = 0.4;
const MOST_HEADER_ROWS = 5;
/** Bounds the work on forms and ruled paper. */
const MOST_RULES = 80;

/** The long rules of a page, in sets that start and end together. */
function likeRules({ rules, body }: Sheet): Rect[][] {
  const sets: Rect[][] = [];
  const long = rules.horizontal.filter((rule) => widthOf(rule) > NARROWEST * body.size);
  for (const rule of long.length > MOST_RULES ? [] : long.sort(byTop)) {
    const isLike = (other: Rect): boolean =>
      Math.max(Math.abs(other.left - rule.left), Math.abs(other.right - rule.right)) < SLACK * body.size;
    const set = sets.find((others) => others.some(isLike));
    if (set) set.push(rule);
    else sets.push([rule]);
  }
  return sets.filter((set) => set.length >= 3);
}

/** The row of a header that names most columns, or none if these rows are no header. */
function headerIn(rows: readonly Row[]): Row | undefined {
  const isHeader =
    rows.length <= MOST_HEADER_ROWS &&
    !rows.some((row) => opensCaption(textOfRow(row)) || row.lines.some((line) => isFigure(line.text)));
  return isHeader
    ? rows.filter((row) => row.lines.length > 1).sort((a, b) => b.lines.length - a.lines.length)[0]
    : undefined;
}

/** Whether rows keep to a header's columns, with labels in the first rather than running text. */
function fillsColumns(rows: readonly Row[], header: Row, frame: Rect): boolean {
  if (rows.some((row) => opensCaption(textOfRow(row)) || row.size > 1.3 * header.size)) return false;
  const stub = rows.flatMap(({ lines: [first] }) => (first && first.left < frame.left + 2 * first.size ? first : []));
  const isText = (line: Line): boolean => startsLowerCase(line.text) && widthOf(line) > 0.4 * widthOf(frame);
  return shareOf(stub, isText) < 0.3 && shareOf(rows, (row) => compareGaps(header, row).open === 0) < 0.3;
}

/** The rows of each table that has a rule above its header, one below it and one at its foot, however they line up. */
export function framedTables(lines: readonly Line[], sheet: Sheet): Row[][] {
  const tables: Row[][] = [];
  for (const set of likeRules(sheet)) {
    const frame = boundsOf(set);
    let open: { header: Row; rows: Row[]; bands: number } | undefined;
    for (const [at, rule] of set.slice(1).entries()) {
      const band = { ...frame, top: centreY(set[at] ?? rule), bottom: centreY(rule) };
      const rows = rowsOf(lines.filter((line) => holdsCentre(band, line)));
      const isInside = rows.every((row) => row.left > frame.left - row.size && row.right < frame.right + row.size);
      const hasCells = rows.length === 1 || rows.some((row) => row.lines.length > 1);
      const isClose =
        rows[0] &&
        rows[0].top - band.top < 1.5 * rows[0].size &&
        band.bottom - (rows.at(-1)?.bottom ?? 0) < 2 * rows[0].size;
      if (open && isInside && isClose && hasCells && fillsColumns(rows, open.header, frame)) {
        open.rows.push(...rows);
        if (++open.bands === 2) tables.push(open.rows);
      } else if (band.bottom - band.top > sheet.body.size / 2) {
        const header = isInside && isClose ? headerIn(rows) : undefined;
        open = header && { header, rows, bands: 1 };
      }
    }
  }
  return tables;
}
