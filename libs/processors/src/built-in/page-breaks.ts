import type { Finding } from './personal-data.ts';

/** Blocks at each end of a page that may hold half a value: footnotes, footers and headers stand between the halves. */
const BLOCKS = { closing: 5, opening: 3 };
/** Characters on each side of the break: enough for half of any value, and its label. */
const REACH = 100;

export interface SearchedPage {
  text: string;
  findings: Finding[];
}

interface Piece {
  at: number;
  text: string;
}

/** Adds to both pages the halves of each value that runs on from one to the other, or has its label on the first. */
export function findAcrossBreak(first: SearchedPage, second: SearchedPage, find: (text: string) => Finding[]): void {
  const heads = blocksOf(second.text).slice(0, BLOCKS.opening);
  for (const block of blocksOf(first.text).slice(-BLOCKS.closing)) {
    const tail = block.text.slice(-REACH);
    const end = block.at + block.text.length;
    for (const head of heads) {
      const seam = tail.length + 1;
      const cut = find(`${tail}\n${head.text.slice(0, REACH)}`).find((one) => one.start <= seam && one.end > seam);
      if (!cut) continue;
      const before = { type: cut.type, start: end - tail.length + cut.start, end };
      const after = { type: cut.type, start: head.at, end: head.at + cut.end - seam };
      const hasTwoHalves = before.start < before.end;
      // A value that is whole on its page would only swallow a page number.
      if ((hasTwoHalves && overlaps(first, before)) || overlaps(second, after)) continue;
      if (hasTwoHalves) insert(first, before);
      insert(second, after);
    }
  }
}

function blocksOf(text: string): Piece[] {
  const runsOfLines = text.matchAll(/\S.*(?:\r?\n[ \t]*\S.*)*/g);
  return Array.from(runsOfLines, ({ 0: block, index }) => ({ at: index, text: block.trimEnd() }));
}

function overlaps({ findings }: SearchedPage, { start, end }: Finding): boolean {
  return findings.some((known) => known.start < end && start < known.end);
}

function insert({ findings }: SearchedPage, found: Finding): void {
  findings.splice(findings.findLastIndex(({ start }) => start < found.start) + 1, 0, found);
}
