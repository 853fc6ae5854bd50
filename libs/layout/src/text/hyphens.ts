import { isEnglishWord } from './dictionary.ts';

/** The lower-case words of a text, with hyphenated pairs as `left-right`. */
export type Vocabulary = Pick<ReadonlySet<string>, 'has'>;

const COMPOUND = /[\p{L}\p{M}]+(?:-[\p{L}\p{M}]+)*/gu;
/** Several times as fast, and enough for text with nothing beyond ASCII but punctuation. */
const ASCII_COMPOUND = /[a-z]+(?:-[a-z]+)*/g;
const BEYOND_ASCII = /[^\0-\x7f\u2000-\u206f]/;

/** No word has more characters, so no more of a line need be matched. */
const LONGEST_WORD = 48;
const LAST_WORD = /[\p{L}\p{M}]+$/u;
const FIRST_WORD = /^[\p{L}\p{M}]+/u;
const UNSPACED_SCRIPT = /[\u0e00-\u0eff\u3000-\u30ff\u3400-\u9fff\uff00-\uffef]/;
const OPEN_ADDRESS = /(?:https?:|www\.|doi\.org)\S*[/_=?&-]$|https?:$/;
/** After these a hyphen is suspended, as in "pre- and post-war". */
const CONJUNCTION = /^(?:and|or|und|oder|bzw\.) /;
/** Words that are mostly the head or tail of a longer one, so finding them in a dictionary proves nothing. */
const PREFIX =
  /^(?:anti|auto|bio|con|dis|hyper|hypo|inter|intra|macro|meta|micro|mis|mono|out|over|para|per|poly|pre|pro|pseudo|sub|super|trans|under|uni)$/;
const SUFFIX =
  /^(?:able|ably|ages?|als?|ants?|ate[sd]?|ers?|ess|est|forms?|ings?|ions?|ish|isms?|less|ment|ness|ose|ous|ship)$/;
/** Typesetters leave at least this many letters before a break, so "x-ray" has its own hyphen. */
const SHORTEST_SYLLABLE = 2;
/** A dictionary has nearly every shorter string of letters, so finding one proves nothing. */
const SHORTEST_PART = 3;
/** Up to this many letters, two pieces are more likely syllables than the words of a compound. */
const TWO_SYLLABLES = 6;

export function vocabularyOf(texts: Iterable<string>): ReadonlySet<string> {
  const words = new Set<string>();
  for (const text of texts) {
    for (const compound of text.toLowerCase().match(BEYOND_ASCII.test(text) ? COMPOUND : ASCII_COMPOUND) ?? []) {
      if (!compound.includes('-')) words.add(compound);
      else compound.split('-').forEach((part, at, parts) => at > 0 && words.add(`${parts[at - 1]}-${part}`));
    }
  }
  return words;
}

/** Whether the hyphen between two pieces of text belongs to the word, or only to the line break. */
export function isRealHyphen(before: string, after: string, vocabulary?: Vocabulary): boolean {
  const tail = before.slice(-LONGEST_WORD);
  const head = LAST_WORD.exec(tail)?.[0];
  const rest = FIRST_WORD.exec(after.slice(0, LONGEST_WORD))?.[0];
  if (!head || !rest) return true;
  const left = head.toLowerCase();
  const right = rest.toLowerCase();
  const seenWhole = vocabulary?.has(left + right) ?? false;
  if (seenWhole !== (vocabulary?.has(`${left}-${right}`) ?? false)) return !seenWhole;
  const capitals = head === head.toUpperCase() && head !== left;
  const startsCapital = rest[0] !== right[0];
  if (left.length < SHORTEST_SYLLABLE || capitals !== startsCapital) return true;
  if (isEnglishWord(left + right)) return false;
  // Typesetters avoid splitting a word that has a hyphen already, as "time-to-market" does.
  if (/\p{L}-\p{L}+$/u.test(tail) && isEnglishWord(left) && isEnglishWord(right)) return true;
  if (left.length < SHORTEST_PART || right.length < SHORTEST_PART || PREFIX.test(left) || SUFFIX.test(right))
    return false;
  // Two short syllables are often words by chance.
  return left.length + right.length > TWO_SYLLABLES && isEnglishWord(left) && isEnglishWord(right);
}

export function endsInHyphen(text: string): boolean {
  const last = text.charAt(text.length - 1);
  return (last === '-' || last > '~') && /\S[-\u00ad\u2010]$|\p{L}¬$/u.test(text.slice(-3));
}

/** How a line is joined to the next: characters to cut from its end, and what goes between. */
function seam(line: string, next: string, vocabulary?: Vocabulary): { cut: number; glue: string } {
  const end = line.at(-1) ?? '';
  if (end >= 'a' && end <= 'z') return { cut: 0, glue: ' ' };
  const tail = line.slice(-2 * LONGEST_WORD);
  if (tail.includes('/') && OPEN_ADDRESS.test(tail) && !/^\p{Lu}\p{Ll}+ /u.test(next)) return { cut: 0, glue: '' };
  if (/(?:\/\/|www)\S*\.$/.test(tail) && /^[a-z]+[./]\w/.test(next)) return { cut: 0, glue: '' };
  if (endsInHyphen(tail)) {
    if (CONJUNCTION.test(next)) return { cut: 1, glue: '- ' };
    return { cut: 1, glue: isRealHyphen(tail.slice(0, -1), next, vocabulary) ? '-' : '' };
  }
  const closed = /\S[–—]$/.test(tail.slice(-2));
  const unspaced = UNSPACED_SCRIPT.test(tail.slice(-1)) && UNSPACED_SCRIPT.test(next.slice(0, 1));
  return { cut: 0, glue: closed || unspaced ? '' : ' ' };
}

/** Joins lines, and notes the offsets where a hyphen was dropped or kept so that the choice can be reviewed. */
export function joinLinesNotingBreaks(
  lines: readonly string[],
  vocabulary?: Vocabulary,
): { text: string; breaks: number[] } {
  const kept = lines.map((line) => line.trim()).filter(Boolean);
  const breaks: number[] = [];
  let text = '';
  kept.forEach((line, at) => {
    const next = kept[at + 1];
    const { cut, glue } = next === undefined ? { cut: 0, glue: '' } : seam(line, next, vocabulary);
    const body = line.slice(0, line.length - cut);
    text += body.includes('\u00ad') ? body.replace(/\u00ad$/, '-').replaceAll('\u00ad', '') : body;
    if (cut > 0 && glue !== '- ') breaks.push(text.length);
    text += glue;
  });
  return { text, breaks };
}

/** Joins a paragraph's lines, mending words that were split at a line's end while real hyphens stay. */
export function joinLines(lines: readonly string[], vocabulary?: Vocabulary): string {
  return joinLinesNotingBreaks(lines, vocabulary).text;
}
