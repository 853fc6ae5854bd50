import {
  afterBullet,
  countWords,
  endsSentence,
  enumeratorOf,
  hasRelation,
  isCapitals,
  isCommonSectionName,
  numberingDepth,
  startsLowerCase,
} from '../text/cues.ts';
import { firstLineOf, lastLineOf, type Passage, spaceBetween } from '../page/passage.ts';
import { accentOf, changesAccent } from '../page/accent.ts';
import { isField } from '../text/notices.ts';
import { widthOf } from '../geometry/rect.ts';
import type { Sheet } from '../page/page-style.ts';

/** A passage with its text, and the passages that are read before and after it. */
export interface Setting {
  passage: Passage;
  text: string;
  before: Passage | undefined;
  after: Passage | undefined;
}

/** Text with more characters is a paragraph. */
const LONGEST = 220;
const MATH_LETTERS = /[\u{1d400}-\u{1d7ff}]/gu;
/** A heading with nothing after it must be this low on the page, stranded from its text by the page break. */
const PAGE_FOOT = 0.8;
/** Type this much larger than the body's is a heading's whatever its weight, and a title's whatever its wording. */
const SCALE = { display: 1.14, title: 1.6, smallest: 0.8 };
/** The less a heading's type sets it apart, the fewer words it may have. */
const MOST_WORDS = { bold: 22, capitals: 14, plain: 10 };
/** What ends as a sentence does is a heading only with few words: the fewer, the less its type stands out. */
const MOST_WORDS_AS_SENTENCE = { largeScanned: 2, large: 5, largeQuestion: 16, boldNumbered: 9, bold: 4 };
/** With this many words and a full stop, text in a title's size is a pull quote. */
const TITLE_SENTENCE_WORDS = 9;
/** Each level of a section number is evidence that allows this many more words. */
const WORDS_PER_DEPTH = 2;
/** The less a heading's type sets it apart, the fewer lines it may have. */
const MOST_LINES = { any: 4, title: 6, styled: 3, plain: 2 };
/** Type under this share of the body's size is more likely a label's or a note's than a heading's. */
const NEAR_BODY = { bold: 0.88, plain: 0.92 };
/** In ems: a heading in small bold or plain type stands no further than this from the text that it heads. */
const FURTHEST_TEXT = { smallBold: 2, plain: 2.5 };
/** In ems: an underline lies this far above or below the foot of its text. */
const UNDERLINE = { above: 0.2, below: 0.1 };
/** In ems: the leading less this is the most space above a line that is not set apart. */
const SET_CLOSE = 0.65;
/** In ems: a styled line this close under a heading is its subtitle. */
const SUBTITLE_GAP = 0.5;
/** In ems: a heading has more space above than below, by a `lead` in typeset text and within a `slack` in a scan. */
const SPACE_ABOVE = { slack: 0.1, lead: 0.15 };

