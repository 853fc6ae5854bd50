import { describe, expect, it } from 'vitest';
import { HALF, REST } from '../samples.ts';
import { firstWords, prose, Typesetter } from '../typesetter.ts';

const texts = (page: Typesetter): string[] => page.blocks().map(({ kind, text }) => `${kind} ${text}`);

describe('what lines up like a table', () => {
  it('is read as an index if its lines end in page numbers', () => {
    const entries = ['barges', 'dykes', 'ferries', 'gauges', 'jetties', 'locks', 'pumps'].map(
      (word) => `${word}, 12, 40`,
    );
    const page = new Typesetter();
    entries.forEach((entry, at) => page.line(entry, 72, 200 + 12 * at));
    expect(texts(page)).toEqual(entries.map((entry) => `list_item ${entry}`));
  });
});

describe('paragraphs', () => {
  it('are told apart by an indent alone', () => {
    const page = new Typesetter();
    page.paragraph(prose('Two'), 72, page.paragraph(prose('One'), 72, 150, 400, { indent: 15, open: true }), 400, {
      indent: 15,
    });
    expect(page.blocks().map(({ text }) => text)).toEqual([prose('One'), prose('Two')]);
  });

  it('run on into the next column', () => {
    const page = new Typesetter();
    page.paragraph(`${prose('Long')} ${HALF}`, 72, 150, 225, { open: true });
    page.paragraph(`${REST} ${prose('More')}`, 315, 150, 225);
    expect(page.blocks().map(({ text }) => text)).toEqual([`${prose('Long')} ${HALF} ${REST} ${prose('More')}`]);
  });
});

describe('lines that look like a paragraph or a table', () => {
  it('are the entries of a timetable', () => {
    const entries = ['9:00 Opening of the new pumping station', '9:30 A walk along the wall to the sluice'];
    const page = new Typesetter().line(entries[0], 72, 200).line(entries[1], 72, 212);
    expect(page.blocks().map(({ text }) => text)).toEqual(entries);
  });
});

describe('the body of an article', () => {
  it('runs on between columns after small print that has no full stop', () => {
    const page = new Typesetter();
    const end = page.paragraph(`${prose('Credit', 1)} Photograph by the keeper`, 72, 130, 225, { size: 7, open: true });
    page.paragraph(`${prose('One', 4)} And so they agreed that the`, 72, end + 20, 225, { open: true });
    page.paragraph(`wall would hold. ${prose('More', 4)}`, 315, 130, 225);
    expect(firstWords(page.blocks())).toEqual(['Credit', 'One']);
  });
});
