import { placeLinks } from '@pagelake/document';
import { describe, expect, it } from 'vitest';
import { openFileBytes } from '../src/file-bytes.ts';
import { layoutTextLayer } from '../src/layout-text-layer.ts';
import { openWithPdfium } from '../src/pdfium/document.ts';
import { openWithPdfjs } from '../src/pdfjs/document.ts';
import { lines, mappedFont, PROSE, rawPdf, stream } from './building.ts';

const at = (x, y, text, state = '', size = 10) => `BT /F1 ${size} Tf ${state} ${x} ${y} Td (${text}) Tj ET `;
const hex = (text) => Buffer.from(text, 'utf16le').swap16().toString('hex');
const code = (number) => number.toString(16).padStart(4, '0');

describe.each([
  ['pdfium', openWithPdfium],
  ['pdfjs', openWithPdfjs],
])('%s', (_, engine) => {
  async function blocksOf(content, rest = {}, entries = '') {
    const file = openFileBytes(rawPdf({ ...rest, pages: [{ content, entries }] }));
    const document = await engine(file, { password: undefined, memoryMb: 1024 });
    // The second reading shows that the first leaves the document as it was.
    (await document.page(1)).close();
    const page = await document.page(1);
    page.close();
    await document.close();
    return layoutTextLayer(page.content);
  }
  const read = async (...page) =>
    (await blocksOf(...page))
      .filter((block) => block.kind !== 'margin')
      .map((block) => block.text)
      .join('\n');

  describe('struck text', () => {
    // Each digit is 5.56 wide, so 75 stands from 100 to 111.1.
    const price = at(72, 500, 'Costs') + at(100, 500, '7590 euros');

    it.each([
      ['a filled bar', '100 502.6 11.1 0.6 re f'],
      ['a stroked line', '0.5 w 100 503 m 111.1 503 l S'],
      ['a double line', '100 502 11.1 0.4 re f 100 503.6 11.1 0.4 re f'],
      ['a line in pieces', '100 502.4 5.6 0.4 re f 105.5 502.4 5.6 0.4 re f'],
    ])('is marked under %s', async (_, line) => {
      expect(await read(price + line)).toBe('Costs ~~75~~90 euros');
    });

    it.each([
      ['StrikeOut', '/QuadPoints [100 509 111 509 100 497 111 497]'],
      ['Line', '/L [100 503 111 503]'],
    ])('is marked under a %s annotation', async (type, place) => {
      const annotation = `/Annots [<< /Type /Annot /Subtype /${type} /Rect [99 497 112 509] ${place} >>]`;
      expect(await read(price, {}, annotation)).toBe('Costs ~~75~~90 euros');
    });

    it('is marked in a cell whose borders lie close to it', async () => {
      const cell = '0.5 w 98.8 496 13.5 14 re S 100 502.6 11.1 0.6 re f ';
      expect(await read(at(100, 500, '75') + cell)).toBe('~~75~~');
    });

    it.each([
      ['an underline', '100 498.5 11.1 0.6 re f'],
      ['an overline', '100 508 11.1 0.6 re f'],
      ['a rule that runs through the text', '40 502.6 400 0.6 re f'],
      ['the side of a box', '100 480 22 23 re S'],
    ])('is not seen in %s', async (_, line) => {
      expect(await read(price + line)).toBe('Costs 7590 euros');
    });

    it('is marked once where it runs over two lines', async () => {
      const page = lines(PROSE.slice(0, 2), 72, 500) + '72 503 310 0.5 re f 72 488 290 0.5 re f';
      expect(await read(page)).toBe(`~~${PROSE[0]} ${PROSE[1]}~~`);
    });
  });

  it.each([
    ['in 2019.', '2', 7, 'in 2019.² Then'],
    ['at 104,', '4,5', 7, 'at 104,⁴,⁵ Then'],
    ['by 45%', '2-4', 7, 'by 45%²⁻⁴ Then'],
    ['to 38.', '3', 10, 'to 38.³ Then'],
  ])('keeps a note mark apart from the figure in "%s"', async (before, mark, size, expected) => {
    const marked = `(${before}) Tj /F1 ${size} Tf 4 Ts (${mark}) Tj /F1 10 Tf 0 Ts ( Then) Tj`;
    expect(await read(`BT /F1 10 Tf 72 500 Td ${marked} ET`)).toBe(expected);
  });

  describe('slanted text', () => {
    const slanted = (x, y, text, size) => `q 0.866 0.5 -0.5 0.866 ${x} ${y} cm ${at(0, 0, text, '', size)} Q `;
    const body = lines(PROSE, 72, 600);

    it.each([
      ['runs through the text', slanted(100, 480, 'Copy for the harbour office only', 10)],
      ['is large', slanted(100, 200, 'Draft', 18)],
      ['is tiled', [60, 260, 460].flatMap((x) => [80, 700].map((y) => slanted(x, y, 'Copy 12', 9))).join('')],
    ])('is a watermark where it %s', async (_, watermark) => {
      expect(await read(watermark + body)).toBe(await read(body));
    });

    it('stays where it labels an axis', async () => {
      expect(await read(body + slanted(100, 300, 'March', 9) + slanted(200, 300, 'April', 9))).toMatch(/March\s+April/);
    });
  });

  describe('layers', () => {
    const form = (layer) =>
      stream(
        at(72, 480, 'In a form'),
        `/Type /XObject /Subtype /Form /BBox [0 0 612 792] /Resources 3 0 R /OC ${layer} 0 R`,
      );
    const layered = {
      catalog: '/OCProperties << /OCGs [10 0 R 11 0 R] /D << /OFF [10 0 R] >> >>',
      resources: '/Properties << /Off 10 0 R /On 11 0 R /Both 12 0 R >> /XObject << /Hidden 13 0 R /Shown 14 0 R >>',
      objects: {
        10: '<< /Type /OCG /Name (Trade) >>',
        11: '<< /Type /OCG /Name (Public) >>',
        12: '<< /Type /OCMD /OCGs [10 0 R 11 0 R] /P /AllOn >>',
        13: form(10),
        14: form(11),
      },
    };
    const shown = at(72, 500, 'Open');

    it('are told apart though they have one name', async () => {
      const alike = { ...layered, objects: { ...layered.objects, 11: layered.objects[10] } };
      expect(await read(`/OC /On BDC ${shown} EMC /OC /Off BDC ${at(72, 400, 'Secret')} EMC`, alike)).toBe('Open');
    });

    it.each([
      ['marked content', `/OC /Off BDC ${lines(PROSE, 72, 400)} EMC`],
      ['a rule over several layers', `/OC /Both BDC ${at(72, 400, 'Secret')} EMC`],
      ['a form', '/Hidden Do'],
      ['a form in marked content', '/OC /Off BDC /Shown Do EMC'],
      ['a strike', '/OC /Off BDC 72 502.6 24.5 0.6 re f ' + at(72, 400, 'Secret') + 'EMC'],
    ])('that are off hide %s', async (_, hidden) => {
      expect(await read(shown + hidden, layered)).toBe('Open');
    });

    it('that are on hide nothing, not even white text', async () => {
      const page = `${shown} /Shown Do /OC /On BDC 1 g ${at(72, 400, 'White')} EMC`;
      expect(await read(page, layered)).toMatch(/^Open\s+In a form\s+White$/);
    });
  });

  it.each([
    ['whole', (x, y, text) => at(x, y, text)],
    ['digit by digit', (x, y, text) => [...text].map((digit, index) => at(x + 5.56 * index, y, digit)).join('')],
  ])('keeps the overflow of a cell that is drawn %s in that cell', async (_, draw) => {
    const rows = [
      ['11', '22', '33'],
      ['1234567890 1234567 89', '75', '3150'],
      ['44', '55', '66'],
    ];
    const cell = (text, x, y) => `${x} ${y} 60 18 re S q ${x} ${y} 60 18 re W n ${draw(x + 3, y + 5, text)} Q `;
    const page = rows.flatMap((row, down) => row.map((text, across) => cell(text, 72 + 60 * across, 500 - 18 * down)));
    expect(await read(page.join(''))).toContain('| 1234567890 1234567 89 | 75 | 3150 |');
  });

  describe('letter spacing', () => {
    it.each([2, 4, 7, 12])('of %d points leaves a heading whole', async (spacing) => {
      const heading = at(72, 640, 'PLANS FOR A NEW POND', `${spacing} Tc`, 14);
      expect((await read(`q ${heading} Q ${lines(PROSE, 72, 600)}`)).split('\n')[0]).toBe('PLANS FOR A NEW POND');
    });

    it('is not seen in a scale of grades', async () => {
      expect(await read(at(72, 500, 'Grades run A B C D E from best to worst'))).toContain('A B C D E');
    });
  });

  it('sets aside a level watermark that lies across the text, but not a title above it', async () => {
    const text = lines(PROSE, 72, 600);
    expect(await read(text + at(90, 510, 'SAMPLE', '0.8 g', 80))).not.toContain('SAMPLE');
    expect(await read(text + at(90, 620, 'SAMPLE', '0.8 g', 80))).toContain('SAMPLE');
  });

  it('keeps a pale heading that is set behind its text, but not any such words in the middle of the page', async () => {
    const text = lines(PROSE, 72, 700) + lines(PROSE, 150, 470);
    expect(await read(text + at(72, 640, 'History', '0.8 g', 80))).toContain('History');
    expect(await read(text + at(180, 380, 'History', '0.8 g', 80))).not.toContain('History');
  });

  describe('scripts', () => {
    /** Draws glyphs from left to right, each an em wide. */
    function drawn(visual) {
      const glyphs = [...new Set(visual)];
      const shown = [...visual].map((glyph, index) =>
        glyph === ' '
          ? ''
          : `1 0 0 1 ${72 + 10 * index - 7 * (visual.slice(0, index).split(' ').length - 1)} 500 Tm <${code(glyphs.indexOf(glyph) + 1)}> Tj`,
      );
      return read(`BT /F2 10 Tf ${shown.join(' ')} ET`, mappedFont(glyphs));
    }
    const back = (word) => [...word].reverse().join('');

    it('take a syllable from its ActualText, once', async () => {
      const span = (text, glyphs) => `/Span <</ActualText <FEFF${hex(text)}>>> BDC ${glyphs} EMC `;
      const hindi = span('कि', '<0001> Tj 10 0 Td <0002> Tj') + span('ता', '10 0 Td <0003> Tj 10 0 Td <0004> Tj');
      expect(await read(`BT /F2 10 Tf 72 500 Td ${hindi} 10 0 Td <0005> Tj ET`, mappedFont(['\0', ...'कताब']))).toBe(
        'किताब',
      );
      const thai = span('น้ำ', '<0001> Tj 1 0 Td <0002> Tj -2 0 Td <0003> Tj 11 0 Td <0004> Tj');
      expect(await read(`BT /F2 10 Tf 72 500 Td ${thai} 10 0 Td <0005> Tj ET`, mappedFont([...'นํ้าด']))).toBe('น้ำด');
    });

    it('get back a vowel whose glyph maps to a foreign character', async () => {
      expect(await drawn('น;้าท;า')).toBe('น้ำทำ');
      expect(await drawn('नीɟत ɡलिए')).toBe('नीति लिए');
    });

    it('keep the foreign characters that are meant', async () => {
      expect(await drawn('น้ำก-า')).toBe('น้ำก-า');
      expect(await drawn('मॉडलʼकी')).toBe('मॉडलʼकी');
    });

    it('keep their order in a file whose pages turn from right to left', async () => {
      const font = mappedFont([...'ที่นา ']);
      const content = 'BT /F2 10 Tf 72 500 Td <000100020003> Tj <000400050006> Tj <00040005> Tj <00010002> Tj ET';
      const catalog = '/ViewerPreferences << /Direction /R2L >>';
      expect(await read(content, { ...font, catalog })).toBe('ที่นา นาที');
    });

    it('take no space from a part of a syllable whose code is that of a space', async () => {
      const font = `/F2 << /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding << /Differences [32 /acute] >>
        /ToUnicode 90 0 R >>`;
      const map =
        'begincmap 1 begincodespacerange <00> <ff> endcodespacerange 2 beginbfchar <20> <0020> <6e> <0928> endbfchar endcmap';
      const content = `BT /F2 10 Tf 72 500 Td (n) Tj /Span <</ActualText <FEFF${hex('र्त')}>>> BDC (t ) Tj EMC (n) Tj ET`;
      expect(await read(content, { fonts: font, objects: { 90: stream(map) } })).toBe('नर्तन');
    });

    it('are spelt as typed where the file has only glyphs', async () => {
      expect(await drawn('िकताब पिरचय')).toBe('किताब परिचय');
      expect(await drawn('น\u0e4d\u0e49า')).toBe('น้ำ');
    });

    it.each([
      [`%15 ${back('خصم')} INV-2041 ${back('رقم')}`, 'رقم INV-2041 خصم 15%'],
      [
        `.${back('يوما')} (${back('الشحنة الثانية')}) Blue Crane ${back('عبر')}`,
        'عبر Blue Crane (الشحنة الثانية) يوما.',
      ],
      [`${back('ثم')} ،ISO 9001 ${back('معيار')}`, 'معيار ISO 9001، ثم'],
      [`.15-03-2024 ${back('قبل تاريخ')}`, 'قبل تاريخ 2024-03-15.'],
      [`${back('הנחה')} 15%-ב )A-1( ${back('סעיף')}`, 'סעיף (A-1) ב-15% הנחה'],
    ])('that run from right to left keep codes and brackets the right way round: %#', async (visual, logical) => {
      expect(await drawn(visual)).toBe(logical);
    });
  });

  it('links whole words where the area is a letter off', async () => {
    const link =
      '/Annots [<< /Type /Annot /Subtype /Link /Rect [204 497 232 509] /A << /S /URI /URI (https://example.org/) >> >>]';
    const [block] = await blocksOf(at(200, 500, 'rules about dogs'), {}, link);
    expect(block.links.map(({ text }) => text)).toEqual(['rules']);
  });

  it('reads a syllable once though each of its parts stands for the whole', async () => {
    const part = (x, text, scale = 100) =>
      `/Span << /ActualText <feff${hex(text)}> >> BDC BT /F1 10 Tf ${scale} Tz ${x} 500 Td (o) Tj ET EMC `;
    const page = part(72, 'ช้') + part(76, 'ช้', 20) + part(77.6, 'นำ') + part(81, 'นำ', 20) + part(83.2, 'นำ');
    expect(await read(page + part(88.8, 'ดี') + part(94.4, 'ดี'))).toBe('ช้นำดีดี');
  });

  it('takes no unmapped part of a syllable for a space', async () => {
    const glyphs = `/Span << /ActualText <feff${hex('ทุ')}> >> BDC <00010009> Tj EMC <0002> Tj`;
    expect(await read(`BT /F2 10 Tf 72 500 Td ${glyphs} ET`, mappedFont(['ท', 'ก']))).toBe('ทุก');
  });

  it('keeps a mark with its letter though the next letter starts left of it', async () => {
    const part = (x, text) => `/Span << /ActualText <feff${hex(text)}> >> BDC ${at(x, 500, 'o')} EMC `;
    expect(await read(part(72, 'นั') + part(77.9, '้').replace('(o)', '(.)') + part(77.6, 'น'))).toBe('นั้น');
  });

  it('gives links to their words, and leaves out scripts', async () => {
    const link = (rect, uri) => `<< /Type /Annot /Subtype /Link /Rect [${rect}] /A << /S /URI /URI (${uri}) >> >>`;
    const links = `/Annots [${link('199 497 221 509', 'https://example.org/rules')} ${link('72 497 95 509', 'javascript:go')}]`;
    const text = at(72, 500, 'Some rules hold, so read the') + at(200, 500, 'rules, please');
    const [block] = await blocksOf(text, {}, links);
    expect(placeLinks(block.text, block.links)).toEqual([
      { url: 'https://example.org/rules', text: 'rules', start: 28 },
    ]);
  });
});
