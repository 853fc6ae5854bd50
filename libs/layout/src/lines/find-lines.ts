import { quantile, sortedBy } from '../statistics.ts';
import { isAmount, isListMarker } from '../text/cues.ts';
import { namesIn } from '../text/names.ts';
import { clustersOf } from '../geometry/clusters.ts';
import type { Frame } from '../page/frame.ts';
import { justifiedLines } from './justified.ts';
import { cellOpeners, leadsIn } from './seams.ts';
import { type Line, lineOf, onSameRow, type Placed, type Word } from '../page/line.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { byLeft, overlapX } from '../geometry/rect.ts';
import type { Rules } from '../geometry/rules.ts';

/** Whether something other than distance keeps two neighbouring words apart. */
type Dividing = (a: Word, b: Word) => boolean;
type Spacing = (word: Word) => number;

/** Words so close that they must be on one line. */
interface Piece extends Placed {
  words: Word[];
  first: Word;
  last: Word;
  /** Whether the source gave nothing to its left just before it. */
  opensRow: boolean;
  /** The pieces to its right that are in its line. */
  links: Piece[];
  /** The nearest piece to its right, where that is further than a space. */
  next: Piece | undefined;
  gapBefore: number;
}

/** Gaps up to this are spaces. Fixed-width faces have wider ones, and so does OCR, which measures ink. */
const SPACE = { set: 0.5, wide: 0.75 };
/** A page's narrower spaces, taken from this many, vary by `spread` with the ink of the letters beside them. */
const TYPED = { fewestGaps: 20, quantile: 0.25, spread: 1.8, widest: 0.9 };
/** Gaps up to this are spaces unless other lines leave the same gap. */
const LOOSE_SPACE = 1.2;
/** The widest space of a justified line, or tab after a list marker. */
const WIDEST_SPACE = 3.5;
/** How far a currency sign may stand from its figure. */
const CURRENCY_REACH = 8;
/** How far up and down a gap is followed to see whether it is a gutter. */
const CHANNEL_REACH = 4.5;
/** A gap that other lines narrow to less than this is no gutter. */
const NARROWEST_CHANNEL = 0.45;
/** A drop cap is at least this much larger than its text. */
const DROP_CAP = 1.9;
/** A drop cap hangs below its line. A large word whose baseline is this close to the next one's is none. */
const SAME_BASELINE = 0.1;
/** Words that differ in size by this ratio are never one line. */
const UNLIKE_SIZE = 2.4;
/** A currency sign this far after a figure opens the next cell. */
const CURRENCY_GAP = 0.33;
/** Shares of a piece's size: a word sets its baseline from `word` up, but a lone character only above `character`. */
const FULL_SIZE = { word: 0.9, character: 1.1 };
/** The baseline of the next line up or down is nearer than this. */
const NEXT_LINE = 1.7;
/** How exactly the edges along a gutter line up. OCR measures ink, so its edges are rougher. */
const EDGE_SLACK = { set: 0.15, scanned: 0.35 };
/** So many other lines that share an edge of a gap make it a gutter; one will do for an open gap wider than `gap`. */
const GUTTER = { edges: 2, gap: 0.9 };
/** A person's name has fewer words than this, and a wider gap than this parts it from the next. */
const NAME = { words: 6, gap: 0.8 };
/** Words that the source gives more than this many lines apart are in different columns. */
const FAR_IN_SOURCE = 4;
/** The spaces of a justified line differ by less than this share. */
const EVEN_SPACES = 0.15;
/** Text that a spreadsheet cuts off may reach this far over the border to the next cell. */
const OVER_BORDER = 0.2;
const CURRENCY = /^[$£€¥]$/;

const isCell = (word: Word): boolean => word.run.tag?.role === 'TD' || word.run.tag?.role === 'TH';

function dividingOf({ words }: Frame, rules: Rules): Dividing {
  const openers = cellOpeners(words);
  return (a, b) => {
    if (a.run.tag && a.run.tag.order !== b.run.tag?.order && isCell(a) && isCell(b)) return true;
    if ((b.text === '$' || b.text === '£') && b.left - a.right > CURRENCY_GAP * b.size && isAmount(a.text)) return true;
    const abuts = b.run.untyped && b.left - a.right < OVER_BORDER * a.size;
    const inside = abuts ? { ...a, right: a.right - OVER_BORDER * a.size } : a;
    return openers.has(b) || rules.divides(inside, b);
  };
}

