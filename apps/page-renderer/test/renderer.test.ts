import { createDocumentReader } from '@pagelake/pdf';
import { expect, it, onTestFinished } from 'vitest';
import { aJob, stageContext, stageResources } from '../../../test/event-fixtures/events.ts';
import { scannedPdf, textPdf } from '../../../test/pdf-fixtures/pdfs.ts';
import { createRenderer } from '../src/index.ts';

const LINE = 'The harbour was quiet all through the winter.';

async function rendered(pdf, values = {}, pages = [1], publish) {
  const resources = stageResources(values);
  const reader = createDocumentReader(resources.settings);
  onTestFinished(() => reader.close());
  const event = {
    job: aJob(),
    blob_key: await resources.blobs.put('files', pdf),
    pages,
    page_count: 1,
    total_pages: 1,
  };
  const early = [];
  const context = stageContext({ publish: publish ?? (async (messages) => early.push(...messages)) });
  const late = await createRenderer(resources, reader).handle({ topic: 'files.profiled', event }, context);
  return { ...[...early, ...late][0], early, late, blobs: resources.blobs };
}

it('lays out a text layer, and sends nothing to OCR', async () => {
  expect(await rendered(await textPdf([[LINE]]))).toMatchObject({
    topic: 'pages.extracted',
    event: { status: 'success', method: 'text_layer', body: { blocks: [{ text: LINE }] } },
  });
});

it('stores the image of a scan for OCR', async () => {
  const { topic, event, blobs } = await rendered(await scannedPdf([[LINE]]));
  expect(topic).toBe('pages.rendered');
  expect((await blobs.get(event.image_key)).length).toBeGreaterThan(0);
});

it('sends each scanned page on by itself, once, and the first with the properties of the file', async () => {
  const { early, late } = await rendered(await scannedPdf([[LINE], [`${LINE} Again.`]]), {}, [1, 2]);
  const sent = early.map(({ event }) => [event.page_number, event.info !== null]);
  expect(sent.sort()).toEqual([
    [1, true],
    [2, false],
  ]);
  expect(late).toEqual([]);
});

it('fails when a scanned page cannot be sent, so that its event is handled again', async () => {
  const refuse = () => Promise.reject(new Error('the broker is down'));
  await expect(rendered(await scannedPdf([[LINE], [LINE]]), {}, [1, 2], refuse)).rejects.toThrow('the broker is down');
});

it('says by a code that a scan was left unread on request', async () => {
  const { event } = await rendered(await scannedPdf([[LINE]]), { ocr: 'never' });
  expect(event).toMatchObject({ status: 'partial', error_code: 'ocr_is_off' });
});

it('carries the code of a failed page out of the worker', async () => {
  const { event } = await rendered(await textPdf([[LINE]]), {}, [2]);
  expect(event).toMatchObject({ status: 'failed', error_code: 'no_such_page' });
});
