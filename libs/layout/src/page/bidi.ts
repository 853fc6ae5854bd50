import { countOf } from '../statistics.ts';

const RIGHT_TO_LEFT = /[\u0590-\u065f\u066e-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** No character before Hebrew runs from right to left, which spares most words the pattern. */
const FIRST_CODE = 0x590;

export function hasRightToLeft(text: string): boolean {
  return RIGHT_TO_LEFT.test(text);
}

/** Counted in letters, since an engine may give a word in pieces. */
function backwardShare(words: readonly { text: string }[]): number {
  const lengthOf = (some: typeof words): number =>
    some.reduce((sum, { text }) => sum + text.replace(/\P{L}/gu, '').length, 0);
  return lengthOf(words.filter(({ text }) => hasRightToLeft(text))) / (lengthOf(words) || 1);
}

/** Whether most of the lettered words are in a right-to-left script. */
export function isRightToLeft(words: readonly { text: string }[]): boolean {
  const count = countOf(words, ({ text }) => text.charCodeAt(text.length >> 1) >= FIRST_CODE && hasRightToLeft(text));
  return count > 0 && backwardShare(words.filter((word) => /\p{L}/u.test(word.text))) > 1 / 2;
}

/** The letters, marks and stops of right-to-left scripts. */
const BACKWARD_PIECE = new RegExp(`(${RIGHT_TO_LEFT.source}+)`);
const NUMBER = String.raw`(?:[$€£¥₪#+±]|(?<![^\s(])[-−])?\p{N}+(?:[.,:/\u066b\u066c–-]\p{N}+)*`;
/** Signs at the right of a number or a Latin word that can only be its own. */
const OWN_SIGNS = String.raw`[.,:;!?%°+#$€£₪\u066a]*~*`;
const LATIN = String.raw`(?:${NUMBER} ?|\p{N}[^\s\p{L}]*)?~*\p{L}(?:.*\p{L})?\p{M}*(?:\S*\p{N})?(?: ${NUMBER}(?!\S*\p{L}))?`;
/** What reads from left to right as a whole: Latin words with all between them and the numbers beside them, or a number. */
const ISLAND = new RegExp(`(~*(?:${LATIN}|${NUMBER})${OWN_SIGNS})`, 'u');
/** A number to the right of one of these was written before it. Beside other words it belongs to a name, as in ISO 9001. */
const UNIT_AND_NUMBER =
  /^([kmcµ]?(?:g|m|l)|[kMGT](?:B|W|Wh|Hz)|USD|EUR|GBP|SAR|AED|EGP|QAR|KWD|ILS|NIS|[AP]M) (\p{N}[\p{N}.,:]*)$/u;
const PAIRED = /[()[\]{}"“”«»]/g;
const BRACKETS = ['()', '[]', '{}', '«»'];

/**
 * Turns text without right-to-left letters from the order in which it stands, left to right, into the order in which a
 * right-to-left line reads it, or back. Numbers and Latin phrases stay whole; the signs around them change sides.
 */
export function turnedRound(text: string): string {
  const parts = text.split(ISLAND);
  for (let at = 1; at < parts.length; at += 2) {
    parts[at] = parts[at]!.replace(UNIT_AND_NUMBER, '$2 $1');
    if ((parts[at]!.match(PAIRED)?.length ?? 0) % 2 === 0) continue;
    // A bracket inside the phrase has its partner just outside it.
    const [before, after] = [parts[at - 1]!, parts[at + 1]!];
    if (after.search(PAIRED) === 0) parts.splice(at, 2, parts[at]! + after[0]!, after.slice(1));
    else if (before.slice(-1).search(PAIRED) === 0)
      parts.splice(at - 1, 2, before.slice(0, -1), before.at(-1)! + parts[at]!);
  }
  return parts
    .map((part, at) => (at % 2 === 1 ? part : [...part].reverse().join('')))
    .reverse()
    .join('');
}

/** Producers store a mirrored bracket as either of the pair, so its place tells whether it opens or closes. */
function withBracketsFacing(text: string): string {
  const open: string[] = [];
  return text.replace(/[()[\]{}«»]/g, (bracket, at: number) => {
    const pair = BRACKETS.find((both) => both.includes(bracket))!;
    const isFreeBefore = /^[\s([{«]?$/.test(text[at - 1] ?? '');
    const isFreeAfter = /^[\s.,:;!?،؛؟]?$/.test(text[at + 1] ?? '');
    const opens = isFreeBefore === isFreeAfter ? !open.includes(pair) : isFreeBefore;
    if (opens) open.push(pair);
    else if (open.includes(pair)) open.splice(open.lastIndexOf(pair), 1);
    return pair[opens ? 0 : 1]!;
  });
}

/**
 * After Arabic letters, Unicode's rules set the groups of 2024-03-15 or 10-20 from right to left. Some producers do not
 * follow them, so groups that already read as a date, a rising range or a telephone number stay.
 */
function withGroupsInOrder(text: string): string {
  return text.replace(
    /(?<=[\u0621-\u064a][^\p{L}]*)(?<![\d.,/:–-])\d+(?:[–-]\d+)+(?![\p{L}\d]|[.,/:–-][\p{L}\d])/gu,
    (whole) => {
      const parts = whole.split(/([–-])/);
      const [first, last] = [parts[0]!, parts.at(-1)!];
      const endsInYear = parts.length === 5 && first.length <= 2 && /^(?:19|20)\d\d$/.test(last);
      const falls =
        parts.length === 3 && !first.startsWith('0') && first.length - last.length <= 1 && Number(first) > Number(last);
      const endsInPrefix =
        last.length > 2 && last.startsWith('0') && !first.startsWith('0') && last.length < first.length;
      return endsInYear || falls || endsInPrefix ? parts.reverse().join('') : whole;
    },
  );
}

/** A word of a line, and whether a space parts it from the one to its left. */
export interface Standing {
  text: string;
  spaced: boolean;
}

const joined = (words: readonly Standing[]): string =>
  words.map(({ text, spaced }, at) => (spaced && at > 0 ? ` ${text}` : text)).join('');

function fromRightToLeft(words: readonly Standing[]): string {
  const pieces: string[] = [];
  let forward = '';
  words.forEach(({ text, spaced }, at) => {
    if (spaced && at > 0) forward += ' ';
    const parts = text.split(BACKWARD_PIECE);
    // A word with right-to-left letters is in logical order, so the rest of it is first put back as it stands.
    for (const [index, part] of parts.reverse().entries()) {
      if (index % 2 === 0) forward += parts.length > 1 ? turnedRound(part) : part;
      else {
        pieces.push(turnedRound(forward), part);
        forward = '';
      }
    }
  });
  const text = [...pieces, turnedRound(forward)].reverse().join('');
  // A list's "1-" stands as -1.
  return withGroupsInOrder(pieces.length > 0 ? text.replace(/^-(\p{N}{1,2}) /u, '$1- ') : text);
}

/** The stops of a left-to-right sentence, and brackets that pair outside a right-to-left stretch, stay on their side of it. */
function withSignsOutside(stretch: string): string {
  const isPaired = (stretch.match(PAIRED)?.length ?? 0) % 2 === 0;
  const parts = (isPaired ? /^([.,:;!?]*)(.*)()$/ : /^([.,:;!?()[\]"“”]*)(.*?)([()[\]"“”]*)$/).exec(stretch);
  return parts ? parts[3]! + parts[2]! + [...parts[1]!].reverse().join('') : stretch;
}

/** A line of mixed directions in logical order. Its words are given from left to right. */
export function logicalLine(words: readonly Standing[], pageIsRightToLeft: boolean): string {
  const lettered = words.filter(({ text }) => /\p{L}/u.test(text));
  const backward = backwardShare(lettered);
  const hasForwardEnds = [lettered[0], lettered.at(-1)].every((word) => word && !hasRightToLeft(word.text));
  const hasBackwardEnds = [lettered[0], lettered.at(-1)].every((word) => word && hasRightToLeft(word.text));
  const runsBackward = pageIsRightToLeft
    ? backward === 0 || !hasForwardEnds || backward >= 1 / 3
    : !hasForwardEnds && backward > (hasBackwardEnds ? 1 / 3 : 1 / 2);
  if (runsBackward) return withBracketsFacing(fromRightToLeft(words));

  const stretches: Standing[] = [];
  for (let at = 0; at < words.length; at++) {
    const first = words[at]!;
    let end = at;
    for (let next = at; hasRightToLeft(first.text) && next < words.length; next++) {
      if (hasRightToLeft(words[next]!.text)) end = next;
      else if (/\p{L}/u.test(words[next]!.text)) break;
    }
    const text = hasRightToLeft(first.text) ? withSignsOutside(fromRightToLeft(words.slice(at, end + 1))) : first.text;
    stretches.push({ text, spaced: first.spaced });
    at = end;
  }
  return withBracketsFacing(joined(stretches));
}
