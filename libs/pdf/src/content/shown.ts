import type { Box, TextRun } from '@pagelake/document';
import { withZonesMarked, type Zone } from './annotated.ts';
import { echoesOf, withoutDoubles } from './doubles.ts';
import type { DrawnWord } from './drawn-word.ts';
import { fitToClip, withOverflowPulledIn } from './overflow.ts';
import { findStrikes } from './strikes.ts';
import { closeTrackedSpaces } from './tracking.ts';
import { unseenWords, type Cover } from './unseen.ts';
import { watermarksOf } from './watermarks.ts';

/** What a page has besides its words. */
export interface Surroundings {
  width: number;
  height: number;
  covers: Cover[];
  /** Rules, and the lines of annotations. */
  lines: Box[];
  zones: Zone[];
}

const runOf = (word: DrawnWord): TextRun => word.run;

/** Parts the words that a viewer shows from those that it hides, and keeps one of each that is drawn twice. */
function partByShowing(words: DrawnWord[], covers: Cover[]): { seen: DrawnWord[]; unseen: DrawnWord[] } {
  const hidden = unseenWords(words, covers);
  const invisible = words.filter(({ style }) => style.invisible);
  const isMixed = invisible.length > 0 && invisible.length < words.length;
  if (hidden.size === 0 && !isMixed) return { seen: withoutDoubles(words), unseen: [] };
  const visible = words.filter((word) => !word.style.invisible && !hidden.has(word));
  const echoes = new Set(echoesOf(visible.map(runOf), invisible.map(runOf)));
  const kept = words.filter(({ run }) => !echoes.has(run));
  // Of a word that is covered and drawn again, the later one counts.
  const all = withoutDoubles(kept.sort((a, b) => Number(hidden.has(a)) - Number(hidden.has(b))));
  return { seen: all.filter((word) => !hidden.has(word)), unseen: all.filter((word) => hidden.has(word)) };
}

/** The steps from the words that a page draws to those that a reader takes in. `aside` are hidden, or a watermark. */
export function readShown(
  drawn: DrawnWord[],
  { width, height, covers, lines, zones }: Surroundings,
): { runs: TextRun[]; aside: TextRun[]; strikes: Set<Box> } {
  const { seen, unseen } = partByShowing(withOverflowPulledIn(drawn), covers);
  const watermarks = new Set(watermarksOf(seen, width, height));
  const words = watermarks.size > 0 ? seen.filter((word) => !watermarks.has(word)) : seen;
  words.forEach(fitToClip);
  const struck = findStrikes(words, lines);
  closeTrackedSpaces(words);
  const marked = withZonesMarked(words, [...zones, ...struck.zones]);
  return { runs: marked.map(runOf), aside: [...unseen, ...watermarks].map(runOf), strikes: struck.strikes };
}
