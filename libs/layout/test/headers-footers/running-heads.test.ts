import { describe, expect, it } from 'vitest';
import { bodyPage } from '../samples.ts';
import { parse, prose, Typesetter } from '../typesetter.ts';

const values = (...pages: Typesetter[]): string[] => parse(...pages).sections.map(({ value }) => value);

describe('running heads', () => {
  it('may name the section, where other pages have theirs', () => {
    const heads = ['The Sea Wall', 'The Sea Wall', 'Introduction', 'The Sluice'];
    const pages = heads.map((head, at) => bodyPage(`Page${'ABCD'[at]}`).line(head, 72, 50));
    expect(values(...pages).map((value) => value.split(' ')[0])).toEqual(['PageA', 'PageB', 'PageC', 'PageD']);
  });

  it('may differ on every page, if they interrupt sentences', () => {
    const pages = ['First', 'Second', 'Third'].map((name) => bodyPage(name.toLowerCase()).line(`${name} Head`, 72, 50));
    expect(values(...pages).join()).not.toContain('Head');
  });

  it('are known on one page by their italics and their rule', () => {
    const page = bodyPage('Body', 125).line('1.3. THE SLUICE', 72, 98, { italic: true }).rule(72, 103, 540);
    expect(values(page)).toEqual([prose('Body', 12)]);
  });

  it('give up a page number that stands close beside them', () => {
    const page = bodyPage('Body').line('42', 72, 45, { size: 8 }).line('Coastal Works Yearbook', 88, 45, { size: 8 });
    expect(parse(page).sections).toMatchObject([{ empirical_page_number: '42' }]);
  });

  it('include the small print outside a page number', () => {
    const page = bodyPage('Body').line('Page 1 of 6', 280, 755, { size: 7 });
    page.line('Given in good faith.', 72, 768, { size: 7 }).line('form 10 of July.', 72, 780, { size: 7 });
    expect(values(page)).toEqual([prose('Body', 12)]);
  });
});
