import { describe, expect, it } from 'vitest';
import { kindsAndTexts, prose, Typesetter } from '../typesetter.ts';

const texts = (page: Typesetter): string[] => page.blocks().map(({ kind, text }) => `${kind} ${text}`);

describe('what lines up like a table', () => {
  it('is read as clauses if the first column only numbers them', () => {
    const page = new Typesetter();
    const numbers = ['4.1.1', '4.1.2', '(a)', 'B.'];
    numbers.reduce((y, number) => page.line(number, 72, y).paragraph(prose('Clause', 1), 115, y, 400) + 6, 200);
    expect(texts(page)).toEqual(numbers.map((number) => `list_item ${number} ${prose('Clause', 1)}`));
  });
});

describe('lines that look like a paragraph or a table', () => {
  it('are references with lettered labels', () => {
    const page = new Typesetter();
    ['[Har91]', '[WD04]', '[Sea77]'].reduce(
      (y, label) => page.line(label, 72, y).paragraph(prose('Entry', 2), 122, y, 400) + 8,
      200,
    );
    expect(kindsAndTexts(page.blocks()).map(([kind, text]) => `${kind} ${text.slice(0, 8)}`)).toEqual([
      'list_item [Har91] ',
      'list_item [WD04] E',
      'list_item [Sea77] ',
    ]);
  });
});
