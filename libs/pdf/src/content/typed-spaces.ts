import type { DrawnWord } from './drawn-word.ts';

/** Whether two words read like the middle of a sentence, and so are seldom two cells. */
const runOn = (before: string, after: string): boolean => /[a-z]$/.test(before) && /^[a-z]/.test(after);

/** Most producers draw a space character between words, and none between cells. Some, like TeX, never draw one. */
export class TypedSpaces {
  readonly #typed: number[] = [];
  readonly #untyped: number[] = [];

  /** Notes the gap between a word, given by its index, and the one before it on its line. */
  noteGap(word: number, isTyped: boolean): void {
    (isTyped ? this.#typed : this.#untyped).push(word);
  }

  /** Marks the words that other operators place with no space before them, if the page's sentences have theirs. */
  markUntyped(words: readonly DrawnWord[]): void {
    const inSentences = (gaps: readonly number[]): number =>
      gaps.filter((at) => runOn(words[at - 1]!.run.text, words[at]!.run.text)).length;
    if (this.#typed.length === 0 || inSentences(this.#untyped) > inSentences(this.#typed)) return;
    for (const at of this.#untyped) {
      if (words[at]!.style.drawing !== words[at - 1]!.style.drawing) words[at]!.run.untyped = true;
    }
  }
}
