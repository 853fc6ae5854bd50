import type { Line, Row } from '../page/line.ts';
import { boundsOf, centreY, overlapX, overlapY, type Rect, widthOf } from '../geometry/rect.ts';
import type { Rules } from '../geometry/rules.ts';
import type { Sheet } from '../page/page-style.ts';
import { countOf, median, splitWhere } from '../statistics.ts';
import { afterBullet, endsSentence, isAmount, isFigure, startsLowerCase } from '../text/cues.ts';
import { endsInHyphen } from '../text/hyphens.ts';
import { type Column, spanOf } from './columns.ts';

/** A baseline of a table, with its lines by the column in which they start. */
interface Tier extends Row {
  cells: Map<number, Line>;
}

/** Wrapped lines lie closer than this share of the distance between rows, where rows are padded at all. */
const WRAP_PITCH = 0.87;
/** Cells that are centred in their row put so many baselines between those of one cell. */
const LOOK_BACK = 3;
/** In baselines; keeps the work linear. */
const TALLEST_ROW = 60;

const stacksAmounts = (upper: Tier, lower: Tier): boolean =>
  [...lower.cells].some(([column, line]) => {
    const above = upper.cells.get(column);
    return (
      !!above && isAmount(above.text) && isAmount(line.text) && line.text.startsWith('(') === above.text.startsWith('(')
    );
  });

const carriesOn = (line: Line, above: Line | undefined): boolean =>
  !!above &&
  (startsLowerCase(line.text) ||
    line.text.startsWith('(') ||
    endsInHyphen(above.text) ||
    /(?:[,&]| and| of| or| the)$/.test(above.text));

const spansCells = (upper: Tier, lower: Tier): boolean =>
  upper.lines.some((above) => countOf(lower.lines, (line) => overlapX(above, line) > 0) > 1);

/** Whether the structure tree puts a baseline in the cells above it, in new ones, or does not say. */
function wrapsByTags(upper: Tier, lower: Tier): boolean | null {
  const pairs = [...lower.cells].flatMap(([column, { tag }]) => {
    const above = upper.cells.get(column)?.tag;
    return above && tag && /^T[DH]$/.test(tag.role) ? [above.order === tag.order] : [];
  });
  if (pairs.length > 0) return pairs.includes(true);
  return !lower.cells.has(0) && lower.lines.every(({ tag }) => tag?.role === 'LI') ? true : null;
}

/** Whether a label's first word would have fitted after the label above, which therefore did not wrap. */
function opensLabel(tier: Tier, previous: Tier, stub: Column | undefined): boolean {
  const [label, above] = [tier.cells.get(0), previous.cells.get(0)];
  const word = label?.words[0];
  if (!label || !above || !word || !stub || tier.cells.size < 2 || carriesOn(label, above)) return false;
  return widthOf(above) + widthOf(word) + label.size < stub.right - stub.left;
}

const lastIn = (record: readonly Tier[], column: number): Line | undefined =>
  record.findLast((tier) => tier.cells.has(column))?.cells.get(column);

/** In ems: labels this far apart have a free line between them, so they are not one wrapped label. */
const TALL_ROW_PITCH = 1.9;

/** Whether a label stands beside the start of other cells, under a row whose own label ended some lines above. */
function followsTallRow(tier: Tier, record: readonly Tier[]): boolean {
  const [label, above] = [tier.cells.get(0), record.length < TALLEST_ROW ? lastIn(record, 0) : undefined];
  return (
    !!label &&
    !!above &&
    tier.cells.size > 1 &&
    label.base - above.base > TALL_ROW_PITCH * label.size &&
    !carriesOn(label, above)
  );
}

/** In ems: a gap this tall across the whole table is a free line. */
export const FREE_LINE = 0.8;

/** Whether a second label starts beside other text, under a line that is free in every column. */
function followsFreeLine(tier: Tier, previous: Tier, record: readonly Tier[]): boolean {
  return tier.top - previous.bottom > FREE_LINE * tier.size && followsTallRow(tier, record);
}

/** A label that is bolder than the one above, or starts further left, heads a group of rows. */
function headsGroup(tier: Tier, record: readonly Tier[]): boolean {
  const [label, above] = [tier.cells.get(0), record[0]?.cells.get(0)];
  if (!label || !above || tier.cells.size > 1 || carriesOn(label, above)) return false;
  const isOutdented = label.left < above.left - label.size / 2 && label.right < above.right;
  return (label.bold && !above.bold) || isOutdented;
}

