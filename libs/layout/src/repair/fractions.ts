/** A stacked fraction of whole numbers. Read word by word, its numerator would pass for a power or for more digits. */
import { boundsOf, centreX, centreY, type Rect, widthOf } from '../geometry/rect.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import type { Frame } from '../page/frame.ts';
import { ASCENT, DESCENT, type Word } from '../page/line.ts';

const WHOLE = /^\d{1,4}$/;
/** In ems: how exactly the two numbers and their bar are centred, and how much wider than them the bar may be. */
const BAR = { centred: 0.15, overhang: 0.5 };
/** In ems: how far the baseline of a denominator lies under that of its numerator. */
const DROP = { least: 0.7, most: 1.7 };
/** In ems: the bar lies this far above the baseline of the line that it stands in, as a minus does. */
const AXIS = { least: 0.15, most: 0.4 };
/** In words: the rest of that line is sought so far away, past other fractions. */
const HOST_REACH = 4;
/** A fraction in running text has less than this share of the text's size. */
const SMALL = 0.87;
/** In ems: an underline, as over a sum, lies closer under its figure than the bar of a fraction in full size. */
const UNDERLINE = 0.3;

function barBetween(upper: Word, lower: Word, rules: RectIndex<Rect>): Rect | undefined {
  const both = boundsOf([upper, lower]);
  const isCentred = (rect: Rect): boolean => Math.abs(centreX(rect) - centreX(both)) < BAR.centred * upper.size;
  if (!isCentred(upper) || !isCentred(lower)) return undefined;
  return rules
    .touching({ ...both, top: upper.base, bottom: lower.base - lower.size / 2 })
    .find((rule) => isCentred(rule) && Math.abs(widthOf(rule) - widthOf(both)) < BAR.overhang * upper.size);
}

function areStacked(upper: Word, lower: Word): boolean {
  const drop = (lower.base - upper.base) / upper.size;
  return drop > DROP.least && drop < DROP.most && WHOLE.test(upper.text) && WHOLE.test(lower.text);
}

/** The fraction that opens at a word, set on the baseline and in the size of its line. */
function fractionAt(words: readonly Word[], at: number, rules: () => RectIndex<Rect>): Word | undefined {
  const [upper, lower] = [words[at]!, words[at + 1]];
  const bar = lower && areStacked(upper, lower) ? barBetween(upper, lower, rules()) : undefined;
  if (!lower || !bar) return undefined;
  const isUnderline = centreY(bar) - upper.base < UNDERLINE * upper.size;
  const host = words.slice(Math.max(0, at - HOST_REACH), at + 2 + HOST_REACH).find(({ base, size }) => {
    const rise = (base - centreY(bar)) / size;
    return rise > AXIS.least && rise < AXIS.most && (upper.size < SMALL * size || !isUnderline);
  });
  if (!host) return undefined;
  const { base, size } = host;
  const { left, right } = boundsOf([upper, lower]);
  const [top, bottom] = [base - ASCENT * size, base + DESCENT * size];
  const run = { ...upper.run, untyped: false, spaceBefore: false };
  return { ...upper, left, right, top, bottom, base, size, run, fraction: true, text: `${upper.text}/${lower.text}` };
}

/** The words, with each such fraction as one: `3/4`. */
export function withFractionsWhole(words: Word[], { rules }: Frame): Word[] {
  if (rules.length === 0) return words;
  let index: RectIndex<Rect> | undefined;
  const indexed = (): RectIndex<Rect> => (index ??= new RectIndex(rules));
  const result: Word[] = [];
  for (let at = 0; at < words.length; at++) {
    const fraction = fractionAt(words, at, indexed);
    result.push(fraction ?? words[at]!);
    if (fraction) at++;
  }
  return result;
}
