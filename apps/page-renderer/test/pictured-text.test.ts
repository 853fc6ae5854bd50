import { createCanvas, GlobalFonts } from '@napi-rs/canvas';
import { createRequire } from 'node:module';
import { createDocumentReader } from '@pagelake/pdf';
import { PDFDocument } from 'pdf-lib';
import { expect, it, onTestFinished } from 'vitest';
import { aJob, stageContext, stageResources } from '../../../test/event-fixtures/events.ts';
import { createRenderer } from '../src/index.ts';
import { placePicture } from '../src/place-picture.ts';

const font = createRequire(import.meta.url).resolve('pdfjs-dist/standard_fonts/LiberationSans-Regular.ttf');
GlobalFonts.registerFromPath(font, 'Scan');

const ABOVE = 'The landings of the last week are listed below.';
const BELOW = 'Dues must be paid before the end of the month.';
const ROWS = [
  ['Vessel', 'Fishing ground', 'Weight'],
  ['Northern Tern', 'Outer channel', '1,310.00'],
  ['Storm Petrel', 'Western shoals', '2,655.50'],
  ['Little Gannet', 'Inner harbour', '4,920.25'],
];

function table(pen) {
  ROWS.forEach((cells, row) =>
    cells.forEach((cell, column) => {
      pen.strokeRect(20 + 320 * column, 20 + 70 * row, 320, 70);
      pen.fillText(cell, 36 + 320 * column, 66 + 70 * row);
    }),
  );
}

function logo(pen) {
  pen.fillRect(40, 40, 240, 240);
  pen.fillText('Harbour Office', 320, 170);
}

async function read(draw, values = {}) {
  const canvas = createCanvas(1000, 320);
  const pen = canvas.getContext('2d');
  Object.assign(pen, { fillStyle: 'white', font: '30px Scan', lineWidth: 2 }).fillRect(0, 0, 1000, 320);
  draw(Object.assign(pen, { fillStyle: 'black' }));
  const pdf = await PDFDocument.create();
  const page = pdf.addPage([600, 800]);
  page.drawText(ABOVE, { x: 60, y: 620, size: 11 });
  page.drawImage(await pdf.embedPng(canvas.toBuffer('image/png')), { x: 60, y: 480, width: 375, height: 120 });
  page.drawText(BELOW, { x: 60, y: 450, size: 11 });

  const resources = stageResources(values);
  const reader = createDocumentReader(resources.settings);
  const renderer = createRenderer(resources, reader);
  onTestFinished(() => Promise.all([reader.close(), renderer.close()]));
  const blob_key = await resources.blobs.put('files', await pdf.save());
  const event = { job: aJob(), blob_key, pages: [1], page_count: 1, total_pages: 1 };
  const [message] = await renderer.handle({ topic: 'files.profiled', event }, stageContext());
  expect(message).toMatchObject({ topic: 'pages.extracted', event: { status: 'success', method: 'text_layer' } });
  const { reason, body, recipe } = message.event;
  return { reason, blocks: body.blocks, recipe };
}

it('reads a pasted table in its place, with the local engine even when the engine is Claude', async () => {
  const { reason, blocks, recipe } = await read(table, { engine: 'claude' });
  expect(recipe.map((step) => JSON.parse(step.settings))).toMatchObject([
    { picture_engine: 'tesseract', picture_lang: 'eng' },
  ]);
  expect(reason).toBe('sound text layer; text in a picture read by tesseract');
  expect(blocks).toMatchObject([{ text: ABOVE }, { kind: 'table' }, { text: BELOW }]);
  for (const cells of ROWS) expect(blocks[1].text).toContain(`| ${cells.join(' | ')} |`);
  expect(blocks[1].box).toSatisfy(([, top, , bottom]) => top >= 0.25 && bottom <= 0.4);
});

it.each([
  ['a logo', logo, {}],
  ['any picture with --ocr never', table, { ocr: 'never' }],
])('does not read %s', async (_, draw, values) => {
  expect(await read(draw, values)).toMatchObject({
    reason: 'sound text layer',
    recipe: [],
    blocks: [{ text: ABOVE }, { text: BELOW }],
  });
});

it('puts a picture at the head of the second column after the first column', () => {
  const block = (text, box) => ({ kind: 'paragraph', text, box, level: null, size: null, traits: [] });
  const page = [
    block('title', [0.1, 0.1, 0.9, 0.15]),
    block('left', [0.1, 0.2, 0.45, 0.9]),
    block('right', [0.55, 0.5, 0.9, 0.9]),
  ];
  const placed = placePicture(page, [block('picture', [0, 0, 1, 1])], [0.55, 0.2, 0.9, 0.45]);
  expect(placed.map(({ text }) => text)).toEqual(['title', 'left', 'picture', 'right']);
});
