import { PagelakeError } from '@pagelake/errors';

const BEYOND_ANY_PAGE = 2 ** 31 - 1;

/** The first and last page of `3`, `3-7`, `3-` or `-7`. Throws a `usage` error for anything else. */
export function pageRange(given: string | number | undefined): [number, number] | undefined {
  if (given === undefined) return undefined;
  const [, from, dash, to] = /^(\d{1,9})?\s*(?:(\p{Pd}|\.\.)\s*(\d{1,9})?)?$/u.exec(String(given).trim()) ?? [];
  const first = Number(from ?? 1);
  const last = dash ? Number(to ?? BEYOND_ANY_PAGE) : first;
  if ((from ?? to) !== undefined && first >= 1 && last >= first) return [first, last];
  throw new PagelakeError('usage', 'bad_settings', `"${given}" is not a page or a range of pages, such as 3 or 3-7.`);
}