function areAlike(a: Placed, b: Placed): boolean {
  return (
    onSameRow(a, b) &&
    (a.size < DROP_CAP * b.size || b.base < a.base + SAME_BASELINE * a.size) &&
    a.size < UNLIKE_SIZE * b.size &&
    b.size < UNLIKE_SIZE * a.size
  );
}

/** Gives the widest space after a word. A typewriter's are wider than most gutters, so on a scan the page must tell. */
function spacingOf({ words, scanned }: Frame): Spacing {
  if (!scanned) return (word) => word.size * (word.run.mono ? SPACE.wide : SPACE.set);
  const gaps = words.flatMap((word, at) => {
    const previous = words[at - 1];
    if (!previous || !onSameRow(previous, word) || !/^\p{Ll}/u.test(word.text)) return [];
    return (word.left - previous.right) / word.size;
  });
  const usual = gaps.length < TYPED.fewestGaps ? 0 : Math.min(quantile(gaps, TYPED.quantile), TYPED.widest);
  const widest = Math.max(SPACE.wide, TYPED.spread * usual);
  return (word) => word.size * widest;
}

/** Most sources give a line's words one after another, so this cheap pass leaves little to search for. */
function piecesOf(words: readonly Word[], spaceOf: Spacing, areDivided: Dividing): Piece[] {
  const pieces: Piece[] = [];
  let piece: Piece | undefined;
  for (const word of words) {
    const { left, top, right, bottom, size, base } = word;
    const near = piece && -overlapX(piece, word) <= spaceOf(word) && areAlike(piece, word);
    if (!piece || !near || areDivided(right < piece.right ? piece.first : piece.last, word)) {
      const opensRow: boolean = !piece || piece.left > left || !onSameRow(piece, word);
      pieces.push(
        (piece = {
          left,
          top,
          right,
          bottom,
          size,
          base,
          words: [word],
          first: word,
          last: word,
          opensRow,
          links: [],
          next: undefined,
          gapBefore: 0,
        }),
      );
      continue;
    }
    piece.words.push(word);
    if (left < piece.left) piece.first = word;
    if (right > piece.right) piece.last = word;
    piece.left = piece.first.left;
    piece.right = piece.last.right;
    // Following the latest word of full size lets a line drift, as it does in a tilted scan.
    if (size >= FULL_SIZE.word * piece.size && (word.text.length > 1 || size > FULL_SIZE.character * piece.size)) {
      piece.top = top;
      piece.bottom = bottom;
      piece.base = base;
      piece.size = size;
    }
  }
  return pieces;
}

/** Follows the gap between two pieces up and down: how many lines share an edge of it, and whether one closes it. */
function channelAt(a: Piece, b: Piece, index: RectIndex<Piece>, slack: number): { edges: number; closed: boolean } {
  const reach = CHANNEL_REACH * a.size;
  const around = index
    .touching({ left: a.right - slack, top: a.top - reach, right: b.left + slack, bottom: a.bottom + reach })
    .filter((piece) => !onSameRow(piece, a))
    .sort((p, q) => Math.abs(p.base - a.base) - Math.abs(q.base - a.base));
  let [starts, ends, closed] = [0, 0, false];
  for (const side of [-1, 1]) {
    let [left, right] = [a.right, b.left];
    const passed: Piece[] = [];
    for (const piece of around) {
      if (Math.sign(piece.base - a.base) !== side) continue;
      if (piece.left - left > right - piece.right) right = Math.min(right, piece.left);
      else left = Math.max(left, piece.right);
      if (right - left >= NARROWEST_CHANNEL * a.size) {
        passed.push(piece);
        continue;
      }
      closed ||= Math.abs(piece.base - a.base) < NEXT_LINE * a.size;
      while (passed.length > 0 && onSameRow(passed.at(-1) ?? piece, piece)) passed.pop();
      break;
    }
    starts += passed.filter((piece) => Math.abs(piece.left - b.left) <= slack).length;
    ends += passed.filter((piece) => Math.abs(piece.right - a.right) <= slack).length;
  }
  return { edges: Math.max(starts, ends), closed };
}

/** Often only a wide space parts the names in a by-line. */
function isName({ words }: Piece): boolean {
  return words.length > 1 && words.length < NAME.words && namesIn(words.map((word) => word.text).join(' ')).length > 0;
}

