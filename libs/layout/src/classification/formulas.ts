import { splitWhere } from '../statistics.ts';
import { hasRelation } from '../text/cues.ts';
import { type Passage, passageOf } from '../page/passage.ts';
import { boundsOf, overlapY } from '../geometry/rect.ts';

/** Lower-case letters that spell a word, other than the names of functions. */
const WORD = /(?<!\p{L})(?!(?:sin|cos|tan|log|exp|lim|max|min|mod|sup|inf|det|arg)\b)\p{L}\p{Ll}{3}|\p{Lo}/u;
/** In ems: limits and denominators lie this close to the rest of their formula. */
const REACH = 0.45;
/** A longer run of symbols is a table or a plot, not one formula. */
const MOST_PARTS = 40;

function isSymbols({ kind, flags, lines }: Passage): boolean {
  return (
    kind === 'paragraph' &&
    !flags.includes('code') &&
    !flags.includes('figure') &&
    !lines.some((line) => WORD.test(line.text))
  );
}

/** Makes one passage of a displayed formula whose limits, fractions and number were cut from each other. */
export function withFormulasWhole(passages: readonly Passage[]): Passage[] {
  const isApart = (next: Passage, last: Passage, group: Passage[]): boolean =>
    group.length >= MOST_PARTS ||
    overlapY(boundsOf(group), next) < -REACH * next.size ||
    !isSymbols(next) ||
    !isSymbols(last);
  return splitWhere(passages, isApart).flatMap((group) => {
    if (group.length === 1) return group;
    const lines = group.flatMap((part) => part.lines).sort((a, b) => a.order - b.order);
    return lines.some((line) => hasRelation(line.text)) ? passageOf('paragraph', lines, ['centred']) : group;
  });
}