/** A line of up to so many words is a whole value rather than the start of a sentence. */
const SHORT_CELL_WORDS = 2;
/** In ems: had there been more room to spare, the next word would not have wrapped. */
const WRAP_ROOM = 3;

/** Whether the cells beside a label go on in mid-sentence, so that the label must be wrapped too. */
function carriesCellsOn(tier: Tier, record: readonly Tier[], columns: readonly Column[]): boolean {
  const goesOn = ([column, line]: [number, Line]): boolean => {
    const [first, above] = [record[0]?.cells.get(column), record.at(-1)?.cells.get(column)];
    const room = (columns[column]?.right ?? 0) - (above?.right ?? 0) - widthOf(line.words[0] ?? line);
    const isOpen =
      !!above && above.words.length > SHORT_CELL_WORDS && room < WRAP_ROOM * line.size && !endsSentence(above.text);
    return isOpen && /^\p{Lu}/u.test(first?.text ?? '') && carriesOn(line, above);
  };
  const cells = [...tier.cells].filter(([column]) => column > 0);
  return (
    cells.some(goesOn) && countOf(cells, goesOn) >= cells.length / 2 && !tier.lines.some((line) => isFigure(line.text))
  );
}

/** With no spacing to go by, the wording and the empty cells must show that a baseline carries the row above on. */
function readsAsWrapped(tier: Tier, record: readonly Tier[], isHeader: boolean): boolean {
  const filled = new Set(record.slice(-LOOK_BACK).flatMap((above) => [...above.cells.keys()]));
  const hasAmounts = tier.lines.some((line) => isAmount(line.text));
  const label = tier.cells.get(0);

  // A long label may have its figures beside its first line or its last.
  if (label)
    return (
      carriesOn(label, record.at(-1)?.cells.get(0)) &&
      (filled.size === 1 || (tier.cells.size < filled.size && !hasAmounts))
    );
  if (hasAmounts || tier.cells.keys().some((column) => !filled.has(column))) return false;
  const isSparse = tier.cells.size === 1 || tier.cells.size < filled.size - 1;
  return isHeader || isSparse || tier.lines.some((line) => !/^[\p{Lu}\d]/u.test(line.text));
}

/** In ems: baselines whose boxes overlap more hold cells that are centred in one row. */
const SAME_ROW_OVERLAP = 0.2;
/** In ems: the lines of one cell lie no further apart. */
const WIDEST_WRAP = 1.7;

/** Whether a baseline holds the wrapped rest of the cells above it. */
function wraps(tier: Tier, record: readonly Tier[], rowPitch: number, isHeader: boolean): boolean {
  const previous = record.at(-1) ?? tier;
  const pitch = tier.base - previous.base;
  const tagged = wrapsByTags(previous, tier);
  if (tagged !== null) return tagged;
  if (record.slice(-LOOK_BACK).some((above) => stacksAmounts(above, tier))) return false;
  if (overlapY(previous, tier) > SAME_ROW_OVERLAP * tier.size) return true;
  if (followsTallRow(tier, record) || headsGroup(tier, record)) return false;
  if (!tier.cells.has(0) && tier.lines.every((line) => afterBullet(line.text) !== null)) return true;
  const isSubheader =
    spansCells(previous, tier) || (isHeader && previous.cells.size > 1 && tier.cells.size > previous.cells.size + 1);
  if (pitch > WIDEST_WRAP * tier.size || isSubheader) return false;
  return pitch < WRAP_PITCH * rowPitch || readsAsWrapped(tier, record, isHeader);
}

/** In points, for both ends together: an underline is just as long as its text. */
const UNDERLINE_SLACK = 2;
/** In ems: a rule nearer to the baseline is part of the text. */
const BELOW_BASELINE = 0.1;
/** A rule between rows covers nearly all of a line below it. */
const RULED_SHARE = 0.9;

/** Whether a rule runs between two baselines. The underline of a link or a total's label is no such rule. */
function isRuledOff(upper: Tier, lower: Tier, table: Rect, rules: Rules): boolean {
  const isUnderline = (rule: Rect): boolean =>
    upper.lines.some(
      (line) =>
        Math.abs(line.right - rule.right) + Math.abs(line.left - rule.left) < UNDERLINE_SLACK &&
        centreY(rule) < line.bottom,
    );
  return rules
    .horizontalIn({ ...table, top: upper.base + BELOW_BASELINE * upper.size, bottom: centreY(lower) })
    .some(
      (rule) => lower.lines.some((line) => overlapX(rule, line) > RULED_SHARE * widthOf(line)) && !isUnderline(rule),
    );
}

