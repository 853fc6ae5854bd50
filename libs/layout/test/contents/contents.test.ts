import { describe, expect, it } from 'vitest';
import { Typesetter } from '../typesetter.ts';

const TITLES = ['The wall', 'The sluice and its gates', 'Pumps'];

const texts = (page: Typesetter): string[] => page.blocks().map(({ kind, text }) => `${kind} ${text}`);

describe('what lines up like a table', () => {
  it('is read as contents if spaced dots lead to page numbers', () => {
    const page = new Typesetter();
    TITLES.forEach((title, at) => {
      const y = 200 + 12 * at;
      const end = page.line(title, 72, y).geometry.runs.at(-1)!.box[2];
      for (let x = 9 * Math.ceil(end / 9 + 0.5); x < 380; x += 9) page.line('.', x, y);
      page.flushRight(String(at + 3), 400, y);
    });
    expect(texts(page)).toEqual(TITLES.map((title, at) => `list_item ${title} … ${at + 3}`));
  });

  it('is read as contents if OCR has garbled the dots', () => {
    const page = new Typesetter();
    page.geometry.source = 'ocr';
    TITLES.forEach((title, at) => page.line(`${title}.... 0.0... cee eee ${at + 3}`, 72, 200 + 12 * at));
    expect(texts(page)).toEqual(TITLES.map((title, at) => `list_item ${title} … ${at + 3}`));
  });
});

describe('contents', () => {
  it('reads a table of contents entry by entry', () => {
    const page = new Typesetter().line('Contents', 72, 150, { size: 16 });
    page.table(
      [
        ['Damage', '3'],
        ['Repair', '9'],
        ['Costs', '14'],
      ],
      [72, 540],
      190,
    );
    expect(page.blocks().map(({ text }) => text)).toEqual(['Contents', 'Damage … 3', 'Repair … 9', 'Costs … 14']);
  });
});
