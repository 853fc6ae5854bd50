import { mainSize, quantile, shareOf } from '../statistics.ts';
import type { Frame } from '../orientation/frames.ts';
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
  body: { size: number; bold: boolean; italic: boolean; mono: boolean };
  /** The usual distance between baselines within a paragraph, in ems. */
  leading: number;
}

/** What tells a page of code from a typewritten one. */
const PROGRAM = /[={}<>\\]|[a-z]_[a-z]|\w\(|\) ?;/i;
const USUAL_LEADING = 1.2;
/** Lines this wide show the body's type; shorter ones may be titles, labels or cells. */
const LONG_LINE = 12;
/** Notes and references may fill most of a page, so the body is the largest type with this share of the ink. */
const BODY_SHARE = 0.33;
/** A picture that covers more of the page than this is its background. */
const LARGEST_PICTURE = 0.6;
const MOST_PICTURES = 200;

/** In typeset text, long lines that follow each other have exactly the same size; in an OCR layer they seldom do. */
function hasNoisySizes(long: readonly Line[]): boolean {
  const wavers = (line: Line, at: number): boolean => {
    const change = Math.abs(line.size / (long[at - 1]?.size ?? line.size) - 1);
    return change > 0.004 && change < 0.15;
  };
  return long.length >= 6 && shareOf(long, wavers) > 0.4;
}

function bodySizeOf(lines: readonly Line[], share: number): number {
  const inkOf = (line: Line): number => widthOf(line) * line.size;
  let left = share * lines.reduce((sum, line) => sum + inkOf(line), 0);
  return lines.toSorted((a, b) => b.size - a.size).find((line) => (left -= inkOf(line)) <= 0)?.size ?? 1;
}

const areaOf = (rect: Rect): number => widthOf(rect) * heightOf(rect);

function picturesOf({ figures, width, height }: Frame, size: number): Rect[] {
  return figures
    .filter((figure) => areaOf(figure) < LARGEST_PICTURE * width * height)
    .filter((figure) => Math.min(widthOf(figure), heightOf(figure)) > 3 * size)
    .sort((a, b) => areaOf(b) - areaOf(a))
    .slice(0, MOST_PICTURES);
}

export function sheetOf(frame: Frame, lines: readonly Line[], rules: Rules): Sheet {
  const long = lines.filter((line) => widthOf(line) >= LONG_LINE * line.size);
  const sample = long.length >= 3 ? long : lines;
  const noisy = frame.scanned || hasNoisySizes(long);
  const size = long.length >= 12 && !noisy ? bodySizeOf(long, BODY_SHARE) : mainSize(sample);
  // A line that starts with no capital carries a sentence on, so the step down to it is the leading.
  const steps = lines.flatMap((line, at) => {
    const previous = lines[at - 1];
    if (!previous || Math.abs(line.size / size - 1) > 0.1 || widthOf(previous) < LONG_LINE * line.size) return [];
    const step = (line.base - previous.base) / line.size;
    return step > 0.8 && step < 3 && /^[\p{Ll}\p{Lo}]/u.test(line.text) ? [step] : [];
  });
  const most = (style: 'bold' | 'italic' | 'mono'): boolean => shareOf(sample, (line) => line[style]) > 0.6;
  return {
    width: frame.width,
    height: frame.height,
    rules,
    figures: frame.figures,
    pictures: picturesOf(frame, size),

    noisy,
    sizeStep: noisy ? 1.2 : 1.06,
    body: {
      size,
      bold: most('bold'),
      italic: most('italic'),
      mono: most('mono') && shareOf(sample, (line) => PROGRAM.test(line.text)) < 0.4,
    },
    leading: steps.length >= 2 ? quantile(steps, 0.5) : USUAL_LEADING,
  };
}

export function differInSize(a: { size: number }, b: { size: number }, sheet: Sheet): boolean {
  return Math.max(a.size, b.size) > sheet.sizeStep * Math.min(a.size, b.size);
}

/** A fixed-width face means code, except on a typewritten page or in an OCR layer. */
export function isCode(line: Line, sheet: Sheet): boolean {
  return line.mono && !sheet.body.mono && !sheet.noisy && !line.text.startsWith('•');
}
