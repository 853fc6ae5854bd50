import { mainSize, quantile, shareOf } from '../statistics.ts';
import { type Look, mainLookOf } from './accent.ts';
import type { Frame } from './frame.ts';
import type { Line } from './line.ts';
import { heightOf, type Rect, widthOf } from '../geometry/rect.ts';
import type { Rules } from '../geometry/rules.ts';

/** What all steps need to know of the page as a whole. */
export interface Sheet {
  width: number;
  height: number;
  rules: Rules;
  figures: Rect[];
  /** The figures that are neither the page's background nor as small as an icon, largest first. */
  pictures: Rect[];

  /** Sizes and edges are estimates: the text comes from OCR, ours or the file's own. */
  noisy: boolean;
  /** The ratio by which two sizes must differ to be told apart. */
  sizeStep: number;
  body: { size: number; bold: boolean; italic: boolean; mono: boolean } & Look;
  /** The usual distance between baselines within a paragraph, in ems. */
  leading: number;
}

/** What tells a page of code from a typewritten one. */
const PROGRAM = /[={}<>\\]|[a-z]_[a-z]|\w\(|\) ?;/i;
/** The default of most typesetters, for a page that does not show its own. */
const USUAL_LEADING = 1.2;
/** Lines this wide show the body's type; shorter ones may be titles, labels or cells. */
const LONG_LINE = 12;
/** Notes and references may fill most of a page, so the body is the largest type with this share of the ink. */
const BODY_SHARE = 0.33;
/** A picture that covers more of the page than this is its background. */
const LARGEST_PICTURE = 0.6;
/** Keeps the search short on a page of countless small drawings. */
const MOST_PICTURES = 200;
/** In ems: a figure no wider or taller than this is an icon. */
const LARGEST_ICON = 3;
/** How many long lines it takes to stand for the page, to show OCR's noise, and to tell the body from its notes. */
const FEWEST_LONG = { sample: 3, noise: 6, body: 12 };
/** As a share of the height. On a page with little text, such as a slide, the small print down here may outweigh it. */
const FOOT = 0.06;
/** A change of size between these shares is neither rounding nor another type. OCR makes one in over `share` of lines. */
const NOISE = { least: 0.004, most: 0.15, share: 0.4 };
/** Type within this share of the body's size is the body's. */
const BODY_SLACK = 0.1;
/** In ems: steps outside this range are to a script or over a gap. One step alone may be chance. */
const LEADING = { least: 0.8, most: 3, fewestSteps: 2 };
/** The body has a style if more than this share of its lines do. */
const STYLE_SHARE = 0.6;
/** A fixed-width page on which this share of lines look like a program is code. */
const PROGRAM_SHARE = 0.4;
/** Typeset sizes are exact, so that 11 points stand out from 10; OCR's are estimates. */
const SIZE_STEP = { set: 1.06, noisy: 1.2 };

/** In typeset text, long lines that follow each other have exactly the same size; in an OCR layer they seldom do. */
function hasNoisySizes(long: readonly Line[]): boolean {
  const wavers = (line: Line, at: number): boolean => {
    const change = Math.abs(line.size / (long[at - 1]?.size ?? line.size) - 1);
    return change > NOISE.least && change < NOISE.most;
  };
  return long.length >= FEWEST_LONG.noise && shareOf(long, wavers) > NOISE.share;
}

function bodySizeOf(lines: readonly Line[], share: number): number {
  const inkOf = (line: Line): number => widthOf(line) * line.size;
  let left = share * lines.reduce((sum, line) => sum + inkOf(line), 0);
  return lines.toSorted((a, b) => b.size - a.size).find((line) => (left -= inkOf(line)) <= 0)?.size ?? 1;
}

function withoutSmallFoot(lines: readonly Line[], { height }: Frame): readonly Line[] {
  const above = lines.filter(({ base }) => base < (1 - FOOT) * height);
  return above.length >= FEWEST_LONG.sample && mainSize(above) > mainSize(lines) ? above : lines;
}

const areaOf = (rect: Rect): number => widthOf(rect) * heightOf(rect);

function picturesOf({ figures, width, height }: Frame, size: number): Rect[] {
  return figures
    .filter((figure) => areaOf(figure) < LARGEST_PICTURE * width * height)
    .filter((figure) => Math.min(widthOf(figure), heightOf(figure)) > LARGEST_ICON * size)
    .sort((a, b) => areaOf(b) - areaOf(a))
    .slice(0, MOST_PICTURES);
}

export function sheetOf(frame: Frame, lines: readonly Line[], rules: Rules): Sheet {
  const long = lines.filter((line) => widthOf(line) >= LONG_LINE * line.size);
  const sample = long.length >= FEWEST_LONG.sample ? long : withoutSmallFoot(lines, frame);
  const noisy = frame.scanned || hasNoisySizes(long);
  const size = long.length >= FEWEST_LONG.body && !noisy ? bodySizeOf(long, BODY_SHARE) : mainSize(sample);
  // A line that starts with no capital carries a sentence on, so the step down to it is the leading.
  const steps = lines.flatMap((line, at) => {
    const previous = lines[at - 1];
    if (!previous || Math.abs(line.size / size - 1) > BODY_SLACK || widthOf(previous) < LONG_LINE * line.size)
      return [];
    const step = (line.base - previous.base) / line.size;
    return step > LEADING.least && step < LEADING.most && /^[\p{Ll}\p{Lo}]/u.test(line.text) ? [step] : [];
  });
  const most = (style: 'bold' | 'italic' | 'mono'): boolean => shareOf(sample, (line) => line[style]) > STYLE_SHARE;
  // An OCR layer's fonts are guesses.
  const isRoman = (line: Line): boolean => !line.italic && !line.bold && Math.abs(line.size / size - 1) < BODY_SLACK;
  const { font, colour } = mainLookOf(noisy ? [] : sample.filter(isRoman)).look;
  return {
    width: frame.width,
    height: frame.height,
    rules,
    figures: frame.figures,
    pictures: picturesOf(frame, size),

    noisy,
    sizeStep: noisy ? SIZE_STEP.noisy : SIZE_STEP.set,
    body: {
      size,
      font,
      colour,
      bold: most('bold'),
      italic: most('italic'),
      mono: most('mono') && shareOf(sample, (line) => PROGRAM.test(line.text)) < PROGRAM_SHARE,
    },
    leading: steps.length >= LEADING.fewestSteps ? quantile(steps, 0.5) : USUAL_LEADING,
  };
}

export function differInSize(a: { size: number }, b: { size: number }, sheet: Sheet): boolean {
  return Math.max(a.size, b.size) > sheet.sizeStep * Math.min(a.size, b.size);
}

/** A fixed-width face means code, except on a typewritten page or in an OCR layer. */
export function isCode(line: Line, sheet: Sheet): boolean {
  return line.mono && !sheet.body.mono && !sheet.noisy && !line.text.startsWith('•');
}
