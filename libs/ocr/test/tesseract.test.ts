import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SKRSContext2D } from '@napi-rs/canvas';
import sharp from 'sharp';
import { describe, expect, it, vi } from 'vitest';
import { settingsFrom } from '@pagelake/config';
import { needs } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { checkOcrEngine, openOcrEngine, type Reading } from '../src/index.ts';
import { withMinusSigns } from '../src/scan/minus-signs.ts';
import { decodeRaster } from '../src/scan/raster.ts';
import { withoutFalseSpaces } from '../src/scan/scripts.ts';
import { chooseRuntime } from '../src/tesseract/choose-runtime.ts';
import { betterOfBoth } from '../src/tesseract/second-reading.ts';
import { scanPage } from '../src/tesseract/scan-page.ts';
import { findLanguageFile } from '../src/tesseract/wasm.ts';
import { engineWith, pageOf, PROSE, scanOf, setEnv, textOf } from './pages.ts';

const UPRIGHT = scanOf(PROSE);
const WORDS = PROSE.join(' ').split(' ');

const native = await needs('native Tesseract', () => chooseRuntime(settingsFrom({ tesseract_runtime: 'native' })));

const turn = (degrees: number): Promise<Buffer> => sharp(UPRIGHT).rotate(degrees, { background: 'white' }).toBuffer();

function shareRead(reading: Reading): number {
  const found = new Set(textOf(reading).split(/\s+/));
  return WORDS.filter((word) => found.has(word)).length / WORDS.length;
}

describe.each(native ? ['native', 'wasm'] : ['wasm'])('Tesseract (%s)', (tesseract_runtime) => {
  it('reads a page into a paragraph with its box and a measured confidence, and then from the cache', async () => {
    const engine = await engineWith({ tesseract_runtime });
    const reading = await engine.read(pageOf(UPRIGHT));
    expect(reading).toMatchObject({ status: 'success', method: 'tesseract', reused: false });
    expect(reading.body?.blocks).toMatchObject([{ kind: 'paragraph', text: PROSE.join(' ') }]);
    expect(reading.body?.blocks[0]?.size).toBeCloseTo(10.8, -0.3);
    expect(reading.confidence).toBeGreaterThan(0.9);
    const copy = pageOf(UPRIGHT, { file_id: 'copy' }, { loadImage: () => Promise.reject(new Error('not cached')) });
    expect(await engine.read(copy)).toEqual({ ...reading, reused: true });
  });

  it('reads turned and tilted pages, with boxes on the image as it was given', async () => {
    const engine = await engineWith({ tesseract_runtime });
    // The text is in the upper half of the upright sheet.
    const inItsHalf: Record<number, (box: number[]) => boolean> = {
      90: ([left]) => left! > 0.48,
      180: ([, top]) => top! > 0.48,
      270: ([, , right]) => right! < 0.52,
      [-7]: ([, , , bottom]) => bottom! < 0.62,
      184: ([, top]) => top! > 0.4,
    };
    for (const [degrees, check] of Object.entries(inItsHalf)) {
      const reading = await engine.read(pageOf(await turn(Number(degrees))));
      expect(shareRead(reading), `${degrees}°`).toBeGreaterThanOrEqual(0.95);
      expect(reading.body?.blocks[0]?.box, `${degrees}°`).toSatisfy(check);
    }
  });

  it('fails a page that overruns the time limit, naming the setting', async () => {
    const engine = await engineWith({ tesseract_runtime, tesseract_timeout_seconds: 0.01 });
    const reading = await engine.read(pageOf(UPRIGHT));
    expect(reading).toMatchObject({ status: 'failed', error: expect.stringContaining('tesseract_timeout_seconds') });
  });

  it('says what to install for a language that is missing', async () => {
    const install =
      tesseract_runtime === 'wasm' ? 'npm install @tesseract.js-data/dzo' : 'apt install tesseract-ocr-dzo';
    await expect(engineWith({ tesseract_runtime, lang: 'eng+dzo' })).rejects.toMatchObject({
      kind: 'usage',
      message: expect.stringContaining(`"${install}"`),
    });
  });
});

