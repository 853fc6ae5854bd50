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

/** One above the header, one below it and one at the foot. */
const FEWEST_RULES = 3;

/** The long rules of a page, in sets that start and end together. */
export function likeRules({ rules, body }: Sheet, fewest: number): Rect[][] {
  const sets: Rect[][] = [];
  const long = rules.horizontal.filter((rule) => widthOf(rule) > NARROWEST * body.size);
  for (const rule of long.length > MOST_RULES ? [] : long.sort(byTop)) {
    const isLike = (other: Rect): boolean =>
      Math.max(Math.abs(other.left - rule.left), Math.abs(other.right - rule.right)) < SLACK * body.size;
    const set = sets.find((others) => others.some(isLike));
    if (set) set.push(rule);
    else sets.push([rule]);
  }
  return sets.filter((set) => set.length >= fewest);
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

/** Relative to the header's type. Larger type is a heading between two tables. */
const LARGEST_BODY_TYPE = 1.3;
/** In ems: a line that starts further in is not in the first column. */
const STUB_INDENT = 2;
/** As a share of the frame. Labels are narrower than running text. */
const PROSE_WIDTH = 0.4;
/** The share of rows that may read as text or cross all columns, as notes and subheadings do. */
const MOST_MISFITS = 0.3;

/** Whether rows keep to a header's columns, with labels in the first rather than running text. */
function fillsColumns(rows: readonly Row[], header: Row, frame: Rect): boolean {
  if (rows.some((row) => opensCaption(textOfRow(row)) || row.size > LARGEST_BODY_TYPE * header.size)) return false;
  const stub = rows.flatMap(({ lines: [first] }) =>
    first && first.left < frame.left + STUB_INDENT * first.size ? first : [],
  );
  const isText = (line: Line): boolean => startsLowerCase(line.text) && widthOf(line) > PROSE_WIDTH * widthOf(frame);
  return (
    shareOf(stub, isText) < MOST_MISFITS && shareOf(rows, (row) => compareGaps(header, row).open === 0) < MOST_MISFITS
  );
}

/** In ems: a table's rules lie close to its rows, unlike those that divide a page. */
const PADDING_ABOVE = 1.5;
const PADDING_BELOW = 2;

/** The rows of each table that has a rule above its header, one below it and one at its foot, however they line up. */
export function framedTables(lines: readonly Line[], sheet: Sheet): Row[][] {
  const tables: Row[][] = [];
  for (const set of likeRules(sheet, FEWEST_RULES)) {
    const frame = boundsOf(set);
    let open: { header: Row; rows: Row[]; bands: number } | undefined;
    for (const [at, rule] of set.slice(1).entries()) {
      const band = { ...frame, top: centreY(set[at] ?? rule), bottom: centreY(rule) };
      const rows = rowsOf(lines.filter((line) => holdsCentre(band, line)));
      const isInside = rows.every((row) => row.left > frame.left - row.size && row.right < frame.right + row.size);
      const hasCells = rows.length === 1 || rows.some((row) => row.lines.length > 1);
      const isClose =
        rows[0] &&
        rows[0].top - band.top < PADDING_ABOVE * rows[0].size &&
        band.bottom - (rows.at(-1)?.bottom ?? 0) < PADDING_BELOW * rows[0].size;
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
