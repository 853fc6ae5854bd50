import type { Box, TextRun } from '@pagelake/document';
import type { Run } from '@pagelake/layout';
import type { Style } from './style.ts';

/** A run, with what the steps after `WordCollector` need to know of how it was drawn. */
export interface DrawnWord {
  run: Run;
  /** That of its first glyph. */
  style: Style;
  baseline: number;
  /** The clip that cuts some of it off, if any. */
  cut: Box | null;
  /**
   * Where each UTF-16 unit of its text starts and ends along the line, in turn. Null where the text is not in the
   * order of its glyphs.
   */
  edges: number[] | null;
}

/** The index in a box of the edge at which a run's line starts or ends: 0 for level text, 1 for turned text. */
export function axisOf({ angle }: Pick<TextRun, 'angle'>): 0 | 1 {
  return angle % 180 === 0 ? 0 : 1;
}

/** How far a run lies from another along their line. It is negative where they overlap. */
export function gapBetween(a: TextRun, b: TextRun): number {
  const axis = axisOf(a);
  return Math.max(b.box[axis] - a.box[axis + 2]!, a.box[axis] - b.box[axis + 2]!);
}

/** In ems. A larger shift of the baseline is another line. */
const SAME_LINE = 0.5;

export function shareLine(a: DrawnWord, b: DrawnWord): boolean {
  return a.run.angle === b.run.angle && Math.abs(a.baseline - b.baseline) < SAME_LINE * a.run.size;
}

/** The middle of each of a word's characters along its line; of the whole word where their places are not known. */
export function middlesOf({ run, edges }: DrawnWord): number[] {
  const axis = axisOf(run);
  if (!edges) return [(run.box[axis] + run.box[axis + 2]!) / 2];
  return Array.from({ length: edges.length / 2 }, (_, at) => (edges[2 * at]! + edges[2 * at + 1]!) / 2);
}

/** Letters of the scripts that put spaces between words. */
const CASED_WORD = /[\p{Lu}\p{Ll}]{3,}/gu;

/** A link's area is often a letter off, so a single letter goes with the rest of its word. */
function snapToWords(inside: boolean[], text: string): void {
  for (const { 0: letters, index } of text.matchAll(CASED_WORD)) {
    const covered = inside.slice(index, index + letters.length).filter(Boolean).length;
    if (covered === 1 || covered === letters.length - 1) inside.fill(covered > 1, index, index + letters.length);
  }
}

/** Gives `marks` to the characters whose middles lie from `start` to `end`, and splits the word where they stop. */
export function markedBetween(word: DrawnWord, start: number, end: number, marks: Partial<TextRun>): DrawnWord[] {
  const { run, edges } = word;
  const inside = middlesOf(word).map((middle) => middle >= start && middle <= end);
  if (marks.link && edges) snapToWords(inside, run.text);
  if (!inside.includes(true)) return [word];
  if (!edges || !inside.includes(false)) return [{ ...word, run: { ...run, ...marks } }];
  const axis = axisOf(run);
  const firsts = [...inside.keys()].filter(
    (at) => at === 0 || (inside[at] !== inside[at - 1] && !/\p{M}/u.test(run.text[at]!)),
  );
  // The parts touch, so that no letter spacing between them reads as a space.
  const forwards = run.angle < 180;
  const edgeAt = (at = inside.length): number =>
    at === 0 || at === inside.length
      ? run.box[(at === 0) === forwards ? axis : axis + 2]!
      : edges[2 * at + (forwards ? 0 : 1)]!;
  return firsts.map((from, index) => {
    const to = firsts[index + 1];
    const box: Box = [...run.box];
    box[axis] = Math.min(edgeAt(from), edgeAt(to));
    box[axis + 2] = Math.max(edgeAt(from), edgeAt(to));
    const part = { ...run, text: run.text.slice(from, to), box, spaceBefore: from === 0 && run.spaceBefore };
    return { ...word, run: inside[from] ? { ...part, ...marks } : part, edges: edges.slice(2 * from, to && 2 * to) };
  });
}
