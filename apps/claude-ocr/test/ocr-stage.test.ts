import { createDocumentReader } from '@pagelake/pdf';
import { expect, it, onTestFinished } from 'vitest';
import { aJob, stageContext, stageResources } from '../../../test/event-fixtures/events.ts';
import { scannedPdf } from '../../../test/pdf-fixtures/pdfs.ts';
import { createOcrStage } from '../src/index.ts';

const LINE = 'The harbour was quiet all through the winter.';
const PLACE = { page_number: 1, page_count: 1, total_pages: 1, label: null, reason: 'no text layer', info: null };

async function ocrStage() {
  const resources = stageResources({ engine: 'tesseract' });
  const stage = await createOcrStage(resources);
  onTestFinished(() => stage.close());
  async function read({ bytes, dpi }, job = aJob()) {
    const event = { ...PLACE, job, image_key: await resources.blobs.put('images', bytes), dpi, duration_ms: 0 };
    const [message] = await stage.handle({ topic: 'pages.rendered', event }, stageContext());
    return message.event;
  }
  return { read, settings: resources.settings };
}

it('reads an image into blocks, and takes an equal one from the cache', async () => {
  const { read, settings } = await ocrStage();
  const reader = createDocumentReader(settings);
  onTestFinished(() => reader.close());
  const { pages } = await reader.readPages({ id: 'scan', load: () => scannedPdf([[LINE]]) }, [1], {
    ocr: 'auto',
    images: true,
  });
  const page = { status: 'success', method: 'tesseract', body: { blocks: [{ text: LINE }] } };
  expect(await read(pages[0].image)).toMatchObject({ ...page, reused: false });
  expect(await read(pages[0].image, aJob({ file_id: 'other' }))).toMatchObject({ ...page, reused: true });
});

it('fails a page whose image cannot be read, with a code', async () => {
  const { read } = await ocrStage();
  const page = await read({ bytes: Buffer.from('no image'), dpi: 200 });
  expect(page).toMatchObject({ status: 'failed', error_code: 'ocr_failed' });
});
