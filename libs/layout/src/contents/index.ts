/** Takes a page's lines and gives them back with each entry of a table of contents as one line: title, leader, page. */
import type { Line } from '../page/line.ts';
import type { Sheet } from '../page/page-style.ts';
import { withContentsEntries, withLeadersRepaired } from './entries.ts';

export function joinContentsEntries(lines: Line[], sheet: Sheet): Line[] {
  return withContentsEntries(sheet.noisy ? withLeadersRepaired(lines) : lines);
}
