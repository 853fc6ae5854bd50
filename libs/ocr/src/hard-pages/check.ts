import { type Block, isRunningMatter, type TableGrid, tableTexts } from '@pagelake/document';
import type { TextLayer } from '../engine.ts';
import { figuresIn, lacking, without } from './figures.ts';

/** A reply may lack, or add, this share of the page's words: those of formulas, or split at the end of a line. */
const MOST_CHANGED = 0.1;
/** On a page with little text, so many words may differ whatever their share. */
const FEW_WORDS = 3;
/** A block of at least `words` words is left out when the reply is short of this share of them. */
const LEFT_OUT = { words: 4, share: 0.8 };
/** Shorter words are mostly variables. Scripts without spaces are compared by character. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|\p{L}[\p{L}\p{M}]*/gu;
const VARIABLE = /^[\p{sc=Latin}\p{sc=Greek}]{1,2}$/u;
const MARKUP = /\\(?:begin|end)\{[^}]*\}|\\[a-zA-Z]+|<\/?[a-z]+\s*\/?>|(?<=\])\([^\s()]*\)/g;
const FORMULA = /\$\$[^]*?\$\$|\$[^$\n]+\$/g;

/**
 * Why a reply cannot stand in for the text layer, or null if it can. Order is not compared, since mending it is what
 * the reply is for. The reason holds counts and no text, because redaction does not cover it.
 */
export function faultOf(reply: Block[], { blocks, hasPictures }: TextLayer): string | null {
  const body = blocks.filter((block) => !isRunningMatter(block));
  const [replyText, pageText] = [textOf(reply), textOf(blocks)];
  // A block without a size was read from a picture by OCR, so its figures prove nothing.
  const exact = body.filter(({ size }) => size !== null);
  const lost = lacking(figuresIn(textOf(exact)), figuresIn(replyText));
  if (lost.length > 0) return `Claude dropped or changed ${counted(lost.length, 'figure')}`;

  const [wanted, given] = [wordsIn(textOf(body)), wordsIn(replyText)];
  const most = Math.max(FEW_WORDS, MOST_CHANGED * wanted.length);
  const missing = lackingWords(wanted, given);
  if (missing.length > most) return `Claude dropped or changed ${missing.length} of ${wanted.length} words`;
  const short = new Set(missing);
  if (exact.some((block) => isLeftOut(block, short))) return 'Claude left out a passage';

  // What a picture shows is in no text layer.
  if (hasPictures) return null;
  const distinct = new Map(figuresIn(replyText.replace(FORMULA, ' ')).map((figure) => [figure.digits, figure]));
  // A single digit may number a list or a note.
  const invented = lacking([...distinct.values()], figuresIn(pageText)).filter((digits) => digits.length > 1);
  if (invented.length > 0) return `Claude added or changed ${counted(invented.length, 'figure')}`;
  const added = lackingWords([...new Set(given)], wordsIn(pageText));
  return added.length > most ? `Claude added ${added.length} words` : null;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A cell that spans counts once, though Markdown repeats it. */
function textOf(blocks: Block[]): string {
  return blocks
    .flatMap((block) => (block.grid ? cellTextsOf(block.text, block.grid) : block.text))
    .join('\n')
    .replace(MARKUP, ' ');
}

function cellTextsOf(markdown: string, { cells }: TableGrid): string[] {
  const rows = tableTexts(markdown);
  for (const { row, column, rowSpan, columnSpan } of cells) {
    rows
      .slice(row, row + rowSpan)
      .forEach((texts, down) => texts.fill('', down ? column : column + 1, column + columnSpan));
  }
  return rows.flat();
}

export function wordsIn(text: string): string[] {
  return text.normalize('NFKC').toLowerCase().match(WORD) ?? [];
}

/** A word is not missing if the other side has it in parts, or as a part: `PLL` for `P_{LL}`. */
function lackingWords(wanted: string[], given: string[]): string[] {
  const spare = without(given, wanted).join('');
  return without(wanted, given).filter((word) => !VARIABLE.test(word) && !spare.includes(word));
}

function isLeftOut({ text }: Block, short: Set<string>): boolean {
  const words = wordsIn(text).filter((word) => !VARIABLE.test(word));
  return (
    words.length >= LEFT_OUT.words && words.filter((word) => short.has(word)).length >= LEFT_OUT.share * words.length
  );
}
