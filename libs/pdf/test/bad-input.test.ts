import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { constants, deflateRawSync, deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { scannedPdf } from '../../../test/pdf-fixtures/pdfs.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { encrypted, ENGINES, lines, rawPdf, readAll, readerWith, refOf, stream, textOf } from './building.ts';

const good = (text: string): { content: string } => ({ content: lines([text]) });
const SOUND = rawPdf({ pages: [good('First page'), good('Second page')] });
const edited = (from: RegExp, to: string): Buffer => Buffer.from(SOUND.toString('latin1').replace(from, to), 'latin1');

/** Four gigabytes of spaces in a few kilobytes. */
function bomb(): { stream: string } {
  const block = deflateRawSync(Buffer.alloc(16 << 20, ' '), { finishFlush: constants.Z_FULL_FLUSH });
  const once = Buffer.concat([
    Buffer.from([0x78, 0x9c]),
    ...Array.from({ length: 256 }, () => block),
    Buffer.from([3, 0]),
  ]);
  return { stream: stream(deflateSync(once), '/Filter [/FlateDecode /FlateDecode]') };
}
const BOMB = bomb();
const BOMBED = rawPdf({ pages: [good('Before'), BOMB, good('After')] });

describe.each(ENGINES)('with %s', (pdf_engine) => {
  const reader = readerWith({ pdf_engine, max_file_pages: 5 });

  it.each([
    ['empty_file', /empty/, ''],
    ['html_page', /HTML page/, '\ufeff\n<!DOCTYPE html><html><body>404: no %PDF-1.4 here</body></html>'],
    ['not_a_pdf', /not a PDF/, 'Dear reader, this is a letter.'],
    ['not_a_pdf', /ZIP archive.*Unpack it/, 'PK\x03\x04 %PDF-1.4 %%EOF'],
    ['not_a_pdf', /archive.*Unpack it/, `${'a.pdf'.padEnd(257, '\0')}ustar %PDF-1.4 %%EOF`],
    ['damaged', /cut short or broken/, 'PK\x03\x04 word/document.xml'],
    ['cut_short', /cut short/, SOUND.subarray(0, SOUND.indexOf('Second'))],
    ['damaged', /damaged/, '%PDF-1.4\nnothing of use\n%%EOF\n'],
    ['damaged', /image is damaged/, Buffer.from('89504e470d0a1a0a0000', 'hex')],
    ['damaged', /damaged/, rawPdf({ pages: [] })],
    ['html_page', /HTML page/, Buffer.from('\ufeff<html><body>Gone</body></html>', 'utf16le')],
    ['page_limit', /6 pages.*max_file_pages/, rawPdf({ pages: Array.from({ length: 6 }, () => ({})) })],
    [
      'xfa_form',
      /XFA/,
      rawPdf({
        pages: [good('Please wait')],
        catalog: '/NeedsRendering true /AcroForm << /XFA 10 0 R >>',
        objects: { 10: stream('<xdp/>') },
      }),
    ],
  ])('refuses a file as %s', async (code, message, content) => {
    const refusal = { kind: 'input', code, message: expect.stringMatching(message) };
    await expect(reader.profile(refOf(content))).rejects.toMatchObject(refusal);
  });

  it.each([
    ['junk before its header', Buffer.concat([Buffer.alloc(5000, 'HTTP/1.1 200 OK\r\n'), SOUND])],
    ['junk after its end', Buffer.concat([SOUND, Buffer.alloc(20_000, '\0')])],
    ['a wrong startxref', edited(/startxref\n\d+/, 'startxref\n17')],
    ['wrong offsets', edited(/^%PDF-1.7\n/, '%PDF-1.7\n% a line that shifts every object\n')],
    ['no cross-reference table', edited(/xref\n[^]*trailer/, 'trailer')],
    ['no end marker', edited(/%%EOF\n/, '')],
  ])('reads a file with %s', async (_, bytes) => {
    expect((await readAll(reader, bytes)).map(textOf)).toEqual(['First page', 'Second page']);
  });

  it('asks for a password, and uses one only where it is needed', async () => {
    const locked = await encrypted(SOUND, 'sésame');
    const needed = { code: 'password_needed', message: expect.stringMatching(/needs a password.*--password/) };
    await expect(reader.profile(refOf(locked))).rejects.toMatchObject(needed);

    const withPassword = readerWith({ pdf_engine, password: 'sésame' });
    expect(await withPassword.profile(refOf(locked))).toMatchObject({ pages: 2, encrypted: true });
    expect(textOf((await readAll(withPassword, locked))[0])).toBe('First page');
    expect(textOf((await readAll(withPassword, await encrypted(SOUND, '')))[0])).toBe('First page');
    await expect(withPassword.profile(refOf(await encrypted(SOUND, 'other')))).rejects.toThrow('password is wrong');
  });

  it('comes out of a page tree that loops', async () => {
    const objects = {
      2: '<< /Type /Pages /Kids [102 0 R 10 0 R] /Count 2 /MediaBox [0 0 612 792] /Resources 3 0 R >>',
      10: '<< /Type /Pages /Parent 2 0 R /Kids [10 0 R] /Count 1 >>',
    };
    const { pages } = await reader.readPages(refOf(rawPdf({ pages: [good('Reachable')], objects })), [1, 2], {
      ocr: 'auto',
      images: true,
    });
    expect(textOf(pages[0])).toBe('Reachable');
    expect(pages[1]).toMatchObject({ route: 'failed', error: expect.stringContaining('damaged') });
  });

  it('does not take a scan that cannot be decoded for a blank page', async () => {
    const format =
      '/Subtype /Image /Width 100 /Height 100 /ColorSpace /DeviceGray /BitsPerComponent 8 /Filter /DCTDecode';
    const pages = [{ content: '612 0 0 792 0 0 cm /Scan Do' }];
    const pdf = rawPdf({ pages, resources: '/XObject << /Scan 10 0 R >>', objects: { 10: stream('no JPEG', format) } });
    expect(await readAll(reader, pdf)).toMatchObject([{ route: 'failed', error: expect.stringContaining('decoded') }]);
  });

  it('fails only the page that inflates past page_memory_mb', async () => {
    const pages = await readAll(readerWith({ pdf_engine, page_memory_mb: 96 }), BOMBED);
    expect(pages.map(textOf)).toEqual(['Before', '', 'After']);
    expect(pages[1]).toMatchObject({
      number: 2,
      route: 'failed',
      error: expect.stringMatching(/96 MB.*page_memory_mb/),
    });
  });
});

it.each([
  ['pdfium', edited(/\/Root 1 0 R/, '/Root << /Pages 2 0 R >>')],
  ['pdfjs', edited(/\/Count 2/, '/Count 0')],
])('gives a file that %s cannot read to the other engine', async (pdf_engine, bytes) => {
  expect((await readAll(readerWith({ pdf_engine }), bytes)).map(textOf)).toEqual(['First page', 'Second page']);
});

it('calls the empty stand-in page of an XFA form that, and reads one that was filled', async () => {
  const catalog = '/NeedsRendering true';
  const reader = readerWith();
  const [empty] = await readAll(reader, rawPdf({ pages: [{}], catalog }));
  expect(empty).toMatchObject({ route: 'failed', error: expect.stringMatching(/XFA form/) });
  expect((await readAll(reader, rawPdf({ pages: [good('Filled')], catalog }))).map(textOf)).toEqual(['Filled']);
});

it('fails only the page that hangs, and replaces the worker', async () => {
  const endless = { content: `/Glass gs ${'0 0 m 612 0 l 306 792 l f '.repeat(100_000)}` };
  const resources = '/ExtGState << /Glass << /ca 0.5 /BM /Multiply >> >>';
  const pdf = rawPdf({ pages: [good('Before'), endless, good('After')], resources });
  const pages = await readAll(readerWith({ page_timeout_seconds: 3 }), pdf);
  expect(pages.map(textOf)).toEqual(['Before', '', 'After']);
  expect(pages[1]).toMatchObject({ route: 'failed', error: expect.stringMatching(/3 s.*page_timeout_seconds/) });
});

it('stops trying when page after page passes a limit', async () => {
  const pages = await readAll(readerWith({ page_memory_mb: 64 }), rawPdf({ pages: [BOMB, BOMB, BOMB, BOMB] }));
  expect(pages.map((page) => page.route === 'failed' && page.error.startsWith('Not tried'))).toEqual([
    false,
    false,
    false,
    true,
  ]);
});

it('fails a page whose image passes max_image_megapixels', async () => {
  const pages = await readAll(readerWith({ max_image_megapixels: 0.5 }), await scannedPdf([['Large']]));
  expect(pages).toMatchObject([{ route: 'failed', error: expect.stringContaining('max_image_megapixels') }]);
});

it.runIf(process.platform === 'linux')('survives a bomb under a cap on the memory of the process', async () => {
  const path = join(scratch(), 'bomb.pdf');
  writeFileSync(path, BOMBED);
  const script = `
    import { settingsFrom } from '@pagelake/config';
    import { createDocumentReader } from '@pagelake/pdf';
    const reader = createDocumentReader(settingsFrom({ page_memory_mb: 2000 }));
    const { pages } = await reader.readPages({ id: 'bomb', load: async () => process.argv[1] }, [1, 2, 3], { ocr: 'auto' });
    console.log(JSON.stringify(pages));`;
  const capped = [
    '-c',
    'ulimit -d 1200000; exec "$@"',
    'sh',
    process.execPath,
    '--input-type=module',
    '-e',
    script,
    path,
  ];
  const { stdout } = await promisify(execFile)('sh', capped, { cwd: import.meta.dirname });
  expect(JSON.parse(stdout)).toMatchObject([
    { route: 'text_layer' },
    { route: 'failed', error: expect.stringContaining('page_memory_mb') },
    { route: 'text_layer' },
  ]);
});
