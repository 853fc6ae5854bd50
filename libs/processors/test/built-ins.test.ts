import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { LangFilter } from '../src/built-in/langfilter.ts';
import { PiiFilter } from '../src/built-in/pii.ts';
import { DocSplitter } from '../src/built-in/splitter.ts';
import { TaxaExtractor } from '../src/built-in/taxa.ts';
import type { Row } from '../src/index.ts';
import { ARTICLE, DOCUMENT, sectionsOf } from './fixtures.ts';

describe('DocSplitter', () => {
  const split = (params: Row, ...parts: (string | Row)[]) =>
    new DocSplitter({ params }, 'value').process(sectionsOf(...parts));

  it('cuts at sentence ends, not at abbreviations, and leaves no stub', () => {
    const rows = split(
      { min_words: 4, max_words: 9 },
      'We met Dr. Doe there. It rained hard. We left quite early. So sad.',
      'Short.',
    );
    expect(rows.map((row) => [row.value, row.part])).toEqual([
      ['We met Dr. Doe there. It rained hard.', 1],
      ['We left quite early. So sad.', 2],
      ['Short.', 1],
    ]);
  });

  it('loses no word and never exceeds max_words', () => {
    const words = fc.array(fc.constantFrom('Tide', 'low', 'ends.', 'e.g.', 'Why?'), { minLength: 1, maxLength: 80 });
    fc.assert(
      fc.property(words, fc.integer({ min: 1, max: 20 }), (all, max_words) => {
        const parts = split({ max_words }, all.join(' ')).map((row) => String(row.value).split(' '));
        expect(parts.flat()).toEqual(all);
        expect(Math.max(...parts.map((part) => part.length))).toBeLessThanOrEqual(max_words);
      }),
    );
  });

  it('merges paragraphs under one heading, keeping their pages, and leaves tables whole', () => {
    const under = (value: string, kind = 'paragraph') => ({ value, kind, section_name: 'A' });
    const rows = split(
      { merge: true, min_words: 3, max_words: 6 },
      under('A', 'heading'),
      under('One two three.'),
      under('Four five six.'),
      under('Seven eight nine ten.'),
      under('| a | b | c | d |', 'table'),
    );
    expect(rows.map((row) => [row.value, row.page_number, row.last_page_number])).toEqual([
      ['A', 1, 1],
      ['One two three.\n\nFour five six.', 2, 3],
      ['Seven eight nine ten.', 4, 4],
      ['| a | b | c | d |', 5, 5],
    ]);
  });
});

describe('LangFilter', () => {
  const rows = sectionsOf(
    'The committee met on Monday and agreed to repair the bridge.',
    { value: 'Bericht', kind: 'heading' },
    'Der Ausschuss hat am Montag beschlossen, die Brücke zu reparieren.',
    '委员会星期一开会，同意修理这座桥。',
    '12 345',
  );
  const languages = (params: Row) => new LangFilter({ params }, 'value').process(rows).map((row) => row.language);

  it('adds the language, and null where there is too little to tell', () => {
    expect(languages({})).toEqual(['en', 'de', 'de', 'zh', null]);
  });

  it('keeps the languages asked for', () => {
    expect(languages({ languages: ['en'] })).toEqual(['en', null]);
    expect(languages({ languages: 'de', keep_unknown: false })).toEqual(['de', 'de']);
    expect(() => languages({ languages: ['english'] })).toThrow(/"english"/);
  });
});

