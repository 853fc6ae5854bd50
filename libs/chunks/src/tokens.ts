export interface TokenCounter {
  /** The tokens of a text, without the markers. */
  count(text: string): number;
  /** The tokens that a model adds to every input, such as `[CLS]` and `[SEP]`. */
  markers: number;
}

/** Up to five ASCII letters, up to two digits, or any other character that is not white space. */
const ROUGH_TOKEN = /[a-z]{1,5}|\d{1,2}|\S/giu;

/** For chunks that no model is named for. It needs no download, and is close for English prose. */
export const ESTIMATE: TokenCounter = { count: (text) => text.match(ROUGH_TOKEN)?.length ?? 0, markers: 0 };
