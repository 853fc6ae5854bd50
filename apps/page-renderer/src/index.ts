import type { DocumentInfo } from '@pagelake/document';
import { extractedPage, isTextFile, OCR_IS_OFF } from '@pagelake/events';
import type { FileProfiled, Message, PageExtracted, PagePlace, PageRendered } from '@pagelake/events';
import type { DocumentReader, PageImage, PageOutcome } from '@pagelake/pdf';
import { recipeStep, type Stage, type StageContext, type StageResources } from '@pagelake/stage';
import { blobKey, hold, sha256 } from '@pagelake/storage';
import { decodeText } from '@pagelake/encoding';
import { PictureReader } from './pictured-text.ts';

/** Takes each page's text layer where it is sound, and renders the other pages for OCR. */
export function createRenderer({ settings, blobs }: StageResources, reader: DocumentReader): Stage<'page-renderer'> {
  const pictureReader = new PictureReader(settings);
  const pictureStep = recipeStep('pictures', settings);

  async function route(place: PagePlace, page: PageOutcome, context: StageContext): Promise<Message> {
    if (page.route === 'text_layer' && page.pictures) {
      const started = performance.now();
      const { blocks, reason } = await pictureReader.read(place, { ...page, pictures: page.pictures }, context);
      const durationMs = page.durationMs + performance.now() - started;
      const { topic, event } = await route(
        { ...place, reason },
        { ...page, blocks, durationMs, pictures: undefined },
        context,
      );
      return { topic, event: { ...event, recipe: [pictureStep] } } as Message;
    }
    const duration_ms = Math.round(page.durationMs);
    if (page.route === 'failed')
      return extracted(place, { status: 'failed', error: page.error, error_code: page.code, duration_ms });
    const blocks = page.route === 'blank' ? [] : page.blocks;
    // Only claude-ocr knows which engine it has, so it also decides whether such a page keeps its text layer.
    if (page.route === 'text_layer' && page.hard?.image) {
      const textLayer = { body: { blocks, text: null }, has_pictures: page.hard.hasPictures };
      return rendered(place, page.hard.image, { duration_ms, ...textLayer });
    }
    const read: Partial<PageExtracted> = {
      method: page.route === 'text_layer' || blocks.length > 0 ? 'text_layer' : 'none',
      body: { blocks, text: null },
      duration_ms,
    };
    if (page.route !== 'ocr') return extracted(place, read);
    if (!page.image) {
      const error = `The page needs OCR, which is turned off (--ocr never): ${page.reason}.`;
      return extracted(place, { ...read, status: 'partial', error, error_code: OCR_IS_OFF });
    }
    return rendered(place, page.image, { duration_ms });
  }

  async function rendered(place: PagePlace, { bytes, dpi }: PageImage, more: Partial<PageRendered>): Promise<Message> {
    const hash = sha256(bytes);
    await hold(blobs.store, place.job.file_id, [blobKey('images', hash)]);
    const image_key = await blobs.put('images', bytes, hash);
    const plain = { duration_ms: 0, recipe: [], doubt: null, body: null, body_key: null, has_pictures: false };
    return { topic: 'pages.rendered', event: { ...plain, ...place, image_key, dpi, ...more } };
  }

  return {
    name: 'page-renderer',
    // More than the workers, so that they have work while results are stored and published.
    concurrency: reader.workers * 3,
    async handle({ event }, context) {
      const { job, blob_key: key } = event;
      if (isTextFile(job.name)) {
        const body = { blocks: [], text: decodeText(await blobs.get(key), { encoding: settings.text_encoding }) };
        return [extracted(placeOf(event, 1, 'text file'), { method: 'text_layer', body })];
      }
      const ocr = job.options.ocr ?? settings.ocr;
      const eventFor = (page: PageOutcome, info: DocumentInfo | null): Promise<Message> => {
        const doubt = (page.route === 'text_layer' && page.doubts?.join()) || null;
        const place = { ...placeOf(event, page.number, page.reason), label: page.label, doubt };
        return route({ ...place, info: page.number === 1 ? info : null }, page, context);
      };
      // A scan is slow to render, so each page goes to OCR as soon as it is ready.
      const sent = new Map<PageOutcome, Promise<void>>();
      const sendScan = (page: PageOutcome, info: DocumentInfo | null): void => {
        if (page.route !== 'ocr' || !page.image || context.signal.aborted) return;
        const sending = eventFor(page, info).then((message) => context.publish([message]));
        sending.catch(() => undefined);
        sent.set(page, sending);
      };
      const { pages, info } = await reader.readPages(
        { id: key, name: job.name, load: () => blobs.pathOrBytes(key) },
        event.pages,
        { ocr: ocr === 'never' ? 'auto' : ocr, images: ocr !== 'never' },
        sendScan,
      );
      await Promise.all(sent.values());
      return Promise.all(pages.filter((page) => !sent.has(page)).map((page) => eventFor(page, info)));
    },
    giveUp: ({ event }, failure) =>
      event.pages.map((page) =>
        extracted(placeOf(event, page, 'could not be opened'), { status: 'failed', ...failure }),
      ),
    close: () => pictureReader.close(),
  };
}

function placeOf({ job, page_count, total_pages }: FileProfiled, page_number: number, reason: string): PagePlace {
  return { job, page_number, page_count, total_pages, label: null, reason, info: null };
}

function extracted(place: PagePlace, result: Partial<PageExtracted>): Message {
  return { topic: 'pages.extracted', event: extractedPage(place, { status: 'success', method: 'none', ...result }) };
}
