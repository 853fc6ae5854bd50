import type { Block } from './model.ts';

/** What a block's `traits` may say. Traits never hold text, so a redacted page keeps nothing in them. */
export type Flag =
  | 'bold'
  | 'italic'
  /** Set in a fixed-width face; its line breaks are kept. */
  | 'code'
  /** Its text may hold inline Markdown. */
  | 'markdown'
  /** Its sizes are estimates from a scan. */
  | 'scanned'
  | 'centred'
  /** Its first line is indented. */
  | 'indented'
  /** Its first line stands out to the left of the others. */
  | 'hanging'
  /** Its last line fills the column, so it may go on elsewhere. */
  | 'open'
  /** Its last line is justified to the very edge. */
  | 'flush'
  /** A list item whose bullet was taken off its text. */
  | 'bullet'
  /** A label inside a picture or drawing. */
  | 'figure'
  /** An entry in a table of contents or an index. */
  | 'contents'
  /** One of several lines in a heading's type that head nothing. */
  | 'listed'
  /** A heading on a wide page in large type. */
  | 'slide'
  /** The file states its kind and level, as an Office file does, so nothing about it is to be guessed. */
  | 'stated'
  /** Taken for running matter on its position alone, which other pages may refute. */
  | 'unsure';

/** Traits with a number, written `name:12`. */
export type Measure =
  /** How many lines it had on the page. */
  | 'lines'
  /** The offset in its text at which a line-end hyphen was dropped, or kept. */
  | 'break'
  /** A heading's level in the file's structure tree. */
  | 'tagged'
  /** A number that is the same for headings in the same typeface and colour. */
  | 'look';

export function has(block: Block, flag: Flag): boolean {
  return block.traits.includes(flag);
}

export function measure(name: Measure, value: number): string {
  return `${name}:${value}`;
}

export function measuresOf(block: Block, name: Measure): number[] {
  const values: number[] = [];
  for (const trait of block.traits) {
    if (trait[name.length] === ':' && trait.startsWith(name)) values.push(Number(trait.slice(name.length + 1)));
  }
  return values;
}

export function linesOf(block: Block): number {
  return measuresOf(block, 'lines')[0] ?? 1;
}

export function isRunningMatter({ kind }: Block): boolean {
  return kind === 'header' || kind === 'footer' || kind === 'page_number' || kind === 'margin';
}
