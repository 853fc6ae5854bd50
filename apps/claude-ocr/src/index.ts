import { extractedPage, type Message, type PageExtracted, type PageRendered } from '@pagelake/events';
import { concurrencyOf, keptTextLayer, openOcrEngine, usesBatches, type Reading } from '@pagelake/ocr';
import type { Stage, StageResources } from '@pagelake/stage';

/** Reads page images with Tesseract, PP-OCR or Claude. */
export async function createOcrStage({ settings, blobs }: StageResources): Promise<Stage<'claude-ocr'>> {
  const engine = await openOcrEngine(settings);
  return {
    name: 'claude-ocr',
    concurrency: concurrencyOf(settings),
    postponable: usesBatches(settings) ? settings.claude_batch_pages : 0,

    async handle({ event: page }, { log, signal, draining }) {
      const started = performance.now();
      const reading = await engine.read({
        imageKey: page.image_key,
        loadImage: () => blobs.get(page.image_key),
        dpi: page.dpi,
        job: page.job,
        pageNumber: page.page_number,
        ...(page.body && { textLayer: { blocks: page.body.blocks, hasPictures: page.has_pictures } }),
        log,
        signal,
        draining,
      });
      const duration_ms = page.duration_ms + Math.round(performance.now() - started);
      return [extracted(page, { ...reading, duration_ms })];
    },

    giveUp: ({ event: page }, failure) => [
      extracted(
        page,
        page.body
          ? keptTextLayer(page.body.blocks, failure.error)
          : { status: 'failed', method: settings.engine, ...failure },
      ),
    ],

    close: () => engine.close(),
  };
}

function extracted(page: PageRendered, { note, ...result }: Reading & Partial<PageExtracted>): Message {
  const reason = note ? `${page.reason}; ${note}` : page.reason;
  return { topic: 'pages.extracted', event: extractedPage(page, { ...result, reason }) };
}