/** Whether a gap wider than a space still lies within a line, rather than between columns or cells. */
function isWithinLine(a: Piece, b: Piece, otherGaps: number[], index: RectIndex<Piece>, scanned: boolean): boolean {
  const gap = (b.left - a.right) / Math.max(a.size, b.size);
  const alone = a.words.length === 1;
  if (alone && CURRENCY.test(a.first.text) && isAmount(b.first.text)) return true;
  if (gap > WIDEST_SPACE) return false;
  if (alone && a.opensRow && isListMarker(a.first.text) && !isAmount(b.first.text)) {
    if (b.words.length > 1 || !/[-–\w]/.test(a.first.text)) return true;
  }
  if (gap > NAME.gap && isName(a) && isName(b)) return false;
  // However far a space is stretched, it is still typed.
  if (gap > GUTTER.gap && b.first.run.untyped && !leadsIn(a.last, alone && a.opensRow)) return false;
  const { edges, closed } = channelAt(a, b, index, (scanned ? EDGE_SLACK.scanned : EDGE_SLACK.set) * a.size);
  const amounts = isAmount(a.last.text) && isAmount(b.first.text);
  if (edges >= GUTTER.edges || (edges === 1 && (amounts || (gap > GUTTER.gap && !closed)))) return false;
  // At the top or foot of a gutter few lines show it, but the source gives the two sides far apart.
  if (!closed && !alone && Math.abs(b.first.order - a.last.order) > FAR_IN_SOURCE * a.words.length) return false;
  const width = b.left - a.right;
  return (
    gap <= LOOSE_SPACE ||
    (closed && !amounts && otherGaps.some((other) => Math.abs(other - width) < EVEN_SPACES * width))
  );
}

/** Links a piece to those within a space of it, and notes the nearest beyond. */
function findNeighbours(
  a: Piece,
  index: RectIndex<Piece>,
  areDivided: Dividing,
  spaceOf: Spacing,
  scanned: boolean,
): void {
  const reach = a.size * (a.first.text.length === 1 && CURRENCY.test(a.first.text) ? CURRENCY_REACH : WIDEST_SPACE);
  let nearest: Piece | undefined;
  for (const b of index.touching({ left: a.left, top: a.top, right: a.right + reach, bottom: a.bottom })) {
    if (b === a || b.left < a.left || !areAlike(a, b)) continue;
    // OCR has found the lines already, and sees gutters too narrow to be told from spaces here.
    if (scanned && a.words.length > 1 && b.words.length > 1 && Math.abs(b.first.order - a.last.order) > 1) continue;
    if (b.left - a.right <= spaceOf(b.first) && !areDivided(a.last, b.first)) a.links.push(b);
    if (b.right > a.right && b.left < (nearest?.left ?? Infinity)) nearest = b;
  }
  if (!nearest || a.links.includes(nearest)) return;
  a.next = nearest;
  nearest.gapBefore = nearest.left - a.right;
}

function linkJustified(row: readonly Piece[], areDivided: Dividing): void {
  const pairs = row.slice(1).map((b, at) => ({ a: row[at] ?? b, b }));
  if (pairs.some(({ a, b }) => areDivided(a.last, b.first))) return;
  for (const { a, b } of pairs) {
    a.links.push(b);
    a.next = undefined;
  }
}

/** Gathers words into lines that stop at gutters and cell borders. */
export function findLines(frame: Frame, rules: Rules): Line[] {
  const { scanned, mirrored } = frame;
  const spaceOf = spacingOf(frame);
  const areDivided = dividingOf(frame, rules);
  const pieces = piecesOf(frame.words, spaceOf, areDivided);
  const index = new RectIndex(pieces);
  for (const piece of pieces) findNeighbours(piece, index, areDivided, spaceOf, scanned);
  for (const row of justifiedLines(pieces, scanned)) linkJustified(row, areDivided);
  for (const a of pieces) {
    const b = a.next;
    if (!b || areDivided(a.last, b.first)) continue;
    if (isWithinLine(a, b, [a.gapBefore, (b.next?.left ?? 0) - b.right], index, scanned)) a.links.push(b);
  }
  return clustersOf(pieces, (piece) => piece.links)
    .map((group) => (group.length === 1 && group[0] ? group[0].words : group.flatMap((piece) => piece.words)))
    .map((words) => lineOf(sortedBy(words, byLeft), mirrored))
    .filter((line) => line.text !== '');
}