describe('PiiFilter', () => {
  const filter = (params: Row = {}) => new PiiFilter({ params }, 'value');

  it.each([
    ['Write to first.last+x@mail.example.org.', 'Write to [EMAIL].'],
    ['Escaped a\\_b@example.org', 'Escaped [EMAIL]'],
    ['Card 4111 1111 1111 1111 12/29', 'Card [CARD] 12/29'],
    ['17,4111111111111111,5555555555554444', '17,[CARD],[CARD]'],
    ['In 2020 3782-822463-10005 was used', 'In 2020 [CARD] was used'],
    ['Wrapped 5555 5555\n5555 4444 here', 'Wrapped [CARD]\n[CARD] here'],
    ['IBAN DE89 3704 0044 0532 0130 00 is due', 'IBAN [IBAN] is due'],
    ['To GB82WEST12345698765432.', 'To [IBAN].'],
    ['Number 123-45-6789, SSN: 123456789', 'Number [SSN], SSN: [SSN]'],
    ['Call (212) 555-0142, 555-123-4567 or +44 20 7946 0958.', 'Call [PHONE], [PHONE] or [PHONE].'],
    ['Tel. 030 901820', 'Tel. [PHONE]'],
  ])('redacts %j', (text, redacted) => {
    expect(filter().redact(text)).toBe(redacted);
  });

  it.each([
    'Card 4111 1111 1111 1112 and DE89 3704 0044 0532 0130 01 fail their checksums',
    'Never issued: 000-12-3456 and 666-12-3456',
    'On 2021-03-04, pages 1234-1256, ISBN 978-0-306-40615-7, order 2125550142',
    'Sales were 1,234,567.89 in 2018 2019 2020 2021, and pi is 3.14159265358979',
  ])('leaves %j', (text) => {
    expect(filter().redact(text)).toBe(text);
  });

  it('flags without changing, for the chosen types only', () => {
    const text = 'a@example.org, 123-45-6789';
    expect(filter({ action: 'flag', types: ['ssn'] }).process(sectionsOf(text, 'Nothing.'))).toMatchObject([
      { value: text, has_pii: true, pii_types: ['ssn'] },
      { has_pii: false, pii_types: [] },
    ]);
  });

  const pages = (...texts: string[]) =>
    new PiiFilter({}, 'extracted_text').process(texts.map((text) => ({ extracted_text: text })));

  it.each([
    ['the card 4111 1111', '1111 1111 was used', 'the card [CARD]', '[CARD] was used'],
    ['call (212) 555-', '0142 today', 'call [PHONE]', '[PHONE] today'],
    ['write to clerk@', 'example.org soon', 'write to [EMAIL]', '[EMAIL] soon'],
    ['at DE89 3704 0044', '0532 0130 00 now', 'at [IBAN]', '[IBAN] now'],
    ['and by fax:', '030 901820 only', 'and by fax:', '[PHONE] only'],
  ])('redacts what a page break cuts, past a footer and a header: %j', (end, start, redactedEnd, redactedStart) => {
    const around = (end: string, start: string) => [`Text.\n\nSo ${end}\n\n7`, `A Report\n\n${start}.\n\n8`];
    const rows = pages(...around(end, start));
    expect(rows.map((row) => row.extracted_text)).toEqual(around(redactedEnd, redactedStart));
    expect(rows[1]).toMatchObject({ has_pii: true });
  });

  it('does not draw a page number into a value that is whole', () => {
    const rows = pages('Tel. 030 901820', '2\n\nText.\n\n1', '212-555-0142 is ours.');
    expect(rows.map((row) => row.extracted_text)).toEqual(['Tel. [PHONE]', '2\n\nText.\n\n1', '[PHONE] is ours.']);
  });

  it('redacts the heading that a section names', () => {
    const [row] = filter({ replacement: '***' }).process(
      sectionsOf({ value: 'Text.', section_name: 'For a@example.org' }),
    );
    expect(row!.section_name).toBe('For ***');
  });
});

describe('TaxaExtractor', () => {
  function taxaIn(paragraphs: string[]) {
    const taxa: Row[] = [];
    const context = {
      document: DOCUMENT,
      write: (_: string, rows: readonly Row[]) => taxa.push(...rows),
      read: () => [],
    };
    new TaxaExtractor({}, 'value').process(sectionsOf(...paragraphs), context);
    return taxa;
  }

  it('pairs names with descriptions, without captions, specimens, remarks or references', () => {
    expect(taxaIn(ARTICLE)).toMatchObject([
      {
        taxon: expect.stringMatching(/^Fictomyces arenarius A\. Author & B\. Author, sp\. nov\./),
        description: `${ARTICLE[4]}\n${ARTICLE[6]}`,
        source: { doc_id: 'd1', url: null, db_name: null },
        paragraph_number: 4,
        line_number: 40,
      },
      { taxon: `${ARTICLE[9]}\n${ARTICLE[10]}`, description: ARTICLE[11], page_number: 10 },
    ]);
  });

  it('finds them when paragraphs have run together', () => {
    const taxa = taxaIn([
      ...ARTICLE.slice(0, 2),
      ARTICLE.slice(2, 5).join(' '),
      ARTICLE[5]!,
      ARTICLE.slice(6, 12).join(' '),
    ]);
    expect(taxa.map(({ taxon }) => String(taxon).split(' ')[1])).toEqual(['arenarius', 'pallidulus']);
    expect(taxa[0]!.description).toMatch(/^Pileus.*present\.$/s);
  });
});
