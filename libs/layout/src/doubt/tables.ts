import { type Block, has, linesOf, tableTexts } from '@pagelake/document';
import { countOf, shareOf } from '../statistics.ts';

/** A table with more empty places than this may have columns or rows that were cut in two. */
const MOST_EMPTY = 0.3;
/** Two figures in one cell, with only a space between. Groups of three digits may be one figure's thousands. */
const RUN_TOGETHER = /^[-−(]?[$€£]?\d[\d.,]*[%)]? (?!\d{3}\b)[-−(]?[$€£]?\d[\d.,]*[%)]?(?: |$)/;
/** With this share of rows that go on in lower case beside an empty first cell, a cell's lines were taken for rows. */
const MOST_CARRIED_ON = 0.15;
const TABLE_CAPTION = /^(?:tab(?:le(?:au)?|elle|el|la|ela)|cuadro|таблица|表)\s*[\dA-Z]/iu;
const FIGURES = /(?<!\S)[-−(]?[$€£]?\d[\d.,]*[%)]?(?!\S)/g;
/** Rows of a table that were read as text: so many lines, each with so many figures, which are most of their words. */
const LOOSE_ROWS = { fewest: 4, figures: 3, share: 0.5 };

export function hasIrregularTable(body: Block[]): boolean {
  return body.some((block) => block.kind === 'table' && isIrregular(block));
}

function isIrregular({ text, grid }: Block): boolean {
  const rows = tableTexts(text);
  const records = rows.slice(grid?.headerRows ?? 1);
  if (records.length === 0) return true;
  const carriesOn = (row: string[]): boolean => row[0] === '' && row.some((cell) => /^\p{Ll}/u.test(cell));
  // Columns that are empty all the way down are there to be filled in, and leave no doubt.
  const used = rows[0]!.map((_, column) => records.some((row) => row[column]));
  const places = records.flatMap((row) => row.filter((_, column) => used[column]));
  return (
    shareOf(places, (cell) => cell === '') > MOST_EMPTY ||
    countOf(places, (cell) => RUN_TOGETHER.test(cell)) > 1 ||
    // The first row may go on from the page before.
    shareOf(records.slice(1), carriesOn) > MOST_CARRIED_ON ||
    rows[0]!.some((cell, column) => column > 0 && cell === '' && rows[1]![column] !== '' && rows[0]![column - 1] !== '')
  );
}

/** A table's caption stands without a table, or lines of figures stand outside one. */
export function missesTable(body: Block[]): boolean {
  const captions = countOf(body, ({ kind, text }) => kind === 'caption' && TABLE_CAPTION.test(text));
  if (captions > countOf(body, ({ kind }) => kind === 'table')) return true;
  const loose = body.filter((block) => block.kind === 'paragraph' && !has(block, 'figure') && isRowsOfFigures(block));
  return loose.reduce((lines, block) => lines + linesOf(block), 0) >= LOOSE_ROWS.fewest;
}

function isRowsOfFigures(block: Block): boolean {
  const figures = block.text.match(FIGURES)?.length ?? 0;
  return figures >= LOOSE_ROWS.figures * linesOf(block) && figures >= LOOSE_ROWS.share * block.text.split(' ').length;
}
