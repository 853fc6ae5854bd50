import type { DocumentInfo } from '@pagelake/document';
import { describe, expect, it } from 'vitest';
import { blocksFromMarkdown, metadataOf } from '../../src/index.ts';
import { parse, prose, Typesetter } from '../typesetter.ts';

const sectionsOf = (markdown: string) => parse(blocksFromMarkdown(markdown)).sections;
const info = (more: Partial<DocumentInfo>): DocumentInfo => ({
  title: null,
  author: null,
  keywords: null,
  outline: [],
  ...more,
});

describe('metadata', () => {
  it('is read from the first page, whose by-line is no heading', () => {
    const page = new Typesetter().line('Tides at the Sea Wall', 200, 120, { size: 20 });
    page
      .line('Firstname Lastname1, A. N. Other2', 200, 150, { size: 12, bold: true })
      .line('Example University', 250, 170);
    const y = page.line('Abstract', 72, 210, { bold: true }).paragraph(prose('Summary'), 72, 228, 468) + 10;
    page.line('Keywords: tides, sea walls.', 72, y).line('1 Introduction', 72, y + 30, { bold: true });
    page.paragraph(prose('Body'), 72, y + 48, 468);
    expect(parse(page).metadata).toEqual({
      title: 'Tides at the Sea Wall',
      authors: ['Firstname Lastname', 'A. N. Other'],
      abstract: prose('Summary'),
      keywords: ['tides', 'sea walls'],
      sections_found: ['Abstract', '1 Introduction'],
    });
  });

  it('takes an abstract and keywords from one paragraph', () => {
    expect(metadataOf(sectionsOf('Abstract. Walls fall. Key words: wall; tide'))).toMatchObject({
      abstract: 'Walls fall.',
      keywords: ['wall', 'tide'],
    });
  });

  it("falls back on the file's properties, but not on placeholders", () => {
    const sections = sectionsOf(prose('Plain'));
    expect(metadataOf(sections, info({ title: 'Sea Walls', author: 'A. N. Other' }))).toMatchObject({
      title: 'Sea Walls',
      authors: ['A. N. Other'],
    });
    expect(metadataOf(sections, info({ title: 'Microsoft Word - draft3.docx', author: 'admin' }))).toMatchObject({
      title: null,
      authors: [],
    });
  });

  it('does not guess', () => {
    expect(
      metadataOf(sectionsOf('# Tides\n\nNorthern Coastal Waters\n\nAbstract algebra has no place here.')),
    ).toMatchObject({ authors: [], abstract: null });
  });
});
