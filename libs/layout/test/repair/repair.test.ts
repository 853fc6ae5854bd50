import { describe, expect, it } from 'vitest';
import { ACCOUNTS } from '../samples.ts';
import { kindsAndTexts, prose, tablesOn, Typesetter } from '../typesetter.ts';

describe('tables', () => {
  it('lose the specks that OCR reads between cells', () => {
    const page = new Typesetter().table(ACCOUNTS.slice(0, 3), [72, 138, 190, 240], 200);
    page
      .line('Labour', 72, 242)
      .line('_', 105, 242)
      .table([['', '640', '702', '62']], [72, 138, 190, 240], 242);
    page.geometry.source = 'ocr';
    page.geometry.runs.at(-4)!.box = [106, 234, 118, 244];
    expect(tablesOn(page)).toEqual([ACCOUNTS]);
  });
});

describe('accents', () => {
  it('give an accent that was drawn on its own to the letter under it', () => {
    expect(new Typesetter().line('Zurich lake', 72, 300).line('¨', 79, 300).blocks()[0]?.text).toBe('Zürich lake');
  });

  it('finds the letter of an accent that the source gives later in the line', () => {
    const page = new Typesetter().line('Muller saw the wall fall', 72, 200).line('¨', 79, 200);
    expect(page.blocks()[0]?.text).toBe('Müller saw the wall fall');
  });
});

describe('repair', () => {
  it('finds list items by written and by drawn markers', () => {
    const page = new Typesetter()
      .line('• Sand', 80, 200)
      .line('Gravel', 88, 212)
      .line('1. Dig', 80, 240)
      .line('2. Fill', 80, 252);
    page.geometry.marks = [[80, 207, 83, 210]];
    expect(kindsAndTexts(page.blocks())).toEqual(
      ['Sand', 'Gravel', '1. Dig', '2. Fill'].map((text) => ['list_item', text]),
    );
  });
});

describe('lines that look like a paragraph or a table', () => {
  it('are a listing whose letters are spread over fixed columns', () => {
    const page = new Typesetter();
    page.paragraph(prose('Before'), 72, 150, 468);
    const code = ['while (level > limit)', 'start(pump);', 'return level;'];
    code.forEach((line, row) => {
      let x = 72;
      for (const word of line.split(' ')) {
        x = page.line([...word].join(' '), x, 230 + 10 * row, { size: 8 }, 1.2).geometry.runs.at(-1).box[2] + 6;
      }
    });
    expect(page.blocks().map(({ text }) => text)).toEqual([prose('Before'), code.join('\n')]);
  });
});
