/** A number as it is written. `signed` is a minus beyond doubt; `dashed` may also be a range or a subtraction. */
interface Figure {
  digits: string;
  signed: boolean;
  dashed: boolean;
  /** It is an index or a power in LaTeX. */
  scripted: boolean;
  /** Only a space, a comma or LaTeX's marks part it from the figure before. */
  close: boolean;
}

const FIGURE = /(?:(?<![\p{L}\p{N}.)])\.)?\p{Nd}+(?:[.,]\p{Nd}+)*/gu;
const SIGNED = /(?:^|[\s(|])[-−–][$€£]?$/;
const DASHED = /[-−–—‐][\s\\$€£{]*$/;
const SCRIPTED = /[_^]\{?$/;
const CLOSE = /\d[ ,_^{}$\\]+$/;
/** In characters: how far before its digits a sign is looked for. */
const SIGN_REACH = 5;
/** A text layer runs an index or a power into the digits beside it. No more figures than this are joined so. */
const MOST_JOINED = 4;

export function figuresIn(text: string): Figure[] {
  const plain = text
    .replace(/[⁰¹²³⁴-⁹]+|[₀-₉]+/g, ' $& ')
    .replace(/[¼-¾⅐-⅞]/g, ' ')
    .normalize('NFKC')
    .replaceAll('{,}', ',');
  return [...plain.matchAll(FIGURE)].map(({ 0: digits, index }) => {
    const before = plain.slice(Math.max(0, index - SIGN_REACH), index);
    return {
      digits,
      signed: SIGNED.test(before),
      dashed: DASHED.test(before),
      scripted: SCRIPTED.test(before),
      close: CLOSE.test(before),
    };
  });
}

/** What is left of `items` when each of `others` has cancelled one equal item. */
export function without(items: readonly string[], others: readonly string[]): string[] {
  const left = new Map<string, number>();
  for (const other of others) left.set(other, (left.get(other) ?? 0) + 1);
  return items.filter((item) => {
    const count = left.get(item) ?? 0;
    left.set(item, count - 1);
    return count <= 0;
  });
}

const digitsOf = (figures: Figure[]): string[] => figures.map(({ digits }) => digits);

/** The figures of `wanted` that `given` lacks, or has without their minus sign. */
export function lacking(wanted: Figure[], given: Figure[]): string[] {
  const missing = without(digitsOf(wanted), digitsOf(given));
  const spare = new Set(without(digitsOf(given), digitsOf(wanted)));
  const parted = runsOf(given).filter((run) => run.some(({ digits }) => spare.has(digits)));
  const wholes = new Set(parted.flatMap(spellings));
  const joined = runsOf(wanted).filter((run) => spellings(run).some((whole) => spare.has(whole)));
  const lost = without(missing, digitsOf(joined.flat())).filter((digits) => !wholes.has(digits));
  const unsigned = without(
    digitsOf(wanted.filter(({ signed }) => signed)),
    digitsOf(given.filter(({ dashed }) => dashed)),
  );
  return [...lost, ...without(unsigned, lost).map((digits) => `-${digits}`)];
}

/** How neighbours may stand as one figure on the other side: `c12` for `c_1 2`, `[1,2]` for `[1, 2]`, `1000` for `1 000`. */
function spellings(run: Figure[]): string[] {
  const digits = digitsOf(run);
  const isScripted = run.some(({ scripted }) => scripted);
  if (!run.slice(1).every(({ close }) => close)) return [];
  const isGrouped = digits.slice(1).every((group) => /^\d{3}\b/.test(group));
  return isScripted || isGrouped ? [digits.join(''), digits.join(',')] : [digits.join(',')];
}

function runsOf(figures: Figure[]): Figure[][] {
  return figures.flatMap((_, at) => {
    const longest = figures.slice(at, at + MOST_JOINED);
    return longest.slice(1).map((_, more) => longest.slice(0, more + 2));
  });
}
