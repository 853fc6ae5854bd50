import { sortedBy } from '../statistics.ts';
import { hasLeader, hasRelation, isCommonSectionName, isListMarker } from '../text/cues.ts';
import { namesIn } from '../text/names.ts';
import { clustersOf } from '../geometry/clusters.ts';
import { type Line, lineOf, mergeLines, onSameRow } from '../page/line.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { grown, heightOf, holdsCentre, overlapX, overlapY, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

/** Parts of formulas, such as a numerator or the limits of a sum, are no longer than this. */
const SCRAP_LENGTH = 24;
/** A formula has few such parts in one place, so the rest of its row comes within this many lines. */
const MOST_PARTS = 6;
/** In ems: the widest tab after a section's number or a list marker. */
const NUMBER_TAB = 3.5;
/** How far a form's value may stand from its label. */
const FIELD_TAB = 12;
/** In characters: a form's label is a few words. */
const LONGEST_LABEL = 30;
/** After a colon a value may be a phrase. */
const LONGEST_VALUE = 2 * LONGEST_LABEL;
/** A drop cap is this many times the body's size; the lines beside it have less than this share of its own. */
const DROP_CAP = { size: 1.8, textSize: 0.6, fewestLines: 2 };
/** In ems: those lines start this close to its right, and the last may hang this far below it. */
const BESIDE_CAP = { right: 1.5, below: 0.2 };
/** In ems: the area round a gap that takes in the lines directly above and below, and how exactly a column's lines start. */
const BRIDGE = { x: 0.2, y: 0.9, edgeSlack: 0.2 };
/** In ems: a wider gap is not joined even if a line writes across it. */
const WIDEST_BRIDGED = 8;
/** Type this many times larger may be a title that spans columns. */
const TITLE_SIZE = 1.3;
/** A page number after a leader has fewer characters than `number`; a leader starts within `gap` ems of its title. */
const LEADER = { number: 8, gap: 2.5 };
/** In ems: the widest room that a fraction or a sum takes in its row, and how far its parts reach out of that room. */
const FORMULA_SLOT = { widest: 8, x: 0.5, y: 1.3 };
/** A script is hardly larger than the line it belongs to, and that line is less than `smallest` times its size. */
const SCRIPT_SIZE = { largest: 1.1, smallest: 1.8 };
/** A script is within `gap` ems of its line, shares this part of its height with it, and is this many words off in the source. */
const SCRIPT_PLACE = { gap: 0.6, overlap: 0.22, words: 3 * SCRAP_LENGTH };
/** On a page of more lines than this, only near neighbours are looked at, which keeps the search short. */
const CROWDED = 2000;
const SECTION_NUMBER = /^(?:(?:\d{1,3}|[A-Z])(?:\.\d{1,2})*\.?|[IVX]+\.|\[\S+\]|[*†‡])$/;
const EQUATION_NUMBER = /^\([A-Z]?[\d.]+[a-z]?\)$/;

