import {
  type Block,
  type Box,
  type Page,
  type PageGeometry,
  tableFromMarkdown,
  type TextRun,
} from '@pagelake/document';
import { layoutPage, parsePages } from '../src/index.ts';

export type Style = Partial<Pick<TextRun, 'size' | 'bold' | 'italic' | 'mono' | 'tag'>>;

const LEADING = 1.2;
const SPACE = 0.28;

function widthOf(word: string, { size = 10, mono }: Style): number {
  const advance = (letter: string): number => (/[iljft.,]/.test(letter) ? 0.3 : /[mwA-Z]/.test(letter) ? 0.7 : 0.5);
  return size * (mono ? 0.6 * word.length : word.split('').reduce((sum, letter) => sum + advance(letter), 0));
}

/** Sets text on a letter-size page, word by word, as a PDF's text layer gives it. `y` is always a baseline. */
export class Typesetter {
  readonly geometry: PageGeometry = { source: 'text_layer', width: 612, height: 792, runs: [], rules: [], figures: [] };

  line(text: string, x: number, y: number, style: Style = {}, space = SPACE * (style.size ?? 10)): this {
    const { size = 10 } = style;
    let left = x;
    for (const word of text.split(' ')) {
      const box: Box = [left, y - 0.8 * size, left + widthOf(word, style), y + 0.2 * size];
      const plain = { size, bold: false, italic: false, mono: false, spaceBefore: true };
      this.geometry.runs.push({ text: word, box, angle: 0, ...plain, ...style });
      left = box[2] + space;
    }
    return this;
  }

  flushRight(text: string, right: number, y: number, style: Style = {}): this {
    const words = text.split(' ');
    return this.line(
      text,
      right - widthOf(words.join(''), style) - (words.length - 1) * SPACE * (style.size ?? 10),
      y,
      style,
    );
  }

  /** Justified lines. An `open` paragraph has its last line justified too. Returns the next free baseline. */
  paragraph(
    text: string,
    x: number,
    y: number,
    width: number,
    options: Style & { indent?: number; open?: boolean } = {},
  ): number {
    const { indent = 0, open = false, ...style } = options;
    const size = style.size ?? 10;
    const words = text.split(' ');
    let [baseline, offset] = [y, indent];
    while (words.length > 0) {
      let count = 1;
      const inkOf = (length: number): number => widthOf(words.slice(0, length).join(''), style);
      while (count < words.length && inkOf(count + 1) + count * SPACE * size <= width - offset) count++;
      const space =
        count > 1 && (open || count < words.length) ? (width - offset - inkOf(count)) / (count - 1) : undefined;
      this.line(words.splice(0, count).join(' '), x + offset, baseline, style, space);
      [baseline, offset] = [baseline + LEADING * size, 0];
    }
    return baseline;
  }

  /** Rows of cells, the first flush left at `xs[0]` and the others flush right at theirs. */
  table(rows: string[][], xs: number[], y: number, pitch = 14): this {
    rows.forEach((row, at) =>
      row.forEach((cell, column) => {
        if (cell && column === 0) this.line(cell, xs[0]!, y + at * pitch);
        else if (cell) this.flushRight(cell, xs[column]!, y + at * pitch);
      }),
    );
    return this;
  }

  rule(left: number, top: number, right: number, bottom = top): this {
    this.geometry.rules.push([left, top, right, bottom]);
    return this;
  }

  blocks(): Block[] {
    return layoutPage(this.geometry);
  }
}

const SENTENCES = [
  'The keeper walked along the sea wall and counted the broken stones before the tide came in.',
  'Nobody had mended the sluice since the great storm, so water stood in the lower meadow all spring.',
  'A new pump arrived by barge in the summer and was bolted to the floor of the old engine house.',
];

/** A paragraph that starts with the given word. */
export function prose(name: string, sentences = 3): string {
  return [
    `${name} begins here.`,
    ...Array.from({ length: sentences }, (_, at) => SENTENCES[at % 3]),
    'So it ends.',
  ].join(' ');
}

export const kindsAndTexts = (blocks: Block[]): string[][] => blocks.map(({ kind, text }) => [kind, text]);
export const tablesOn = (page: Typesetter): string[][][] =>
  page.blocks().flatMap(({ kind, text }) => (kind === 'table' ? [tableFromMarkdown(text)] : []));
export const firstWords = (blocks: Block[]): string[] => blocks.map(({ text }) => text.split(' ')[0]!);

export function pagesOf(...pages: (Typesetter | Block[])[]): Page[] {
  return pages.map((page, at) => ({ number: at + 1, label: null, blocks: Array.isArray(page) ? page : page.blocks() }));
}

export const parse = (...pages: (Typesetter | Block[])[]) => parsePages(pagesOf(...pages), { minParagraphLength: 10 });
