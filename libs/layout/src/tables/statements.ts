/** The entries of a bank statement or a ledger: a date, a description of several lines, and amounts beside one of them. */
import type { Line, Row } from '../page/line.ts';
import { countOf, shareOf, splitWhere } from '../statistics.ts';
import { type Column, spanOf } from './columns.ts';
import { isMoneyAmount } from './money.ts';

/** How the months begin in English, French, German, Spanish, Italian, Portuguese and Dutch. */
const MONTH =
  '(?:jan|ene|gen|f[eé][bv]|m[aä][ryigz]|maa|mrt|mrz|a[pvb]r|mei|ju[nli]|giu|lug|aug|ago|aoû|se[pt]|o[ck]t|ott|out|nov|d[eéi][cz])\\p{L}{0,7}\\.?';
const DATE = new RegExp(
  `^(?:${[
    String.raw`\d{1,2}[./-] ?\d{1,2}(?:[./-] ?\d{2,4}|\.)`,
    String.raw`\d\d?/\d\d?|\d\d-\d\d|\d{4}[./-]\d\d[./-]\d\d`,
    String.raw`\d{1,2}(?:st|nd|rd|th|\.)?[ -]?${MONTH}(?:[ -]?\d{2,4})?`,
    String.raw`${MONTH} \d{1,2}(?:,? \d{4})?`,
  ].join('|')})$`,
  'iu',
);

export const opensWithDate = (row: Row | undefined): boolean => DATE.test(row?.lines[0]?.text ?? '');

/** It takes so many dates, and this share of the first column, to make a statement. Totals have a label there. */
const DATED = { fewest: 2, share: 0.6 };

interface Baseline {
  row: Row;
  dated: boolean;
  /** Something other than a date stands in the first column. */
  labelled: boolean;
  amounts: number[];
  described: boolean;
}

/** In ems: a line further below is no part of the entry above. */
const WIDEST_STEP = 1.9;

/**
 * The lines of each entry, or null if the rows are no statement. A date opens an entry. Later entries of one day often
 * have none, so the amounts part those: they stand on the first line of every entry, or on the last.
 */
export function entriesOf(rows: readonly Row[], columns: readonly Column[]): Line[][] | null {
  if (columns.length < 3) return null;
  const baselines = rows.map((row): Baseline => {
    const placed = row.lines.map((line) => ({ text: line.text, column: spanOf(line, columns)[0] }));
    const first = placed.find(({ column }) => column === 0)?.text;
    const amounts = placed.filter(({ text, column }) => column > 1 && isMoneyAmount(text)).map(({ column }) => column);
    const dated = DATE.test(first ?? '');
    // A narrow column puts the year under the day.
    const labelled = !!first && !dated && !/^(?:19|20)\d\d$/.test(first);
    return { row, dated, labelled, amounts, described: placed.length > amounts.length };
  });
  const dated = baselines.filter((baseline) => baseline.dated);
  const stubs = baselines.filter((baseline) => baseline.dated || baseline.labelled);
  if (dated.length < DATED.fewest || shareOf(stubs, (stub) => stub.dated) < DATED.share) return null;
  if (countOf(baselines, ({ amounts }) => amounts.length > 0) < dated.length / 2) return null;

  const isLate = (baseline: Baseline, at: number): boolean =>
    baseline.dated && baseline.amounts.length === 0 && baselines[at + 1]?.dated === false;
  const isEarly = (baseline: Baseline, at: number): boolean =>
    baseline.dated && baseline.amounts.length > 0 && baselines[at + 1]?.dated === false;
  const amountsLast = countOf(baselines, isLate) > 0 && 2 * countOf(baselines, isLate) >= countOf(baselines, isEarly);
  // Where the date is centred beside its entry, lines come before it, and only the spacing can tell.
  if (baselines.some(({ row, dated }, at) => dated && row.top < (rows[at - 1]?.base ?? 0) - row.size / 4)) return null;

  const entries = splitWhere(baselines, ({ row, dated, labelled, amounts, described }, previous, entry) => {
    if (dated || labelled || row.base - previous.row.base > WIDEST_STEP * row.size) return true;
    const taken = entry.flatMap((baseline) => baseline.amounts);
    if (taken.length === 0) return false;
    if (!described) return amounts.some((column) => taken.includes(column));
    if (!amountsLast) return amounts.length > 0;
    // Text after the amounts opens the next entry, unless a date comes before any other amount does.
    const next = baselines.slice(rows.indexOf(row)).find((later) => later.dated || later.amounts.length > 0);
    return !!next && !next.dated;
  });
  return entries.map((entry) => entry.flatMap(({ row }) => row.lines));
}