/** In baselines: a wrapped label may stand between two rows of figures. */
const AMOUNT_LOOK_BACK = 2;

/** Whether the baselines between two rules are several rows, with figures under figures. */
function holdsSeveralRows(band: readonly Tier[], columns: number): boolean {
  // The sums under a table fill only its last columns.
  const isSums = band.every(({ lines }) => lines.length === 2 && /^\p{Lu}/u.test(lines[0]?.text ?? ''));
  const isParallel = (upper: Tier, lower: Tier): boolean =>
    countOf([...lower.cells.keys()], (column) => upper.cells.has(column)) > (isSums ? 1 : columns / 2) &&
    stacksAmounts(upper, lower);
  return band.some((tier, at) =>
    band.slice(Math.max(0, at - AMOUNT_LOOK_BACK), at).some((above) => isParallel(above, tier)),
  );
}

/** The usual step down to a baseline that starts a row. */
function rowPitchOf(bands: readonly Tier[][]): number {
  const startsRow = (tier: Tier): boolean => tier.cells.has(0) && tier.cells.size > 1;
  return median(
    bands.flatMap((band) =>
      band.slice(1).flatMap((tier, at) => (startsRow(tier) ? [tier.base - (band[at]?.base ?? 0)] : [])),
    ),
  );
}

/** Two bands may be just a header and a body, so they say little about rows. */
const FEWEST_BANDS = 3;
/** Where one band in so many holds several rows, the rules divide groups of rows. */
const BANDS_PER_CROWDED = 3;
/** A band this tall, and with this share of all baselines, is the table's body rather than one row. */
const BODY_BAND = { baselines: 5, share: 0.6 };
/** In baselines: a grid of two bands that is no taller has just two rows. */
const SMALL_GRID = 4;
/** In baselines: with no vertical rules, a first band this tall may hold several header rows. */
const TALL_HEADER = 3;

/** Gathers a table's baselines into its rows, by its rules where it has one for each row, else by spacing and wording. */
export function recordsOf(rows: readonly Row[], columns: readonly Column[], { rules }: Sheet): Line[][] {
  const tiers = rows.map((row): Tier => {
    const { left, top, right, bottom, base, size, lines } = row;
    const cells = new Map<number, Line>();
    for (const line of lines) cells.set(spanOf(line, columns)[0], line);
    return { left, top, right, bottom, base, size, lines, cells };
  });
  const table = boundsOf(rows);
  const bands = splitWhere(tiers, (tier, previous, band) => {
    // The text of a cell that spans rows may stand level with the rule between them.
    const above = overlapY(previous, tier) > 0 && band[0] !== tiers[0] ? band.at(-2) : undefined;
    return isRuledOff(previous, tier, table, rules) || (!!above && isRuledOff(above, tier, table, rules));
  });
  const crowded = new Set(bands.filter((band) => holdsSeveralRows(band, columns.length)));
  const hasUprights = rules.verticalIn(table).length > 0;
  const isRuledByRow =
    bands.length >= FEWEST_BANDS
      ? crowded.size < bands.length / BANDS_PER_CROWDED &&
        bands.every((band) => band.length < Math.max(BODY_BAND.baselines, BODY_BAND.share * tiers.length))
      : bands.length === 2 && tiers.length <= SMALL_GRID && hasUprights;
  const rowPitch = rowPitchOf(bands);

  const split = (band: Tier[], at: number): Tier[][] => {
    const isOneRow = isRuledByRow && !crowded.has(band) && (at > 0 || band.length < TALL_HEADER || hasUprights);
    return splitWhere(band, (tier, previous, record) => {
      if (isOneRow && wrapsByTags(previous, tier) === false && tier.cells.has(0)) return true;
      if (isOneRow && at > 0 && followsFreeLine(tier, previous, record)) return true;
      if (isOneRow) return at === 0 && record.slice(-LOOK_BACK).some((above) => spansCells(above, tier));
      const isHeader = record[0] === tiers[0];
      const isClose = tier.base - previous.base < WIDEST_WRAP * tier.size && wrapsByTags(previous, tier) === null;
      if (isClose && carriesCellsOn(tier, record, columns) && !followsTallRow(tier, record)) return false;
      return (!isHeader && opensLabel(tier, previous, columns[0])) || !wraps(tier, record, rowPitch, isHeader);
    });
  };
  return bands.flatMap(split).map((record) => record.flatMap((tier) => tier.lines));
}
