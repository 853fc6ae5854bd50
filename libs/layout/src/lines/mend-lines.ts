import { sortedBy } from '../statistics.ts';
import { hasLeader, hasRelation, isListMarker } from '../text/cues.ts';
import { namesIn } from '../text/names.ts';
import { clustersOf } from '../geometry/clusters.ts';
import { type Line, lineOf, mergeLines, onSameRow } from '../page/line.ts';
import { RectIndex } from '../geometry/rect-index.ts';
import { grown, heightOf, holdsCentre, overlapX, overlapY, widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

/** Parts of formulas, such as a numerator or the limits of a sum, are no longer than this. */
const SCRAP_LENGTH = 24;
const MOST_PARTS = 6;
const NUMBER_TAB = 3.5;
/** How far a form's value may stand from its label. */
const FIELD_TAB = 12;
const LONGEST_LABEL = 30;
const SECTION_NUMBER = /^(?:(?:\d{1,3}|[A-Z])(?:\.\d{1,2})*\.?|[IVX]+\.|\[\S+\]|[*†‡])$/;
const EQUATION_NUMBER = /^\([A-Z]?[\d.]+[a-z]?\)$/;

function isDropCap(line: Line, sheet: Sheet): boolean {
  return line.size > 1.8 * sheet.body.size && /^["“‘]?\p{Lu}$/u.test(line.text);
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
        right: cap.right + 1.5 * sheet.body.size,
        bottom: cap.bottom + 0.2 * cap.size,
      })
      .filter((line) => line.size < 0.6 * cap.size && line.left > cap.left + 0.5 * widthOf(cap) && !changed.has(line))
      .sort((a, b) => a.base - b.base);
    const [first] = beside;
    if (!first || beside.length < 2 || changed.has(cap)) continue;
    for (const line of beside) changed.set(line, { ...line, left: cap.left });
    changed.set(first, { ...first, left: cap.left, text: cap.text + first.text }).set(cap, null);
  }
  return lines.flatMap((line) => (changed.has(line) ? (changed.get(line) ?? []) : line));
}

/** Whether a line directly above or below writes across the gap, so that both sides lie in one column. */
function isBridged(a: Line, b: Line, index: RectIndex<Line>): boolean {
  const around = index.touching(grown({ ...a, left: a.right, right: b.left }, 0.2 * a.size, 0.9 * a.size));
  const isNext = Math.abs(b.order - a.order) < a.words.length + SCRAP_LENGTH;
  // A title may span two columns, whose first lines then stand side by side.
  const crosses = (line: Line): boolean =>
    (isNext || line.size < 1.3 * a.size) && line.left < a.right && line.right > b.left + 0.5 * a.size;
  const opensColumn = (line: Line): boolean => line !== b && Math.abs(line.left - b.left) < 0.2 * a.size;
  return around.some(crosses) && !around.some(opensColumn);
}

function belongTogether(a: Line, b: Line, index: RectIndex<Line>): boolean {
  const gap = (b.left - a.right) / Math.max(a.size, b.size);
  if (gap < NUMBER_TAB && (SECTION_NUMBER.test(a.text) || isListMarker(a.text)) && /\p{L}/u.test(b.text)) return true;
  if (EQUATION_NUMBER.test(b.text) || (b.text.length < 8 && hasLeader(`${a.text} ${b.text}`))) return true;

  if (gap < 2.5 && b.text.startsWith('. . .')) return true;
  const isLabel = a.text.length < LONGEST_LABEL && a.tag?.role !== 'Form';
  if (
    isLabel &&
    gap < FIELD_TAB &&
    (b.tag?.role === 'Form' ||
      ((a.text.endsWith(':') ||
        (/^\p{Lu}\D+$/u.test(a.text) && b.text.length < LONGEST_LABEL && /^\W?\d/.test(b.text))) &&
        a.size === b.size &&
        b.text.length < 2 * LONGEST_LABEL &&
        b.order === a.order + a.words.length))
  )
    return true;
  // Only space parts the names in a by-line.
  return gap < 8 && isBridged(a, b, index) && !(namesIn(a.text).length > 0 && namesIn(b.text).length > 0);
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
    if (!rest || end === 0 || rest.left - line.right > 8 * line.size) return;
    const slot = grown({ ...line, left: line.right, right: rest.left }, 0.5 * line.size, 1.3 * line.size);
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
    const reach = lines.length > 2000 ? NUMBER_TAB * size : sheet.width / 2;
    for (const other of index.touching({ left: left - size, top, right: right + reach, bottom })) {
      if (other === line) continue;
      if (onSameRow(line, other)) {
        if (other.left >= right - 1 && other.left < (next?.left ?? Infinity)) next = other;
      } else if (line.text.length <= SCRAP_LENGTH && size <= 1.1 * other.size && other.size < 1.8 * size) {
        const touches = overlapX(line, other) > -0.6 * size && overlapY(line, other) > 0.22 * heightOf(line);
        const isAdjacent = Math.abs(other.order - line.order) <= 3 * SCRAP_LENGTH;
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
