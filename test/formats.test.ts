import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { cell, docxParts, p, styled, table, zip } from '../libs/formats/test/files.ts';
import { Typesetter } from '../tools/samples/typesetter.ts';
import { pagelake } from './harness/cli.ts';
import { rowsIn } from './harness/rows.ts';
import { SAMPLES_FOLDER } from './pdf-fixtures/pdfs.ts';
import { folderWith, scratch } from './support/scratch.ts';

const TEXTS = ['The north quay was rebuilt over two summers.', 'Both gates were replaced in the same year.'];
const ROWS = [
  ['Item', 'Hours', 'Amount'],
  ['Coping stones', '16', '720.00'],
  ['Gate', '10', '380.00'],
  ['Railings', '12', '410.00'],
];
const DOCX = zip(
  docxParts(
    p('Harbour works', styled('berschrift1')) +
      p(TEXTS[0]) +
      table(...ROWS.map((row) => row.map((text) => cell(text)))) +
      p(TEXTS[1]),
  ),
);
const HTML = `<h1>Harbour works</h1><p>${TEXTS[0]}<table>${ROWS.map((row) => `<tr><td>${row.join('<td>')}`).join('')}</table><p>${TEXTS[1]}`;

async function asPdf() {
  const { document } = await Typesetter.create('sans');
  const page = document.addPage([595, 842]);
  page.drawText('Harbour works', { x: 70, y: 720, size: 20 });
  TEXTS.forEach((text, at) => page.drawText(text, { x: 70, y: 685 - at * 125, size: 11 }));
  for (const [row, cells] of ROWS.entries()) {
    for (const [column, text] of cells.entries()) {
      const [x, y] = [70 + column * 120, 645 - row * 20];
      page.drawRectangle({
        x,
        y,
        width: 120,
        height: 20,
        borderWidth: 0.5,
        borderColor: { type: 'Grayscale', gray: 0 },
      });
      page.drawText(text, { x: x + 4, y: y + 6, size: 11 });
    }
  }
  return document.save();
}

it('gives one document the same sections and cells as PDF, DOCX, HTML and attachment', async () => {
  const mail = `From: a@example.org\nSubject: Works\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\nAgreed.\n--b\nContent-Type: application/octet-stream; name="..\\\\sent.docx"\nContent-Transfer-Encoding: base64\n\n${DOCX.toString('base64')}\n--b--\n`;
  const photo = await sharp({ create: { width: 60, height: 40, channels: 3, background: '#fff' } })
    .webp()
    .toBuffer();
  const inbox = folderWith({
    'a.pdf': await asPdf(),
    'a.docx': DOCX,
    '~$a.docx': 'lock',
    'a.html': HTML,
    'a.eml': mail,
    'a.webp': photo,
  });
  const out = scratch();
  const { stdout } = await pagelake(['run', inbox, '--formats', 'all', '--json', '--out', out]);
  expect(JSON.parse(stdout)).toMatchObject({ files: { completed: 6 }, failures: [] });

  const [sections, cells] = [await rowsIn(out, 'pdf_sections'), await rowsIn(out, 'pdf_table_cells')];
  const contentOf = (name) => {
    const own = sections
      .filter((row) => row.attachment_name === name)
      .sort((a, b) => a.paragraph_number - b.paragraph_number);
    return {
      sections: own.map((row) => [row.kind, row.heading_level, row.value]),
      cells: cells
        .filter((row) => row.file_id === own[0].file_id)
        .map((row) => `${row.row_number} ${row.column_number} ${row.is_header} ${row.text}`)
        .sort(),
    };
  };
  expect(contentOf('a.pdf').cells).toHaveLength(12);
  for (const name of ['a.docx', 'a.html', 'sent.docx']) expect(contentOf(name)).toEqual(contentOf('a.pdf'));
  expect(contentOf('a.eml').sections.at(-1)).toEqual(['paragraph', null, 'Agreed.']);
});

it('loads no package of another format in a run over PDFs', async () => {
  // Node runs a required file in every worker thread too.
  const folder = folderWith({
    'spy.cjs': `const { appendFileSync } = require('node:fs');
    require('node:module').registerHooks({ resolve(name, context, next) {
      const found = next(name, context);
      appendFileSync(__dirname + '/loaded', found.url + '\\n');
      return found;
    } });`,
  });
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(folder, 'spy.cjs'))}` };
  expect((await pagelake(['run', join(SAMPLES_FOLDER, 'report.pdf'), '--out', scratch()], { env })).code).toBe(0);
  const loaded = readFileSync(join(folder, 'loaded'), 'utf8');
  // Only a worker loads this, so the workers were watched.
  expect(loaded).toContain('/libs/pdf/src/open-file.ts');
  const others =
    /node_modules\/(?:adm-zip|numfmt|parse5|postal-mime|@kenjiuno|rtf-stream-parser|heic-decode|libheif-js)\/|libs\/formats\/src\/(?!recognise)/;
  expect(loaded.split('\n').filter((url) => others.test(url))).toEqual([]);
});