function isDropCap(line: Line, sheet: Sheet): boolean {
  return line.size > DROP_CAP.size * sheet.body.size && /^["“‘]?\p{Lu}$/u.test(line.text);
}

/** Puts each drop cap at the start of the first line beside it, and lets the others start where it does. */
function withDropCaps(lines: Line[], sheet: Sheet): Line[] {
  const caps = lines.filter((line) => isDropCap(line, sheet));
  if (caps.length === 0) return lines;
  const index = new RectIndex(lines);
  const changed = new Map<Line, Line | null>();
  for (const cap of caps) {
    const beside = index
      .touching({
        ...cap,
        left: cap.right,
        right: cap.right + BESIDE_CAP.right * sheet.body.size,
        bottom: cap.bottom + BESIDE_CAP.below * cap.size,
      })
      .filter(
        (line) =>
          line.size < DROP_CAP.textSize * cap.size && line.left > cap.left + 0.5 * widthOf(cap) && !changed.has(line),
      )
      .sort((a, b) => a.base - b.base);
    const [first] = beside;
    if (!first || beside.length < DROP_CAP.fewestLines || changed.has(cap)) continue;
    for (const line of beside) changed.set(line, { ...line, left: cap.left });
    changed.set(first, { ...first, left: cap.left, text: cap.text + first.text }).set(cap, null);
  }
  return lines.flatMap((line) => (changed.has(line) ? (changed.get(line) ?? []) : line));
}

/** Whether a line directly above or below writes across the gap, so that both sides lie in one column. */
function isBridged(a: Line, b: Line, index: RectIndex<Line>): boolean {
  const around = index.touching(grown({ ...a, left: a.right, right: b.left }, BRIDGE.x * a.size, BRIDGE.y * a.size));
  const isNext = Math.abs(b.order - a.order) < a.words.length + SCRAP_LENGTH;
  // A title may span two columns, whose first lines then stand side by side.
  const crosses = (line: Line): boolean =>
    (isNext || line.size < TITLE_SIZE * a.size) && line.left < a.right && line.right > b.left + 0.5 * a.size;
  const opensColumn = (line: Line): boolean => line !== b && Math.abs(line.left - b.left) < BRIDGE.edgeSlack * a.size;
  return around.some(crosses) && !around.some(opensColumn);
}

function belongTogether(a: Line, b: Line, index: RectIndex<Line>): boolean {
  const gap = (b.left - a.right) / Math.max(a.size, b.size);
  if (gap < NUMBER_TAB && (SECTION_NUMBER.test(a.text) || isListMarker(a.text)) && /\p{L}/u.test(b.text)) return true;
  if (EQUATION_NUMBER.test(b.text) || (b.text.length < LEADER.number && hasLeader(`${a.text} ${b.text}`))) return true;

  if (gap < LEADER.gap && b.text.startsWith('. . .')) return true;
  const isLabel = a.text.length < LONGEST_LABEL && a.tag?.role !== 'Form';
  if (
    isLabel &&
    gap < FIELD_TAB &&
    (b.tag?.role === 'Form' ||
      ((a.text.endsWith(':') ||
        (/^\p{Lu}\D+$/u.test(a.text) && b.text.length < LONGEST_LABEL && /^\W?\d/.test(b.text))) &&
        a.size === b.size &&
        b.text.length < LONGEST_VALUE &&
        b.order === a.order + a.words.length))
  )
    return true;
  // "Abstract" heads a column of its own beside "Article info", whatever stands above the two.
  if (gap > NUMBER_TAB && isCommonSectionName(b.text)) return false;
  // Only space parts the names in a by-line.
  return gap < WIDEST_BRIDGED && isBridged(a, b, index) && !(namesIn(a.text).length > 0 && namesIn(b.text).length > 0);
}

/** A formula's parts are read in the order of the source, which has a numerator before its denominator. */
function merged(group: Line[]): Line {
  const [first] = group;
  if (!first || group.length === 1 || first.mirrored || group.every((line) => onSameRow(first, line)))
    return mergeLines(group);
  return lineOf(
    group.flatMap((line) => line.words).sort((a, b) => a.order - b.order),
    false,
  );
}

/** For each line, the parts of a formula that the source gives between it and the rest of its row. */
function formulaParts(lines: readonly Line[]): Map<Line, Line[]> {
  const inOrder = lines.some((line) => hasRelation(line.text)) ? sortedBy([...lines], (a, b) => a.order - b.order) : [];
  const parts = new Map<Line, Line[]>();
  inOrder.forEach((line, at) => {
    const following = inOrder.slice(at + 1, at + 1 + MOST_PARTS);
    const end = following.findIndex((other) => onSameRow(line, other) && other.left >= line.right - 1);
    const rest = following[end];
    if (!rest || end === 0 || rest.left - line.right > FORMULA_SLOT.widest * line.size) return;
    const slot = grown(
      { ...line, left: line.right, right: rest.left },
      FORMULA_SLOT.x * line.size,
      FORMULA_SLOT.y * line.size,
    );
    const between = following.slice(0, end);
    const fits = between.every((part) => part.text.length <= SCRAP_LENGTH && holdsCentre(slot, part));
    if (fits && hasRelation([line, ...between, rest].map(({ text }) => text).join('')))
      parts.set(line, [...between, rest]);
  });
  return parts;
}

/** With tables out of the way, joins what a wide gap or a raised baseline had cut off from its line. */
export function mendLines(all: Line[], sheet: Sheet): Line[] {
  const lines = withDropCaps(all, sheet);
  const index = new RectIndex(lines);
  const formulas = formulaParts(lines);
  const linksOf = (line: Line): Line[] => {
    const { left, top, right, bottom, size } = line;
    let next: Line | undefined;
    let host: Line | undefined;
    const reach = lines.length > CROWDED ? NUMBER_TAB * size : sheet.width / 2;
    for (const other of index.touching({ left: left - size, top, right: right + reach, bottom })) {
      if (other === line) continue;
      if (onSameRow(line, other)) {
        if (other.left >= right - 1 && other.left < (next?.left ?? Infinity)) next = other;
      } else if (
        line.text.length <= SCRAP_LENGTH &&
        size <= SCRIPT_SIZE.largest * other.size &&
        other.size < SCRIPT_SIZE.smallest * size
      ) {
        const touches =
          overlapX(line, other) > -SCRIPT_PLACE.gap * size &&
          overlapY(line, other) > SCRIPT_PLACE.overlap * heightOf(line);
        const isAdjacent = Math.abs(other.order - line.order) <= SCRIPT_PLACE.words;
        if (touches && isAdjacent && !sheet.noisy && (!host || overlapY(line, other) > overlapY(line, host)))
          host = other;
      }
    }
    const isOtherColumn = sheet.noisy && line.words.length > 1 && next?.order !== line.order + line.words.length;
    const joinsNext =
      next &&
      !isOtherColumn &&
      (next.tag?.role === 'Form' || line.text === '•' || !sheet.rules.divides(line, next)) &&
      belongTogether(line, next, index);
    const links = next && joinsNext ? [next] : [];
    if (host) links.push(host);
    return formulas.has(line) ? links.concat(formulas.get(line) ?? []) : links;
  };
  return clustersOf(lines, linksOf).map(merged);
}
