import { describe, expect, it } from 'vitest';
import { bodyPage, TITLE } from '../samples.ts';
import { parse } from '../typesetter.ts';

describe('the first page of an article', () => {
  it('has its masthead left out, and its authors and keywords read', () => {
    const page = bodyPage('Body', 330).line('Coastal Works', 250, 70, { size: 16 });
    page.line('journal homepage: www.example.org', 230, 95, { size: 8 }).line('Ten Winters of Pumping', 72, 150, TITLE);
    const end = page.line('Anna Placeholder', 72, 180).geometry.runs.at(-1)!.box[2];
    page.line('a', end, 176, { size: 7 }).line('University of Nowhere', 72, 205, { size: 8 });
    ['Keywords:', 'Sea wall', 'Drainage'].forEach((line, at) => page.line(line, 72, 240 + 22 * at, { size: 8 }));
    const { metadata, sections } = parse(page);
    expect(sections[0]?.value).toBe('Ten Winters of Pumping');
    expect(metadata).toMatchObject({ authors: ['Anna Placeholder'], keywords: ['Sea wall', 'Drainage'] });
  });

  it('has neither a date for its title nor a series for a heading', () => {
    const page = bodyPage('Body', 260).line('Working Papers', 72, 120, { size: 14 }).line('Pumps', 72, 160, TITLE);
    const { metadata } = parse(page.line('February 8, 1988', 72, 200, { size: 15 }));
    expect(metadata).toMatchObject({ title: 'Pumps', sections_found: [] });
  });
});