describe('preparing a page', () => {
  async function callsFor(bytes: Buffer): Promise<number> {
    const runtime = await chooseRuntime(settingsFrom());
    const recognize = vi.spyOn(runtime, 'recognize');
    await scanPage({ bytes, dpi: 200 }, runtime, new AbortController().signal);
    await runtime.close();
    return recognize.mock.calls.length;
  }

  it('costs an upright or tilted page no second reading', async () => {
    expect([await callsFor(UPRIGHT), await callsFor(await turn(3)), await callsFor(scanOf(['Notes']))]).toEqual([
      1, 1, 1,
    ]);
  });

  it('sets upright a page in capitals, whose letters do not show which way is up', async () => {
    const capitals = await sharp(scanOf(PROSE.map((line) => line.slice(0, 45).toUpperCase())))
      .rotate(180)
      .toBuffer();
    expect(textOf(await (await engineWith()).read(pageOf(capitals)))).toContain('THE HARBOUR OFFICE');
  });

  it('sets upright a page with just a few words', async () => {
    const label = await sharp(scanOf(['Harbour dues']))
      .rotate(180)
      .toBuffer();
    expect(textOf(await (await engineWith()).read(pageOf(label)))).toBe('Harbour dues');
  });

  it('enlarges small type in an image that states no resolution', async () => {
    const small = await sharp(UPRIGHT).resize({ width: 420 }).toBuffer();
    expect(shareRead(await (await engineWith()).read(pageOf(small, {}, { dpi: null })))).toBeGreaterThanOrEqual(0.95);
  });

  it('gives a page without words no confidence, and fails what is no image', async () => {
    const engine = await engineWith();
    expect(await engine.read(pageOf(scanOf([])))).toMatchObject({ status: 'success', confidence: null });
    expect(await engine.read(pageOf(Buffer.from('no image')))).toMatchObject({ status: 'failed' });
  });
});

describe('what Tesseract alone would miss', () => {
  const read = async (draw: (pen: SKRSContext2D) => void): Promise<Reading> =>
    (await engineWith()).read(pageOf(scanOf(PROSE, { height: 900, draw })));
  const blocksOf = ({ body }: Reading) => body?.blocks.map(({ kind, text }) => [kind, text]);

  it('text in a shadow', async () => {
    const reading = await read((pen) => {
      const shadow = pen.createLinearGradient(300, 0, 800, 0);
      shadow.addColorStop(0, '#0000');
      shadow.addColorStop(1, '#000b');
      pen.fillStyle = shadow;
      pen.fillRect(0, 0, 1100, 900);
    });
    expect(shareRead(reading)).toBeGreaterThanOrEqual(0.95);
  });

  it('bold type, bullets and a page number that stands alone', async () => {
    const reading = await read((pen) => {
      pen.lineWidth = 1.6;
      pen.fillText('Rules of the quay', 60, 380);
      pen.strokeText('Rules of the quay', 60, 380);
      pen.fillText('•  Weigh every box before it is iced', 60, 440);
      pen.fillText('•  Keep the slipway clear of nets', 60, 480);
      pen.fillText('7', 540, 860);
    });
    expect(blocksOf(reading)?.slice(1)).toEqual([
      ['heading', 'Rules of the quay'],
      ['list_item', 'Weigh every box before it is iced'],
      ['list_item', 'Keep the slipway clear of nets'],
      ['page_number', '7'],
    ]);
  });

  it('the cells of a ruled table', async () => {
    const rows = [
      ['Boat', 'Boxes', 'Bank'],
      ['Tern', '4', 'North'],
      ['Petrel', '27', 'Outer'],
      ['Gannet', '9', 'Inner'],
    ];
    const reading = await read((pen) => {
      pen.lineWidth = 2;
      for (const [row, cells] of rows.entries()) {
        for (const [column, cell] of cells.entries()) {
          pen.strokeRect(60 + 300 * column, 400 + 56 * row, 300, 56);
          pen.fillText(cell, 72 + 300 * column, 438 + 56 * row);
        }
      }
    });
    for (const cells of rows) expect(textOf(reading)).toContain(`| ${cells.join(' | ')} |`);
  });

  it.each([90, -90])('a stamp in the margin, turned by %i degrees', async (degrees) => {
    const reading = await read((pen) => {
      pen.translate(1050, 450);
      pen.rotate((degrees * Math.PI) / 180);
      pen.fillText('Copied from the harbour archive in winter', -280, 0);
    });
    expect(textOf(reading)).toContain('Copied from the harbour archive in winter');
  });
});

describe('choosing a Tesseract', () => {
  it('takes tesseract.js when the PATH has none, unless the settings insist', async () => {
    setEnv({ PATH: scratch() });
    expect(await checkOcrEngine(settingsFrom())).toMatch(/^tesseract\.js \d/);
    await expect(engineWith({ tesseract_runtime: 'native' })).rejects.toMatchObject({ code: 'tesseract_missing' });
  });

  it.skipIf(!native)('prefers the native one', async () => {
    expect(await checkOcrEngine(settingsFrom())).toMatch(/^tesseract \d/);
  });

  it('refuses a language that is no Tesseract code', async () => {
    await expect(engineWith({ lang: 'fr' })).rejects.toMatchObject({ kind: 'usage', code: 'language_invalid' });
  });

  async function withLanguagePackage(fill: (file: string) => void) {
    const project = scratch();
    const folder = join(project, 'node_modules/@tesseract.js-data/zzz/4.0.0_best_int');
    mkdirSync(folder, { recursive: true });
    fill(join(folder, 'zzz.traineddata.gz'));
    return (lang: string) => openOcrEngine(settingsFrom({ lang, out: scratch() }, project));
  }

  it("joins English with a language from the user's own node_modules", async () => {
    const open = await withLanguagePackage((file) => copyFileSync(findLanguageFile('eng', '.')!, file));
    const engine = await open('zzz+eng');
    expect(shareRead(await engine.read(pageOf(UPRIGHT)))).toBe(1);
    await engine.close();
  });

  it('halts, rather than fail every page, when the language data is damaged', async () => {
    const engine = await (await withLanguagePackage((file) => writeFileSync(file, 'damaged')))('zzz');
    await expect(engine.read(pageOf(UPRIGHT))).rejects.toMatchObject({ kind: 'halt' });
    await engine.close();
  });
});

