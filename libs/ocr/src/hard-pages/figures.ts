/** A number as it is written. `signed` is a minus beyond doubt; `dashed` may also be a range or a subtraction. */
interface Figure {
  digits: string;
  signed: boolean;
  dashed: boolean;
}

const FIGURE = /(?:(?<![\p{L}\p{N}.)])\.)?\p{Nd}+(?:[.,]\p{Nd}+)*/gu;
const SIGNED = /(?:^|[\s(|])[-−–][$€£]?$/;
const DASHED = /[-−–—‐][\s\\$€£{]*$/;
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
    return { digits, signed: SIGNED.test(before), dashed: DASHED.test(before) };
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
  const spare = without(digitsOf(given), digitsOf(wanted));
  const unsigned = without(
    digitsOf(wanted.filter(({ signed }) => signed)),
    digitsOf(given.filter(({ dashed }) => dashed)),
  );
  const joinedInGiven = new Set(runsOf(digitsOf(given)).flatMap((run) => (isPartOf(run, spare) ? spellings(run) : [])));
  const joinedInWanted = runsOf(digitsOf(wanted)).filter((run) => spellings(run).some((one) => spare.includes(one)));
  const lost = without(missing, joinedInWanted.flat()).filter((digits) => !joinedInGiven.has(digits));
  return [...lost, ...without(unsigned, lost).map((digits) => `-${digits}`)];
}

const isPartOf = (run: string[], spare: string[]): boolean => run.some((digits) => spare.includes(digits));

/** Neighbours may be one figure on the other side: `c12` for `c_1 2`, or `[1,2]` for `[1, 2]`. */
const spellings = (run: string[]): string[] => [run.join(''), run.join(',')];

function runsOf(figures: string[]): string[][] {
  return figures.flatMap((_, at) => {
    const longest = figures.slice(at, at + MOST_JOINED);
    return longest.slice(1).map((_, more) => longest.slice(0, more + 2));
  });
}
