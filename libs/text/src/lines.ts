import { stripVTControlCharacters } from 'node:util';
import type { SectionKind, TableGrid } from '@pagelake/document';
import type { Stretch } from './pages.ts';

export interface Line {
  /** Without the white space around it. Empty for a blank line. */
  text: string;
  /** Columns of white space before it. */
  indent: number;
  /** Its line in the file. */
  number: number;
  page: number;
}

/** Lines that make one section. */
export interface Passage {
  kind: SectionKind;
  value: string;
  first: Line;
  /** Left out where it is the first. */
  last?: Line;
  level?: number;
  grid?: TableGrid | null;
}

const TAB_WIDTH = 4;

/** The lines of each stretch, numbered as in the whole file. */
export function linesOf(stretches: readonly Stretch[]): Line[][] {
  let number = 1;
  return stretches.map(({ opener, text, number: page }) => {
    if (opener.endsWith('\n')) number++;
    const raws = text.split('\n');
    const lines = raws.map((raw, index) => {
      const clean = normalise(raw);
      const margin = /^\s*/.exec(clean)![0].replaceAll('\t', ' '.repeat(TAB_WIDTH));
      return { text: clean.trim(), indent: margin.length, number: number + index, page };
    });
    number += raws.length - 1;
    return lines;
  });
}

function normalise(raw: string): string {
  if (/^[ -~]*$/.test(raw)) return raw;
  // Cut before each terminal command, or one that never ends would be searched to the end of the line each time.
  return raw
    .split(/(?=\x1b\])/)
    .map(stripVTControlCharacters)
    .join('')
    .replace(/[\x00-\x08\x0b-\x1f\u200b]/g, '')
    .replace(/\u00ad(?!\s*$)/g, '')
    .replace(/[\ufb00-\ufb06]/g, (ligature) => ligature.normalize('NFKC'))
    .normalize('NFC');
}