const hasFullStop = (text: string): boolean => /[.。]["”)]?$/.test(text) && !text.endsWith('. .');
const depthOf = (text: string): number => numberingDepth(text) ?? (/^(?:[IVX]+|[A-Z])\. \p{Lu}/u.test(text) ? 1 : 0);

/** Whether the words could be a title at all, rather than a clause, a quotation, a formula or an address. */
function readsAsTitle(text: string): boolean {
  if (/^(?:sources?|notes?): \S/i.test(text) || (isField(text) && /\d[.,]\d\d\W*$/.test(text))) return false;
  if (text.length > LONGEST || !/\p{L}{2}|\p{Lo}/u.test(text.replace(MATH_LETTERS, ' '))) return false;
  if (/^(?:index terms|key ?words?) ?[—–:-] ?\S/i.test(text)) return false;
  if (
    /[,;]$|@|https?:|^doi\b|^“.{30,}”$|^\(?(?:\w+ )?continue[sd](?: (?:on|from) (?:the )?\w+ page)?\)?$/i.test(text) ||
    afterBullet(text) !== null
  )
    return false;
  return !hasRelation(text) || /\p{L}{4}.* .*\p{L}{4}/u.test(text);
}

function isLargeHeading({ passage, text }: Setting, sheet: Sheet): boolean {
  const words = countWords(text);
  if (passage.size > SCALE.title * sheet.body.size && !sheet.noisy)
    return !hasFullStop(text) || (words < TITLE_SENTENCE_WORDS && !startsLowerCase(text));
  if (startsLowerCase(text) || passage.lines.length > MOST_LINES.styled) return false;
  return hasFullStop(text)
    ? words <= (sheet.noisy ? MOST_WORDS_AS_SENTENCE.largeScanned : MOST_WORDS_AS_SENTENCE.large)
    : words <= MOST_WORDS_AS_SENTENCE.largeQuestion || !endsSentence(text);
}

function isBoldHeading({ passage, text, after }: Setting, sheet: Sheet): boolean {
  const words = countWords(text);
  const isShortEnough =
    words <=
    (hasFullStop(text)
      ? depthOf(text) > 0
        ? MOST_WORDS_AS_SENTENCE.boldNumbered
        : MOST_WORDS_AS_SENTENCE.bold
      : MOST_WORDS.bold);
  return (
    isShortEnough &&
    (passage.size > NEAR_BODY.bold * sheet.body.size ||
      spaceBetween(passage, after) < FURTHEST_TEXT.smallBold * passage.size)
  );
}

function isUnderlined(passage: Passage, { rules }: Sheet): boolean {
  const foot = {
    ...passage,
    top: passage.bottom - UNDERLINE.above * passage.size,
    bottom: passage.bottom + UNDERLINE.below * passage.size,
  };
  return rules.horizontalIn(foot).some((rule) => Math.abs(widthOf(rule) - widthOf(passage)) < passage.size);
}

/** In the body's size and weight, but in a colour or a typeface of its own, over text that has the body's. */
function isAccentedHeading({ passage, text, before, after }: Setting, sheet: Sheet): boolean {
  const { lines, size } = passage;
  const next = after?.lines[0];
  if (!next || size < NEAR_BODY.plain * sheet.body.size || lines.length > MOST_LINES.plain) return false;
  if (!lines.every((line) => accentOf(line, sheet.body)) || isUnderlined(passage, sheet)) return false;
  if (hasFullStop(text) || countWords(text) > MOST_WORDS.capitals || !/^[\p{Lu}\d]/u.test(text)) return false;
  const [above, below] = [spaceBetween(before, passage), spaceBetween(passage, after)];
  const headsText = changesAccent(next, lines[0] ?? next, sheet.body) && !startsLowerCase(next.text);
  const isSetOff = above >= below - SPACE_ABOVE.slack * size || before?.kind === 'heading';
  return headsText && isSetOff && below < FURTHEST_TEXT.plain * size && next.size <= sheet.sizeStep * size;
}

/** In the body's size and weight, as all headings of a scan seem to be: capitals, numbers, italics or spacing must tell. */
function isPlainHeading({ passage, text, before, after }: Setting, sheet: Sheet): boolean {
  const { lines, size, flags } = passage;
  const [words, depth] = [countWords(text), depthOf(text)];
  const isValue = /\d\s*$|: /.test(text) && depth === 0 && !/^\S+ \d+\b/.test(text);
  if (!after || lines.length > MOST_LINES.plain || hasFullStop(text) || text.endsWith(':') || isValue) return false;

  const [above, below] = [spaceBetween(before, passage), spaceBetween(passage, after)];
  const isStyled =
    (lines.every((line) => line.italic) && !sheet.body.italic) || size >= sheet.sizeStep * sheet.body.size;
  const hasRoom =
    above > (sheet.leading - SET_CLOSE) * size || (isStyled && above > below && !before?.flags.includes('open'));
  const isSentence = isStyled && countWords(firstLineOf(after)) > MOST_WORDS.plain && endsSentence(firstLineOf(after));
  const opensText =
    isSentence ||
    after.kind !== 'paragraph' ||
    after.lines.length > 1 ||
    after.flags.includes('open') ||
    numberingDepth(firstLineOf(after)) !== null;
  if (!hasRoom)
    return (
      isCapitals(text) &&
      flags.includes('centred') &&
      opensText &&
      words <= MOST_WORDS.capitals &&
      (!before || before.flags.includes('centred') || endsSentence(lastLineOf(before)))
    );
  if (isCapitals(text) && words <= MOST_WORDS.capitals) return opensText || flags.includes('centred');
  if (depth > 0 && flags.includes('centred')) return opensText;
  if (opensText && size >= sheet.sizeStep * sheet.body.size && enumeratorOf(text) && !endsSentence(text)) return true;
  if (
    !opensText ||
    words > MOST_WORDS.plain + WORDS_PER_DEPTH * depth ||
    flags.includes('open') ||
    below > FURTHEST_TEXT.plain * size
  )
    return false;
  if (depth > 1 || (depth === 1 && isStyled)) return true;

  const headsParagraph =
    (after.lines.length > 1 || isSentence) &&
    !startsLowerCase(firstLineOf(after)) &&
    !(depth > 0 && enumeratorOf(firstLineOf(after)));
  if (lines.length > 1 || !headsParagraph || !/^(?:\d+\.? )?\p{Lu}/u.test(text)) return false;
  if (isStyled) return above >= below && !(before?.kind === 'heading' && above < SUBTITLE_GAP * size);
  if (before?.kind === 'paragraph' && !endsSentence(lastLineOf(before))) return false;
  if (isUnderlined(passage, sheet)) return true;
  const isCloserToText = sheet.noisy
    ? above > below - SPACE_ABOVE.slack * size
    : above > below + SPACE_ABOVE.lead * size && above < Infinity;
  return isCloserToText && size > NEAR_BODY.plain * sheet.body.size;
}

export function isHeading(setting: Setting, sheet: Sheet): boolean {
  const { passage, text, after } = setting;
  const { lines, size } = passage;
  const mostLines = size > SCALE.title * sheet.body.size ? MOST_LINES.title : MOST_LINES.any;
  if (lines.length > mostLines || !readsAsTitle(text)) return false;
  // OCR makes large letters of signatures, logos and drawings.
  if (sheet.noisy && !/^[\p{L}\d"“‘(§]/u.test(text)) return false;
  if (sheet.noisy && !/(?<!\p{L})(?:\p{Lu}{3}|\p{L}\p{Ll}{2})|\p{Lo}/u.test(text)) return false;
  if (/^(?:H\d?|Title)$/.test(lines[0]?.tag?.role ?? '')) return true;
  if (isCommonSectionName(text) && !startsLowerCase(text)) return true;
  if (size >= Math.max(SCALE.display, sheet.sizeStep) * sheet.body.size) return isLargeHeading(setting, sheet);
  const endsText = !after && passage.bottom < PAGE_FOOT * sheet.height;
  if (endsText || lines.length > MOST_LINES.styled || startsLowerCase(text) || size < SCALE.smallest * sheet.body.size)
    return false;
  if (lines.some((line) => line.mono) && !sheet.body.mono) return false;
  return lines.every((line) => line.bold) && !sheet.body.bold
    ? isBoldHeading(setting, sheet)
    : isAccentedHeading(setting, sheet) || isPlainHeading(setting, sheet);
}
