import type { PageGeometry } from '@pagelake/document';
import { describe, expect, it } from 'vitest';
import type { OpenDocument } from '../src/engine.ts';
import { openFileBytes } from '../src/file-bytes.ts';
import { openWithPdfium } from '../src/pdfium/document.ts';
import { openWithPdfjs } from '../src/pdfjs/document.ts';
import { lines, mappedFont, rawPdf, stream, type RawPdf } from './building.ts';

const wordsOf = ({ runs }: PageGeometry): string[] => runs.map((run) => run.text);
const near = (values: number[], digits = 0): unknown[] => values.map((value) => expect.closeTo(value, digits));

describe.each([
  ['pdfium', openWithPdfium],
  ['pdfjs', openWithPdfjs],
])('%s', (_, engine) => {
  const open = (pdf: RawPdf): Promise<OpenDocument> =>
    engine(openFileBytes(rawPdf(pdf)), { password: undefined, memoryMb: 1024 });
  async function read(content: string, rest: Partial<RawPdf> = {}, entries = ''): Promise<PageGeometry> {
    const document = await open({ ...rest, pages: [{ content, entries }] });
    const page = await document.page(1);
    page.close();
    await document.close();
    return page.content.geometry;
  }

  it('gives each word its place, size and looks', async () => {
    const { runs, width, height } = await read(`${lines(['Plain words'])} BT /FB 10 Tf 2 0 0 2 72 600 Tm (code) Tj ET`);
    expect([width, height]).toEqual([612, 792]);
    expect(runs).toMatchObject([
      { text: 'Plain', box: near([72, 83.2, 96.5, 94.2]), size: 11, bold: false, italic: false, mono: false, angle: 0 },
      { text: 'words', spaceBefore: true },
      { text: 'code', size: 20, bold: true, italic: true, mono: true },
    ]);
  });

  describe('text that is not shown', () => {
    const SHOWN = ['Tickets are sold here'];
    const seen = async (content: string, rest?: Partial<RawPdf>) => wordsOf(await read(content, rest)).join(' ');
    const whiteOut = 'q 1 g 60 690 300 30 re f Q ';

    it('is left out where a path or the box of a form clips it away', async () => {
      const figure = lines(['Inside'], 72, 500) + lines(['Outside'], 72, 400);
      expect(await seen(`${lines(SHOWN)} q 60 480 200 40 re W n ${figure} Q`)).toBe('Tickets are sold here Inside');
      const form = stream(figure, '/Type /XObject /Subtype /Form /BBox [60 480 260 520] /Resources 3 0 R');
      const withForm = { resources: '/XObject << /Figure 10 0 R >>', objects: { 10: form } };
      expect(await seen(`${lines(SHOWN)} q 1 0 0 1 0 -200 cm /Figure Do Q`, withForm)).toBe(
        'Tickets are sold here Inside',
      );
    });

    it('is kept where a clip cuts it short, or shows a second copy, or hides all there is', async () => {
      expect(await seen(`q 60 690 40 30 re W n ${lines(SHOWN)} Q`)).toBe(SHOWN[0]);
      const band = (bottom: number) => `q 0 ${bottom} 612 100 re W n ${lines(['Twice'], 72, 550)} Q `;
      expect(await seen(lines(SHOWN) + band(400) + band(500))).toBe('Tickets are sold here Twice');
      expect(await seen(`q 0 0 1 1 re W n ${lines(SHOWN)} Q`)).toBe(SHOWN[0]);
    });

    it('is left out where it is an OCR layer over real text, and kept where it is the only text', async () => {
      const layer = lines(['Tickets are so1d here', 'Signed'], 74, 701, '3 Tr');
      expect(await seen(lines(SHOWN) + layer)).toBe('Tickets are sold here Signed');
    });

    it('is kept where it is an OCR layer under a stamp', async () => {
      expect(await seen(lines(SHOWN, 72, 700, '3 Tr') + lines(['RECEIVED'], 72, 700, '0 Tr'))).toContain(SHOWN[0]);
    });

    it('is left out where it is too small to see', async () => {
      expect(await seen(`${lines(SHOWN)} BT /F1 0.001 Tf 90 700 Td (<source>) Tj ET`)).toBe(SHOWN[0]);
    });

    it('is left out where other text is pasted over it', async () => {
      expect(await seen(lines(['Closed for winter']) + whiteOut + lines(SHOWN))).toBe(SHOWN[0]);
    });

    it('is kept under a box that may be transparent, and under a stamp', async () => {
      expect(await seen(lines(SHOWN) + whiteOut + lines(['Elsewhere'], 72, 500))).toContain(SHOWN[0]);
      expect(await seen(lines(SHOWN) + whiteOut + lines(['COPY'], 72, 702))).toContain('are sold here');
    });
  });

  it("reads TeX's symbols from fonts that have no mapping for them", async () => {
    const font = (name: string, differences: string) =>
      `<< /Type /Font /Subtype /Type1 /BaseFont /ABCDEF+${name} /FirstChar 0 /LastChar 127 /Widths [${'500 '.repeat(54)}0 ${'500 '.repeat(73)}]
        /FontDescriptor << /FontName /${name} /Flags 4 /FontBBox [0 -200 600 800] >> /Encoding << /Differences [${differences}] >> >>`;
    const fonts = `/SY ${font('CMSY10', '48 /prime 54 /negationslash')} /EX ${font('CMEX10', '88 /summationdisplay')}`;
    const content =
      'BT 72 700 Td /EX 11 Tf (X) Tj /F1 11 Tf ( x) Tj /SY 11 Tf (0) Tj /F1 11 Tf ( ) Tj /SY 11 Tf (6) Tj /F1 11 Tf (= 0) Tj ET';
    expect(wordsOf(await read(content, { fonts }))).toEqual(['∑', 'x′', '≠', '0']);
  });

  it('reads the Symbol font and old-style figures out of the private use area', async () => {
    const { fonts, objects } = mappedFont(['\uf0a3', '\uf735', '\uf06d']);
    const content = 'BT /F2 11 Tf 72 700 Td <000100020003> Tj ET';
    const named = (text: string) => text.replaceAll('/Plain', '/ABCDEF+SymbolMT');
    const symbol = { fonts: named(fonts), objects: { ...objects, 90: named(objects[90]) } };
    expect(wordsOf(await read(content, symbol))).toEqual(['≤5μ']);
    expect(wordsOf(await read(content, { fonts, objects }))).toEqual(['\uf0a35\uf06d']);
  });

  it("reads a picture font as bullets and boxes, and Windows' punctuation as that", async () => {
    const { fonts, objects } = mappedFont(['\uf0fe', 'y', '\u0093']);
    const content = 'BT /F2 11 Tf 72 700 Td [<0001> -900 <0002> -900 <0003>] TJ ET';
    const named = (text: string) => text.replaceAll('/Plain', '/ABCDEF+Wingdings');
    const pictures = { fonts: named(fonts), objects: { ...objects, 90: named(objects[90]) } };
    expect(wordsOf(await read(content, pictures))).toEqual(['☑', '•', '•']);
    expect(wordsOf(await read(content, { fonts, objects }))).toEqual(['\uf0fe', 'y', '“']);
  });

  it('parts words at a gap, but not at kerning or letter spacing', async () => {
    const content = `BT /F1 11 Tf 72 700 Td [(W) 80 (ater) -300 (mill)] TJ ET ${lines(['SPACED'], 72, 600, '2 Tc')}`;
    expect(wordsOf(await read(content))).toEqual(['Water', 'mill', 'SPACED']);
  });

  it('keeps a superscript beside its word', async () => {
    const { runs } = await read('BT /F1 11 Tf 72 700 Td (area) Tj /F1 7 Tf 4 Ts (2) Tj ET');
    expect(runs).toMatchObject([{ text: 'area' }, { text: '2', size: 7, spaceBefore: false }]);
  });

  it('keeps a hyphen at the end of a line', async () => {
    expect(wordsOf(await read(lines(['the sedi-', 'ment settles'])))).toEqual(['the', 'sedi-', 'ment', 'settles']);
  });

  it.each([
    [90, 792, [697.8, 72]],
    [180, 612, [515.5, 697.8]],
    [270, 792, [83.2, 515.5]],
  ])('shows a page turned by %i degrees as a viewer does', async (angle, width, corner) => {
    const geometry = await read(lines(['Plain']), {}, `/Rotate ${angle}`);
    expect(geometry).toMatchObject({ width, runs: [{ text: 'Plain', angle }] });
    expect(geometry.runs[0]!.box.slice(0, 2)).toEqual(near(corner));
  });

  it('drops text outside the crop box', async () => {
    const geometry = await read(lines(['inside']) + lines(['proof'], 72, 20), {}, '/CropBox [50 100 550 750]');
    expect(geometry).toMatchObject({ width: 500, height: 650, runs: [{ text: 'inside' }] });
    expect(geometry.runs[0]!.box[0]).toBeCloseTo(22, 0);
  });

  it('reads shadowed text once and repeated words twice', async () => {
    const content = lines(['Tall trees']) + lines(['had had'], 72, 600) + lines(['Tall trees'], 72.6, 699.4);
    expect(wordsOf(await read(content))).toEqual(['Tall', 'trees', 'had', 'had']);
  });

  it('finds rules, box edges and figures, also inside a form', async () => {
    const { rules, figures } = await read(
      '72 700 m 300 700 l S 72 500 100 50 re S 1 g 0 0 612 792 re f 0 g q 1 0 0 1 300 100 cm /Art Do Q',
      {
        resources: '/XObject << /Art 10 0 R >>',
        objects: {
          10: stream('0 0 m 0 100 100 100 100 0 c f', '/Subtype /Form /BBox [0 0 200 200] /Matrix [2 0 0 1 0 0]'),
        },
      },
    );
    expect(rules).toHaveLength(5);
    expect(rules[0]).toEqual(near([72, 92, 300, 92], -0.5));
    expect(figures.map(([left, , right, bottom]) => [left, right, bottom])).toEqual([near([300, 500, 692])]);
  });

  it('notes a drawn bullet as a mark', async () => {
    expect((await read('72 700 4 4 re f 72 600 40 4 re f')).marks).toEqual([near([72, 88, 76, 92])]);
  });

  it('puts right-to-left words, their ligatures and their digits in logical order', async () => {
    const font = mappedFont(['م', 'لا', 'س', 'ם', 'ו', 'ל', 'ש', '1', '2', 'ב']);
    const content = `BT /F2 12 Tf 72 700 Td <000100020003> Tj 0 -30 Td <0004000500060007> Tj 0 -30 Td <00080009000a> Tj ET`;
    expect(wordsOf(await read(content, font))).toEqual(['سلام', 'שלום', 'ב12']);
  });

  it('reads vertical writing as a turned line', async () => {
    const { runs } = await read(
      'BT /F2 12 Tf 300 700 Td <000100020003> Tj ET',
      mappedFont(['山', '川', '海'], 'Identity-V'),
    );
    expect(runs).toMatchObject([{ text: '山川海', angle: 90, box: near([294, 92, 306, 128], -0.7) }]);
  });

  it('keeps characters beyond the basic plane, and drops NULs and lone surrogates', async () => {
    const font = mappedFont(['a', '𝑥', '\0', '\ud800', 'b']);
    expect(wordsOf(await read('BT /F2 12 Tf 72 700 Td <00010002000300040005> Tj ET', font)).join('')).toMatch(
      /^a𝑥[^\0\p{Cs}]?b$/u,
    );
  });

  it('finds the size and the ligatures of a Type 3 font from old TeX', async () => {
    const widths = Array.from({ length: 105 }, () => 42).join(' ');
    const fonts = `/T3 << /Type /Font /Subtype /Type3 /FontMatrix [1 0 0 1 0 0] /FontBBox [0 0 42 60] /FirstChar 12 /LastChar 116
      /Widths [${widths}] /Encoding << /Differences [12 /lig 110 /n 116 /t] >> /CharProcs << /lig 10 0 R /n 10 0 R /t 10 0 R >> >>`;
    const objects = { 10: stream('42 0 0 0 40 60 d1 0 0 40 60 re f') };
    const { runs } = await read('BT /T3 0.12 Tf 72 700 Td (\\014nt) Tj ET', { fonts, objects });
    expect(runs).toMatchObject([{ text: 'fint', size: expect.closeTo(10, 0) }]);
  });

  it('reads filled-in fields and typed notes, but no password or hidden field', async () => {
    const widget = (y: number, entries: string): string =>
      `<< /Type /Annot /Subtype /Widget /Rect [200 ${y} 400 ${y + 16}] /T (f${y}) /DA (/F1 9 Tf) ${entries} >>`;
    const objects = {
      10: widget(700, '/FT /Tx /V (Oak Lane)'),
      11: widget(670, '/FT /Tx /V (secret) /Ff 8192'),
      12: widget(640, '/FT /Tx /V (unseen) /F 2'),
      13: widget(610, '/FT /Ch /Ff 131072 /V (no) /Opt [[(se) (Sweden)] [(no) (Norway)]]'),
      14: widget(580, '/FT /Btn /V /Yes /AS /Yes /AP << /N << /Yes 20 0 R >> >>'),
      15: widget(550, '/FT /Btn /V /Off /AS /Off /AP << /N << /Yes 20 0 R >> >>'),
      16: '<< /Type /Annot /Subtype /FreeText /Rect [200 500 400 516] /DA (/F1 9 Tf) /Contents (Paid in full) >>',
      20: stream('', '/Subtype /Form /BBox [0 0 10 10]'),
    };
    const fields = '10 0 R 11 0 R 12 0 R 13 0 R 14 0 R 15 0 R';
    const catalog = `/AcroForm << /Fields [${fields}] >>`;
    const geometry = await read(lines(['Street']), { objects, catalog }, `/Annots [${fields} 16 0 R]`);
    expect(wordsOf(geometry)).toEqual(['Street', 'Oak Lane', 'Norway', '☒', 'Paid in full']);
    expect(geometry.runs[1]!.box.slice(0, 2)).toEqual(near([200, 79.5], -0.3));
  });

  it('gives runs the role and order of their tags', async () => {
    const content = `/P << /MCID 0 >> BDC ${lines(['body'])} EMC /H1 << /MCID 1 >> BDC ${lines(['head'], 72, 740)} EMC
      /Artifact BMC ${lines(['7'], 72, 40)} EMC`;
    const objects = {
      10: '<< /Type /StructTreeRoot /K [11 0 R 12 0 R] /ParentTree << /Nums [0 [13 0 R 11 0 R]] >> >>',
      11: '<< /S /H1 /P 10 0 R /Pg 102 0 R /K 1 >>',
      12: '<< /S /P /P 10 0 R /Pg 102 0 R /K [13 0 R] >>',
      13: '<< /S /Span /P 12 0 R /Pg 102 0 R /K 0 >>',
    };
    const catalog = '/MarkInfo << /Marked true >> /StructTreeRoot 10 0 R';
    const { runs } = await read(content, { objects, catalog }, '/StructParents 0');
    expect(runs.map((run) => run.tag)).toEqual([
      { role: 'P', order: 1 },
      { role: 'H1', order: 0 },
      { role: 'Artifact', order: -1 },
    ]);
  });

  it('reads labels, information and an outline that loops', async () => {
    const document = await open({
      pages: [{}, {}],
      catalog: '/PageLabels << /Nums [0 << /S /r /St 4 >>] >> /Outlines 10 0 R',
      trailer: '/Info 13 0 R',
      objects: {
        10: '<< /First 11 0 R /Last 11 0 R >>',
        11: '<< /Title (Shores) /Parent 10 0 R /First 12 0 R /Next 11 0 R /Dest [102 0 R /Fit] >>',
        12: '<< /Title (Reeds) /Parent 11 0 R /A << /S /GoTo /D [104 0 R /Fit] >> >>',
        13: '<< /Title <feff00c50020006c0061006b00650000> /Author ( ) /Producer (Pen) >>',
      },
    });
    expect(document).toMatchObject({ pages: 2, producer: 'Pen', encrypted: false });
    expect((await document.page(2)).label).toBe('v');
    expect(await document.info()).toEqual({
      title: 'Å lake',
      author: null,
      keywords: null,
      outline: [
        { title: 'Shores', level: 1, page: 1 },
        { title: 'Reeds', level: 2, page: 2 },
      ],
    });
    await document.close();
  });
});