describe('figures, bands and scripts', () => {
  it('reads a table with dark bands and pale rules, and invents no cells', async () => {
    const rows = [
      ['Boat', 'Boxes', 'Value'],
      ['Tern', '14', '310.00'],
      ['Petrel', '27', '655.50'],
      ['Gannet', '39', '920.25'],
      ['All boats', '80', '1,885.75'],
    ];
    const draw = (pen) => {
      for (const [row, cells] of rows.entries()) {
        const band = row === 0 || row === rows.length - 1;
        pen.fillStyle = band ? '#333' : '#999';
        pen.fillRect(60, 400 + 68 * row + (band ? 0 : 66), 960, band ? 68 : 2);
        pen.fillStyle = band ? 'white' : 'black';
        cells.forEach((cell, column) => pen.fillText(cell, 80 + 380 * column, 444 + 68 * row));
      }
    };
    const page = await sharp(scanOf(PROSE, { height: 900, draw }))
      .rotate(0.6, { background: 'white' })
      .toBuffer();
    const text = textOf(await (await engineWith()).read(pageOf(page)));
    for (const cells of rows) expect(text).toContain(`| ${cells.join(' | ')} |`);
  });

  it.each([
    ['−7', '7', '-7'],
    ['−42.5', '~42.5', '-42.5'],
    ['7', '7', '7'],
    ['_7', '7', '7'],
    ['A-7', '7', '7'],
  ])('takes the ink %s, read as %s, for %s', async (ink, read, wanted) => {
    let left = 0;
    const draw = (pen) => {
      pen.fillText(ink, 100, 60);
      left = Math.round(100 + pen.measureText(ink.replace(/\d.*/, '')).width);
    };
    const { raster } = await decodeRaster(scanOf([], { width: 300, height: 100, draw }));
    const box = [left, 37, left + 17 * read.length, 66];
    const line = { words: [{ text: read, box, confidence: 0.9 }], box, angle: 0, baseline: null, height: 28 };
    expect(withMinusSigns([line], { raster, threshold: 140, letterSize: 16 })[0].words[0].text).toBe(wanted);
  });

  it.each([
    [['港', 'の', '事務', '所', '。'], [4, 9, 2, 12], ['港の事務所。']],
    [['品名', '数量'], [90], ['品名', '数量']],
    [
      ['ท่า', 'เรือ', 'เปิด'],
      [2, 16],
      ['ท่าเรือ', 'เปิด'],
    ],
    [['항구', '사무소'], [8], ['항구', '사무소']],
  ])('joins %j only where the page shows no space', (texts, gaps, wanted) => {
    let x = 0;
    const words = texts.map((text, index) => {
      x += gaps[index - 1] ?? 0;
      return { text, box: [x, 0, (x += 30), 30], confidence: 0.9 };
    });
    const line = { words, box: [0, 0, x, 30], angle: 0, baseline: null, height: 30 };
    expect(withoutFalseSpaces(line).words.map(({ text }) => text)).toEqual(wanted);
  });

  it('keeps the surer of two readings at each place, and what only the second is sure of', () => {
    const line = (...words) => ({
      words: words.map(([text, left, right, confidence]) => ({ text, box: [left, 0, right, 20], confidence })),
      box: [0, 0, 500, 20],
      angle: 0,
      baseline: null,
      height: 20,
    });
    const first = line(['Tota1due', 0, 100, 0.4], ['cash', 120, 170, 0.9]);
    const second = line(
      ['Total', 0, 55, 0.9],
      ['due', 65, 100, 0.9],
      ['cosh', 120, 170, 0.6],
      ['ee', 250, 270, 0.2],
      ['9.50', 400, 450, 0.9],
    );
    const words = betterOfBoth([first], [second]).flatMap((merged) => merged.words.map(({ text }) => text));
    expect(words).toEqual(['Total', 'due', 'cash', '9.50']);
  });
});
